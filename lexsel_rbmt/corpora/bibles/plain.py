"""A verse a line, after its reference: `Gen 1:1`, `Gen.1.1`, `Genesis|1|1|` or `01001001`."""

import re
from collections.abc import Iterator

from lexsel_rbmt.corpora.bibles.books import CANON, CODES, book_code
from lexsel_rbmt.corpora.bibles.verses import Verse
from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.errors import InputError

_NAMED = re.compile(
    r"""\s*["[]?(\d?\.? ?[^\W\d_][^\d\t|,:;]{0,40}?)"?[ .\t|,;]+"?(\d+)"?[:.\t|,;]"?"""
    r"""(\d+[a-z]?(?:[-–]\d+[a-z]?)?)["\]]?(?:[\s|,;:]+|$)(.*)"""
)
_NUMBERED = re.compile(r"\s*(\d\d)(\d{3})(\d{3})(?:\s+|$)(.*)")


def _split(line: str) -> tuple[str, ...] | None:
    if (match := _NUMBERED.match(line)) and 0 < int(match[1]) <= CANON:
        return CODES[int(match[1]) - 1], *match.groups()[1:]
    return match.groups() if (match := _NAMED.match(line)) else None


def has_references(head: list[str]) -> bool:
    """A title or a header row may come first. An odd line of ordinary text is not enough."""
    lines = [line for line in head if not line.startswith("#")]
    found = [parts for parts in map(_split, lines) if parts]
    known = any(book_code(parts[0]) for parts in found)
    return known and len(found) > len(lines) / 2


def read_verse_lines(file: TextFile) -> Iterator[Verse]:
    begun = False
    for number, line in enumerate(file, 1):
        place = f"{file.path}, line {number}"
        if parts := _split(line):
            begun = True
            book, chapter, verses, text = parts
            quoted = re.fullmatch(r'"((?:[^"]|"")*)"\s*', text)
            yield Verse.at(book, chapter, verses, place).saying(
                quoted[1].replace('""', '"') if quoted else text
            )
        elif begun and any(map(str.isalnum, line)) and not line.startswith("#"):
            raise InputError(f"{place}: no reference. Begin each line like `Genesis 1:1`.")
