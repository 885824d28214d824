"""Tables as scripts and spreadsheets write them: with tabs, commas, semicolons or `|||`."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.tables import tsv
from lexsel_rbmt.tables.titles import MAX_TITLE_LINES

TAB, BARS = "\t", "|||"
# How far a table is read ahead to find its columns, since its first rows may be untranslated.
MAX_SAMPLE_CHARACTERS = 1 << 26
MAX_CELL_LINES = 100
# Spreadsheets give every row of a CSV file the same number of cells.
EVEN_SHARE = 0.8
_DECLARED = re.compile(r'"?sep=([\t,;|])"?[\t,;]*')
_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_NUMBER = re.compile(r"[1-9]\d{0,3}")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def get(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Table:
    """`is_header` tells a header row, which settles the delimiter of an uneven table."""

    def __init__(self, file: TextFile, is_header: Callable[[list[str]], object]) -> None:
        self.path = file.path
        self._lines = (line.replace("\0", " ") for line in file)
        self._top = list(islice(self._lines, HEAD_LINES))
        self._size = sum(map(len, self._top))
        self._is_header, self._declared = is_header, ""
        self._look()

    def read_further(self) -> bool:
        """Make `sample` longer, if that can be."""
        before = len(self._top)
        while len(self._top) < 4 * before and self._size < MAX_SAMPLE_CHARACTERS:
            if (line := next(self._lines, None)) is None:
                break
            self._top.append(line)
            self._size += len(line) + 64
        if len(self._top) > before:
            self._look()
        return len(self._top) > before

    def __iter__(self) -> Iterator[Row]:
        """Every row, once."""
        return _rows(chain(self._top, self._lines), self.delimiter)

    @property
    def tops(self) -> list[Row]:
        """The rows that could be the header."""
        return self.sample[: MAX_TITLE_LINES + 1]

    def is_ragged(self, row: Row) -> bool:
        """Whether a delimiter that should have been quoted has moved the row's cells."""
        return self.delimiter != TAB and any(row.cells[self.width :])

    def named(self, names: Sequence[str]) -> tuple[list[int], Row | None]:
        """The columns that the user names or numbers, and the header if a name is in it."""
        for row in [*self.tops, None]:
            headings = [cell.casefold() for cell in row.cells] if row else []
            found = [
                headings.index(name.casefold()) if name.casefold() in headings else int(name) - 1
                for name in names
                if name.casefold() in headings or _NUMBER.fullmatch(name)
            ]
            width = max((len(each.cells) for each in self.sample), default=0)
            if len(set(found)) == len(names) and max(found) < width:
                return found, None if all(map(_NUMBER.fullmatch, names)) else row
        if self.read_further():
            return self.named(names)
        first = next((row for row in self.tops if row.filled > 1), Row(0, []))
        raise UsageError(
            f"{self.path} has no such columns as {', '.join(names)}. Give different headings, or "
            f"numbers from 1. It begins: {' | '.join(cell[:20] for cell in first.cells[:12])}"
        )

    def _look(self) -> None:
        if self._top and (declared := _DECLARED.fullmatch(self._top[0])):
            self._top[0], self._declared = "", declared[1]
        self.delimiter = self._declared or _delimiter(self._top, self._is_header)
        # The first rows that are not empty.
        self.sample = [row for row in _rows(self._top, self.delimiter) if row.filled]
        self.width = _usual_width(self.sample)[0]


def column_names(names: str | Iterable[str | int] | None, roles: Sequence[str]) -> list[str]:
    """What `--columns` says: as several words, or as one with commas."""
    listed = [names] if isinstance(names, str) else [str(name) for name in names or ()]
    listed = [name.strip() for name in (listed[0].split(",") if len(listed) == 1 else listed)]
    if listed and len(listed) != len(roles):
        raise UsageError(f"--columns takes a heading or a number for each of: {', '.join(roles)}.")
    return listed


def _delimiter(lines: list[str], is_header: Callable[[list[str]], object]) -> str:
    worded = [line for line in lines if line.strip() and not line.startswith("# ")]
    tabbed, barred = (sum(map(bool, map(test, worded))) for test in (_has_tab, _BARS.search))
    if tabbed > len(worded) / 2:
        return TAB
    shares = {}
    for delimiter in (TAB, BARS, ";", ","):
        rows = [row for row in _rows(worded[: 10 * HEAD_LINES], delimiter) if row.filled]
        if any(row.filled > 1 and is_header(row.cells) for row in rows[: MAX_TITLE_LINES + 1]):
            return delimiter
        # In prose, a space follows each comma.
        tight = sum(bool(re.search(f"{re.escape(delimiter)}(?! )", line)) for line in worded)
        is_plain = sum("<" in line or len(line.split()) < 4 for line in worded) == len(worded)
        if delimiter in ";," and (is_plain or tight >= len(rows) / 2):
            shares[delimiter] = _usual_width(rows)[1]
    if barred > max(tabbed, len(worded) // 2):
        return BARS
    best = max(shares, key=shares.__getitem__, default=TAB)
    return best if shares.get(best, 0) >= EVEN_SHARE else BARS if barred > tabbed else TAB


def _has_tab(line: str) -> bool:
    return TAB in line


def _usual_width(rows: Sequence[Row]) -> tuple[int, float]:
    """And the share of the rows that have it, a title aside."""
    widths = [len(row.cells) for row in rows]
    title = next((n for n, width in enumerate(widths[: MAX_TITLE_LINES + 1]) if width > 1), 0)
    counts = Counter(width for width in widths if width > 1).most_common(1)
    return (counts[0][0], counts[0][1] / (len(widths) - title)) if counts else (1, 0.0)


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == TAB:
        return (Row(number, tsv.cells(record)) for number, record in tsv.records(lines))
    if delimiter == BARS:
        split = ([cell.strip() for cell in _BARS.split(line)] for line in lines)
        return (Row(*each) for each in enumerate(split, 1))
    return _csv_rows(lines, delimiter)


def _csv_rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """The csv module would let one stray quote swallow the rest of the file, or drop it."""
    sign = re.escape(delimiter)
    cell = re.compile(rf' *+(?:"((?:[^"]|"")*+)" *|([^{sign}\n]*))({sign}|\n|\Z)')
    opens = re.compile(r'"(?:[^"]|"")*+\Z')
    numbered = enumerate(lines, 1)
    ahead: deque[tuple[int, str]] = deque()
    while entry := ahead.popleft() if ahead else next(numbered, None):
        number, text = entry
        cells, position, is_longer = [], 0, False
        while '"' in entry[1]:
            if not is_longer and opens.match(text[position:].lstrip(" ")):
                ahead.extend(islice(numbered, MAX_CELL_LINES - len(ahead)))
                text, is_longer = "\n".join([text, *(line for _, line in ahead)]), True
            match = cell.match(text, position)
            assert match
            cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
            position = match.end()
            if match[3] != delimiter:
                for _ in range(text.count("\n", 0, match.start(3))):
                    ahead.popleft()
                break
        yield Row(number, [" ".join(each.split()) for each in cells or text.split(delimiter)])
