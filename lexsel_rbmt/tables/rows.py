"""Cuts lines into rows of cells. The csv module reads the quotes, and stray ones stay as text."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice
from typing import NamedTuple

from lexsel_rbmt.files.text_file import MAX_LINE_CHARACTERS

TAB = "\t"
BARS = "|||"
SPACED_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
# Columns further to the right are never chosen unasked.
MAX_COLUMNS = 1000
# A quote that is not closed within so many lines is a stray one.
MAX_CSV_CELL_LINES = 100
# Text with tabs is seldom quoted, so there a quote is given up sooner.
MAX_TSV_CELL_LINES = 20

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))


class TableRow(NamedTuple):
    """A table's row, with the number of the line on which it begins."""

    line: int
    cells: list[str]

    def get(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def read_rows(lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[TableRow]:
    """Every row, empty ones too. Tabs and line breaks in a quoted cell become spaces."""
    numbered = enumerate((line.replace("\r", " ") for line in lines), first)
    most = MAX_TSV_CELL_LINES - 1 if delimiter == TAB else MAX_CSV_CELL_LINES
    ahead: deque[tuple[int, str]] = deque()
    tabs = 0
    while entry := ahead.popleft() if ahead else next(numbered, None):
        number, line = entry
        cells = SPACED_BARS.split(line) if delimiter == BARS else line.split(delimiter)
        if '"' in line and delimiter != BARS:
            ahead.extend(islice(numbered, most - len(ahead)))
            quoted, size = _csv_row(chain([line], (text for _, text in ahead)), delimiter)
            spanned = [line, *(text for _, text in islice(ahead, size - 1))]
            # The first row has none before it to go by, so the next line may speak for it too.
            after = [text.count(TAB) for _, text in islice(ahead, size - 1, size) if not tabs]
            fits = (_fits_tsv(quoted, spanned, count) for count in [tabs, *after])
            if quoted and (delimiter != TAB or any(fits)):
                cells = quoted
                for _ in spanned[1:]:
                    ahead.popleft()
            else:
                cells = list(map(unquoted, cells) if delimiter == TAB else _join(cells, delimiter))
        tabs = len(cells) - 1 or tabs
        yield TableRow(number, [_tidied(cell, delimiter) for cell in cells])


def unquoted(cell: str) -> str:
    """Remove a cell's quotes if they enclose all of it."""
    cells = _csv_row([cell.strip()], "\0")[0] if cell.lstrip().startswith('"') else []
    return cells[0] if len(cells) == 1 else cell


def _csv_row(lines: Iterable[str], delimiter: str) -> tuple[list[str], int]:
    """The first row's cells and how many lines it takes. No cells if its quotes are not CSV's."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return [], 1


def _fits_tsv(cells: list[str], lines: list[str], tabs: int) -> bool:
    """Tell a cell that spans tabs or lines from two stray quotes, by the `tabs` of another row.

    The quotes count only if the row has that many tabs with them, and the lines do not without.
    """
    counts = [line.count(TAB) for line in lines if line]
    return 0 < len(cells) - 1 == (tabs or sum(counts)) and set(counts) != {tabs}


def _join(pieces: list[str], delimiter: str) -> Iterator[str]:
    """Put together the quoted cells of a line that was cut at every delimiter."""
    rest = deque(pieces)
    while rest:
        quotes = accumulate(piece.count('"') for piece in rest)
        size = next((n for n, count in enumerate(quotes, 1) if count % 2 == 0), 1)
        cell = unquoted(joined := delimiter.join(islice(rest, size)))
        taken = [rest.popleft() for _ in range(size if cell != joined else 1)]
        yield cell if cell != joined else taken[0]


def _tidied(cell: str, delimiter: str) -> str:
    is_verbatim = delimiter == BARS or (delimiter == TAB and TAB not in cell and "\n" not in cell)
    return cell.strip() if is_verbatim else " ".join(cell.split())
