"""A verse a line, after its reference: `Gen 1:1`, `Gen.1.1`, `Genesis|1|1|` or `01001001`.

A table may have its columns in another order, if a header names them.
"""

import csv
import re
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.readers.corpora.bibles.books import CANON, CODES, book_code
from lexsel_rbmt.readers.corpora.bibles.verses import Verse
from lexsel_rbmt.readers.tables.columns import find_header
from lexsel_rbmt.readers.tables.headings import named_role
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.rows import TAB, Table, readings_of
from lexsel_rbmt.readers.tables.titles import split_title

_NAMED = re.compile(
    r"""\s*["[]?(\d?\.?[ \xa0]?[^\W\d_][^\d\t|,:;]{0,40}?)"?[\s.|,;]+"?(\d+)"""
    # A spreadsheet may write 1 as 1.0.
    r"""(?:\.0(?=[\t|,;]\d))?"?[:.\t|,;]"?(\d+[a-z]?(?:[-–]\d+[a-z]?)?)(?:\.0)?"""
    r"""["\]]?(?:[\s|,;:]+|$)(?s:(.*))"""
)
_NUMBERED = re.compile(r"\s*(\d\d)(\d{3})(\d{3})(?:\s+|$)(?s:(.*))")
_ROLES = [
    named_role("book"),
    named_role("chapter"),
    named_role("verse"),
    named_role("text"),
]


def _split(line: str) -> tuple[str, ...] | None:
    line = TAB.join(cell.strip() for cell in line.split(TAB))
    if (match := _NUMBERED.match(line)) and 0 < int(match[1]) <= CANON:
        return CODES[int(match[1]) - 1], *match.groups()[1:]
    return match.groups() if (match := _NAMED.match(line)) else None


def _books(file: TextFile) -> list[str]:
    """The book of each reference, if most of the first lines begin with one."""
    lines = [TAB.join(row.cells) for row in Table(file, TAB, "#").top]
    found = [parts[0] for parts in map(_split, lines) if parts]
    return found if len(found) > len(lines) / 2 else []


def has_references(file: TextFile) -> bool:
    """Whether a header names a reference's parts, or most lines begin with a known one."""
    return any(map(book_code, _books(file))) or bool(_layout(file))


def refuse_unknown_books(file: TextFile) -> None:
    """Name the unknown book of a file that should be a Bible. Elsewhere, `Article 1.1` is text."""
    if _books(file):
        next(read_verse_lines(file, ""), None)


def read_verse_lines(file: TextFile, _language: str) -> Iterator[Verse]:
    if layout := _layout(file):
        yield from _read_table(layout)
        return
    title, _ = split_title(file.path, file.top, _split, HEAD_LINES)
    for number, cells in (row for row in Table(file, TAB) if row.line > len(title)):
        place, line = f"{file.path}, line {number}", TAB.join(cells)
        if parts := _split(line):
            book, chapter, verses, text = parts
            # In a table, columns after the text are remarks. Elsewhere a tab is a space.
            in_table = TAB in line.removesuffix(text)
            text = text.partition(TAB)[0] if in_table else _unquoted(text.replace(TAB, " "))
            yield Verse.at(book, chapter, verses, place).saying(text)
        elif any(map(str.isalnum, line)) and not line.startswith("#"):
            raise InputError(f"{place}: no reference. Begin each line like `Genesis 1:1`.")


def _unquoted(text: str) -> str:
    """Remove the quotes that CSV puts around a verse with a comma in it."""
    return next(csv.reader([text]))[0] if re.fullmatch('"([^"]|"")*+"', text) else text


def _layout(file: TextFile) -> Layout | None:
    """Return the columns of the book, the chapter, the verse and the text, if a header has them."""
    return find_header(readings_of(file, "#"), [_ROLES])


def _read_table(layout: Layout) -> Iterator[Verse]:
    for row in (row for row in layout if row.filled):
        place = f"{layout.table.file.path}, line {row.line}"
        if layout.is_ragged(row):
            raise InputError(f"{place}: the cells do not fit the header. Put the text in quotes.")
        book, chapter, verses, text = map(row.get, layout.columns)
        if re.fullmatch(r"[0-9]{1,2}", book) and 0 < int(book) <= CANON:
            book = CODES[int(book) - 1]
        yield Verse.at(book, chapter, verses, place).saying(text)
