"""Tables as programs write them: with tabs, commas, semicolons, `|||` or JSON."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.language_codes import language_in
from lexsel_rbmt.tables import json_lines
from lexsel_rbmt.tables.rows import BARS, MAX_COLUMNS, SPACED_BARS, TAB, TableRow, read_rows
from lexsel_rbmt.tables.titles import MAX_TITLE_LINES, warn_of_title

# How far a table is read ahead to find its columns, since its first rows may be untranslated.
MAX_SAMPLE_CHARACTERS = 1 << 26
# Spreadsheets give every row of a CSV file the same number of cells.
EVEN_SHARE = 0.8
# Excel's way to name the delimiter, on the first line.
_DECLARED = re.compile(r'"?sep=([\t,;|])"?[\t,;]*')
_NUMBER = re.compile(r"[1-9]\d{0,3}")

RowTest = Callable[[list[str]], object]


class TableFile:
    """A file with columns: its title, its header, and the rows below them.

    The header is the first row at the top that `is_header`. Without one, the title is whatever
    lies above the first row that `is_record`. In a table `of_words` any row could pass for a
    header, so none is sought below a record. Rows that begin with `comment` are left out.
    """

    def __init__(
        self,
        file: TextFile,
        is_header: RowTest,
        is_record: RowTest = lambda cells: len(cells) > 1,
        comment: str | tuple[()] = (),
        of_words: bool = False,
    ) -> None:
        self.path = file.path
        self._is_header, self._is_record = is_header, is_record
        self._comment, self._of_words = comment, of_words
        json_lines.refuse_json_document(file.path, file.head)
        self.is_json = json_lines.is_json_lines(file.head)
        self._lines = (line.replace("\0", " ") for line in file)
        self._top = list(islice(self._lines, HEAD_LINES))
        self._size = sum(map(len, self._top))
        self._declared = ""
        self._keys: list[json_lines.KeyPath] = []
        if self._top and (declared := _DECLARED.fullmatch(self._top[0])):
            self._top[0], self._declared = "", declared[1]
        self._look()

    def __iter__(self) -> Iterator[TableRow]:
        """The rows below the title and the header, less comments. They can be read once."""
        if self.title:
            warn_of_title(self.path, (self.header.line if self.header else self._start) - 1)
        return filter(self._is_body, self._read(chain(self._top, self._lines)))

    @property
    def sample(self) -> list[TableRow]:
        """The first of those rows that are not empty."""
        return list(filter(self._is_body, self._rows))

    @property
    def title(self) -> list[TableRow]:
        return [row for row in self._tops if row.line < self._start and row != self.header]

    def read_further(self) -> bool:
        """Make `sample` longer, and return whether that could be done."""
        before = len(self._top)
        while len(self._top) < 4 * before and self._size < MAX_SAMPLE_CHARACTERS:
            if (line := next(self._lines, None)) is None:
                break
            self._top.append(line)
            self._size += len(line) + 64
        if len(self._top) > before:
            self._look()
        return len(self._top) > before

    def is_ragged(self, row: TableRow) -> bool:
        """Whether a delimiter that should have been quoted has moved the row's cells."""
        headed = len(self.header.cells) if self.header else 0
        return self._delimiter != TAB and any(row.cells[max(self._width, headed) :])

    def set_header(self, row: TableRow) -> None:
        self.header: TableRow | None = row
        self._start = row.line + 1

    def named(self, names: Sequence[str]) -> list[int]:
        """The columns that the user names or numbers. A row with the names becomes the header."""
        width = max((len(row.cells) for row in self._rows), default=0)
        for row in [*self._tops, None]:
            headings = [cell.casefold() for cell in row.cells] if row else []
            found = [
                headings.index(name.casefold()) if name.casefold() in headings else int(name) - 1
                for name in names
                if name.casefold() in headings or _NUMBER.fullmatch(name)
            ]
            if len(set(found)) == len(names) and max(found) < width:
                if row and not all(map(_NUMBER.fullmatch, names)):
                    self.set_header(row)
                return found
        if self.read_further():
            return self.named(names)
        first = next((row.cells for row in self._tops if row.filled > 1), [])
        raise UsageError(
            f"{self.path} has no such columns as {', '.join(names)}. Give different headings, or "
            f"numbers from 1. It begins: {' | '.join(cell[:20] for cell in first[:12])}"
        )

    def _read(self, lines: Iterable[str]) -> Iterator[TableRow]:
        if self.is_json:
            return json_lines.json_rows(self.path, lines, self._keys)
        return read_rows(lines, self._delimiter)

    def _look(self) -> None:
        if self.is_json:
            self._delimiter, self._keys = TAB, json_lines.key_paths(self.path, self._top)
            self._tops = [TableRow(0, list(map(json_lines.heading_of, self._keys)))]
            self._rows = [row for row in self._read(self._top) if row.filled]
            self.set_header(self._tops[0])
            return
        self._delimiter = self._declared or _delimiter(self._top, self._is_header, self._of_words)
        self._rows = [row for row in self._read(self._top) if row.filled]
        self._width = _usual_width(self._rows)[0]
        # A lone # heads a column of numbers.
        rows = (r for r in self._rows if r.cells[0] == "#" or not self._is_comment(r))
        self._tops = list(islice(rows, MAX_TITLE_LINES + 1))
        self._find_header()

    def _find_header(self) -> None:
        above = list(takewhile(lambda row: not self._is_record(row.cells), self._tops))
        self.header = None
        self._start = self._tops[len(above)].line if self._tops[len(above) :] else 1
        counts = Counter(cell for row in self._rows[:50] for cell in set(row.cells))
        for row in above if self._of_words else self._tops:
            # Language codes that come again in other rows are data.
            repeats = [counts[cell] > 1 for cell in row.cells[:MAX_COLUMNS] if language_in(cell)]
            if self._is_header(row.cells) and not (repeats and all(repeats)):
                return self.set_header(row)

    def _is_comment(self, row: TableRow) -> bool:
        return row.cells[0].startswith(self._comment)

    def _is_body(self, row: TableRow) -> bool:
        return row.line >= self._start and not self._is_comment(row)


def column_names(names: str | Iterable[str | int] | None, roles: Sequence[str]) -> list[str]:
    """What `--columns` says: as several words, or as one with commas."""
    listed = [names] if isinstance(names, str) else [str(name) for name in names or ()]
    listed = [name.strip() for name in (listed[0].split(",") if len(listed) == 1 else listed)]
    if listed and len(listed) != len(roles):
        raise UsageError(f"--columns takes a heading or a number for each of: {', '.join(roles)}.")
    return listed


def _delimiter(lines: list[str], is_header: RowTest, of_words: bool) -> str:
    worded = [line for line in lines if line.strip() and not line.startswith("# ")]
    tabbed = sum(TAB in line for line in worded)
    barred = sum(bool(SPACED_BARS.search(line)) for line in worded)
    if tabbed > len(worded) / 2:
        return TAB
    # Words hold no commas of their own, and their rows may lack an optional last cell.
    everywhere = [sign for sign in ";," if all(sign in line for line in worded)]
    if of_words and everywhere and not (tabbed or barred):
        return everywhere[0]
    is_plain = all("<" in line or len(line.split()) < 4 for line in worded)
    shares = {}
    for delimiter in (TAB, BARS, ";", ","):
        rows = [row for row in read_rows(worded[: 10 * HEAD_LINES], delimiter) if row.filled]
        if any(row.filled > 1 and is_header(row.cells) for row in rows[: MAX_TITLE_LINES + 1]):
            return delimiter
        # In prose, a space follows each comma.
        tight = sum(bool(re.search(f"{re.escape(delimiter)}(?! )", line)) for line in worded)
        if delimiter in ";," and (is_plain or tight >= len(rows) / 2):
            shares[delimiter] = _usual_width(rows)[1]
    if barred > max(tabbed, len(worded) // 2):
        return BARS
    best = max(shares, key=shares.__getitem__, default=TAB)
    return best if shares.get(best, 0) >= EVEN_SHARE else BARS if barred > tabbed else TAB


def _usual_width(rows: Sequence[TableRow]) -> tuple[int, float]:
    """The commonest number of cells above one, and the share of the rows that have it."""
    widths = [len(row.cells) for row in rows]
    title = next((n for n, width in enumerate(widths[: MAX_TITLE_LINES + 1]) if width > 1), 0)
    counts = Counter(width for width in widths if width > 1).most_common(1)
    return (counts[0][0], counts[0][1] / (len(widths) - title)) if counts else (1, 0.0)
