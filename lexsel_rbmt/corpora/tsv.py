"""Tab-separated tables, as scripts and spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from lexsel_rbmt.corpora.language_codes import short_code
from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.errors import InputError

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
# A column's name: a language code, an English name of a language, or a word such as "source".
_HEADING = re.compile(
    r"(?i:source|src|target|tgt|trg|translation|text|original)([ _-]?\w+)?"
    r"|(?i:english|spanish|french|german|guarani|catalan|portuguese|italian|dutch)"
    r"|([a-z]{2,3}|[A-Z]{2,3})([_-]\w+)?"
)


def cells(line: str) -> list[str]:
    """A cell is quoted only if it is so from end to end: running text is full of stray quotes."""
    stripped = (cell.strip() for cell in line.split("\t"))
    return [m[1].replace('""', '"') if (m := _QUOTED.fullmatch(c)) else c for c in stripped]


def read_tsv(file: TextFile, languages: tuple[str, str] | None) -> Iterator[tuple[str, str]]:
    """The two columns that a header names by language code, or else the first two with text."""
    rows = [row for row in map(cells, file.head) if sum(map(bool, row)) > 1]
    texts = Counter(n for row in rows for n, cell in enumerate(row) if any(map(str.isalpha, cell)))
    columns = sorted(n for n, count in texts.items() if count > len(rows) / 2)[:2]
    if len(columns) < 2 or len(rows) < len(file.head) / 2:
        raise InputError(
            f"{file.path}: neither TMX nor two columns of text with a tab between. "
            "Give line-parallel files with --source and --target."
        )
    header = rows[0]
    named = [short_code(cell) for cell in header]
    if languages and all(short_code(code) in named for code in languages):
        columns = [named.index(short_code(code)) for code in languages]
    elif not all(
        _HEADING.fullmatch(cell) for cell in [*header, "", ""][columns[0] : columns[1] + 1]
    ):
        header = []
    lines = iter(file)
    for line in lines:
        # What comes before the first row is a title.
        if cells(line) == rows[0]:
            break
    for row in chain([] if header else [rows[0]], map(cells, lines)):
        first, second = (row[column] if column < len(row) else "" for column in columns)
        yield first, second
