"""A verse a line, after its reference: `Gen 1:1`, `Gen.1.1`, `Genesis|1|1|` or `01001001`.

A table may have its columns in another order, if a header names them.
"""

import re
from collections.abc import Iterator

from lexsel_rbmt.corpora.bibles.books import CANON, CODES, book_code
from lexsel_rbmt.corpora.bibles.verses import Verse
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.tables.columns import headed
from lexsel_rbmt.tables.rows import TAB, TableRow, read_rows, unquoted
from lexsel_rbmt.tables.table import TableFile
from lexsel_rbmt.tables.titles import MAX_TITLE_LINES, split_title

_NAMED = re.compile(
    r"""\s*["[]?(\d?\.?[ \xa0]?[^\W\d_][^\d\t|,:;]{0,40}?)"?[\s.|,;]+"?(\d+)"""
    # A spreadsheet may write 1 as 1.0.
    r"""(?:\.0(?=[\t|,;]\d))?"?[:.\t|,;]"?(\d+[a-z]?(?:[-–]\d+[a-z]?)?)(?:\.0)?"""
    r"""["\]]?(?:[\s|,;:]+|$)(?s:(.*))"""
)
_NUMBERED = re.compile(r"\s*(\d\d)(\d{3})(\d{3})(?:\s+|$)(?s:(.*))")
_HEADINGS = [
    re.compile(r"(?i)book([ _]?(name|number|id))?|libro"),
    re.compile(r"(?i)chapter([ _]?number)?|cap[ií]tulo"),
    re.compile(r"(?i)verse([ _]?number)?|vers[ií]culo"),
    re.compile(r"(?i)(verse[ _]?)?text|scripture|texto"),
]


def _split(line: str) -> tuple[str, ...] | None:
    line = TAB.join(cell.strip() for cell in line.split(TAB))
    if (match := _NUMBERED.match(line)) and 0 < int(match[1]) <= CANON:
        return CODES[int(match[1]) - 1], *match.groups()[1:]
    return match.groups() if (match := _NAMED.match(line)) else None


def _books(head: list[str]) -> list[str]:
    """The book of each reference, if most lines begin with one."""
    lines = [TAB.join(cells) for _, cells in read_rows(head, TAB) if not cells[0].startswith("#")]
    found = [parts[0] for parts in map(_split, lines) if parts]
    return found if len(found) > len(lines) / 2 else []


def has_references(head: list[str]) -> bool:
    """Whether most of the lines begin with a reference, and some name a known book."""
    return any(map(book_code, _books(head))) or _is_reordered_table(head)


def refuse_unknown_books(file: TextFile) -> None:
    """Name the unknown book of a file that should be a Bible. Elsewhere, `Article 1.1` is text."""
    if _books(file.head):
        next(read_verse_lines(file, ""), None)


def read_verse_lines(file: TextFile, _language: str) -> Iterator[Verse]:
    if _is_reordered_table(file.head):
        yield from _read_table(file)
        return
    title, lines = split_title(file.path, file, _split, HEAD_LINES)
    for number, cells in read_rows((line for _, line in lines), TAB, len(title) + 1):
        place, line = f"{file.path}, line {number}", TAB.join(cells)
        if parts := _split(line):
            book, chapter, verses, text = parts
            # In a table, columns after the text are remarks. Elsewhere a tab is a space.
            in_table = TAB in line.removesuffix(text)
            text = text.partition(TAB)[0] if in_table else unquoted(text.replace(TAB, " "))
            yield Verse.at(book, chapter, verses, place).saying(text)
        elif any(map(str.isalnum, line)) and not line.startswith("#"):
            raise InputError(f"{place}: no reference. Begin each line like `Genesis 1:1`.")


def _columns(cells: list[str]) -> list[int]:
    """Where the book, the chapter, the verse and the text are. Empty if this is no header."""
    found = [headed(TableRow(0, cells), heading) for heading in _HEADINGS]
    return [] if None in found else [column or 0 for column in found]


def _is_reordered_table(head: list[str]) -> bool:
    """Whether a header shows that the lines do not begin with a reference and its text."""
    rows = (row for sign in "\t,;" for row in read_rows(head[: MAX_TITLE_LINES + 1], sign))
    return any(_columns(row.cells) not in ([], [0, 1, 2, 3]) for row in rows)


def _read_table(file: TextFile) -> Iterator[Verse]:
    table = TableFile(file, _columns, comment="#")
    columns = _columns(table.header.cells) if table.header else []
    for row in (row for row in table if row.filled):
        place = f"{file.path}, line {row.line}"
        if not columns or table.is_ragged(row):
            raise InputError(f"{place}: the cells do not fit the header. Put the text in quotes.")
        book, chapter, verses, text = map(row.get, columns)
        if re.fullmatch(r"[0-9]{1,2}", book) and 0 < int(book) <= CANON:
            book = CODES[int(book) - 1]
        yield Verse.at(book, chapter, verses, place).saying(text)
