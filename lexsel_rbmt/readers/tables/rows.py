"""A table's rows, whether tabs, commas, semicolons or `|||` part its cells, or it is JSON Lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.decoding import MAX_LINE_CHARACTERS
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.json_lines import is_json_lines, json_rows

TAB, BARS = "\t", "|||"
# Of several that part equally many lines, the first is taken: sentences have commas of their own.
SEPARATORS = (TAB, BARS, ";", ",")
_SPACED_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_QUOTED = re.compile('"[^"]*"')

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


class Table:
    """A file, read with one separator. Lines that begin with `comment` are empty rows."""

    def __init__(self, file: TextFile, separator: str, comment: str | tuple[()] = ()) -> None:
        self.file, self.separator, self._comment = file, separator, comment
        self.is_json = is_json_lines(file.head)

    def __iter__(self) -> Iterator[TableRow]:
        """Yield every row. That of JSON's keys comes first, as line 0."""
        if self.is_json:
            return (TableRow(*row) for row in json_rows(self.file))
        return (TableRow(line, list(map(_tidied, cells))) for line, cells in self._cells())

    @cached_property
    def top(self) -> list[TableRow]:
        """The first rows that are not empty. Bad quotes are left for a full reading."""
        if self.is_json:
            return [next(iter(self))]
        top = Table(self.file.converted(self.file.top.__iter__), self.separator, self._comment)
        rows: list[TableRow] = []
        with suppress(InputError):
            rows.extend(row for row in top if row.filled)
        return rows

    def _cells(self) -> Iterator[tuple[int, list[str]]]:
        if self.separator == BARS:
            return enumerate(map(_SPACED_BARS.split, self._lines()), 1)
        if self.separator == TAB and not self._has_quoted_cells:
            return enumerate((line.split(TAB) for line in self._lines()), 1)
        return self._csv_cells()

    @cached_property
    def _has_quoted_cells(self) -> bool:
        """Whether all of a file's quotes are CSV's, as a spreadsheet writes them.

        In what `paste` writes, they are the sentences' own: `"No," she said.`
        """
        try:
            rows = sum(1 for _ in self._csv_cells())
        except InputError:
            return False
        # If every line is a whole row, a quote that is closed on a later line is a sentence's too.
        tabs = Counter(line.count(TAB) if line else None for line in self._lines())
        return rows == tabs.total() or len(tabs.keys() - {None}) > 1

    def _csv_cells(self) -> Iterator[tuple[int, list[str]]]:
        lines = (f"{line}\n" for line in self._lines())
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
        line = 1
        try:
            for cells in reader:
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(
                f"{self.file.path}, line {line}: the quotes are not valid CSV ({error}). Put the "
                'whole cell in quotes, and write a quote inside it as "".'
            ) from error

    def _lines(self) -> Iterator[str]:
        for line in self.file:
            is_comment = line.removeprefix('"').startswith(self._comment)
            yield "" if is_comment else line.replace("\r", " ").replace("\0", " ")


def readings_of(file: TextFile, comment: str | tuple[()] = ()) -> list[Table]:
    """Return the file as a table with each separator that it has, the likeliest first.

    That is the one in the most lines. Python's csv.Sniffer and CleverCSV both part
    `Yes, sir.<TAB>Sí, señor.` at its commas.
    """
    lines = [_QUOTED.sub("", line) for line in file.head if not line.startswith(comment)]
    counts = {each: sum(each in line for line in lines) for each in SEPARATORS}
    # Prose has no tabs, so a few outweigh any separator that some line lacks.
    counts[TAB] = counts[TAB] and max(counts[TAB], len(lines) - 1)
    found = sorted(filter(counts.get, SEPARATORS), key=lambda each: -counts[each]) or [TAB]
    return [Table(file, each, comment) for each in found[: 1 if is_json_lines(file.head) else None]]


def _tidied(cell: str) -> str:
    """Return a cell on one line, with no space around it."""
    return " ".join(cell.split()) if TAB in cell or "\n" in cell else cell.strip()
