"""Bitext in a table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import log

import numpy as np

from lexsel_rbmt.corpora.memories import UNFINISHED_REASON
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import closeness, language_in, named_language
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.rows import MAX_COLUMNS, TableRow
from lexsel_rbmt.tables.table import TableFile

# The columns are chosen on so many rows.
SAMPLE_ROWS = 400
# The lengths of sentences and of their translations correlate at least this well.
MIN_CORRELATION = 0.5
# On fewer rows, a correlation says nothing.
ROWS_TO_CORRELATE = 8


class BitextTable:
    """A table with a sentence and its translation in each row.

    Its columns are those that the user names, or that a header does, or else two that hold text.
    """

    def __init__(
        self, file: TextFile, languages: tuple[str, str] | None, names: Sequence[str] = ()
    ) -> None:
        self._table = table = TableFile(file, lambda cells: kinds.is_header(cells, languages or ()))
        self._languages = languages
        # The columns that give each row's two languages, if there are such.
        self._codes: list[int] = []
        while not (columns := table.named(names) if names else self._find_columns()):
            if not table.read_further():
                raise InputError(f"{file.path}: {self._fault(file)}")
        self._columns = columns

    def description(self) -> str:
        header = self._table.header
        return " and ".join(
            f"{n + 1} ({header.get(n)})" if header and header.get(n) else str(n + 1)
            for n in self._columns
        )

    def other_language(self) -> str:
        """The language that heads one of the two columns, if it is not the one that is wanted."""
        headings = list(map((self._table.header or TableRow(0, [])).get, self._columns))
        codes = [None if kinds.has_role(heading) else language_in(heading) for heading in headings]
        for heading, code, wanted in zip(headings, codes, self._languages or (), strict=False):
            # Many a word is some language's name or code, so one rare language alone is no sign.
            is_sure = all(codes) or named_language(heading)
            if code and is_sure and language_in(wanted) and not closeness(code, wanted):
                return code
        return ""

    def pairs(self, dropped: Counter[str]) -> Iterator[tuple[str, str]]:
        is_unfinished = kinds.unfinished_test(self._table.header)
        for row in self._table:
            step = self._direction(row, self._codes) if self._codes else 1
            if self._table.is_ragged(row):
                dropped["rows with too many cells"] += 1
            elif not step:
                dropped["rows in other languages"] += 1
            elif is_unfinished(row):
                dropped[UNFINISHED_REASON] += 1
            else:
                source, target = self._columns[::step]
                yield row.get(source), row.get(target)

    def _fault(self, file: TextFile) -> str:
        if not file.head:
            return "the file is empty. Check the path, or export it again."
        if self._table.is_json and self._table.header:
            keys = ", ".join(self._table.header.cells[:12])
            return f"JSON Lines, but two keys with text are not among {keys}. Check the file."
        return (
            "neither TMX nor two columns of text. Name a table's columns with --columns, or give "
            "line-parallel files with --source and --target."
        )

    def _find_columns(self) -> list[int]:
        header, body = self._table.header, self._table.sample
        # The fullest rows say the most about the columns.
        rows = sorted((row for row in body if row.filled > 1), key=lambda row: -row.filled)
        rows = rows[:SAMPLE_ROWS]
        # One stray tab makes no table of plain text.
        if not header and len(rows) < 2 < len(body) + len(self._table.title):
            return []
        texts = kinds.text_columns(rows)
        others = range(min(len(header.cells), MAX_COLUMNS)) if header else ()
        usable = [*texts, *(n for n in others if header and not kinds.is_aside(header, n))]
        sides = kinds.sides_by_heading(header, usable, self._languages)
        texts = [n for n in texts if not (header and kinds.is_aside(header, n))]
        is_open = sides == [None, None] and len(texts) > 2
        columns = kinds.completed(sides, _likeliest(rows, texts) if is_open else texts)
        self._codes = self._find_codes(rows, columns) if columns and self._languages else []
        return columns

    def _find_codes(self, rows: Sequence[TableRow], columns: Sequence[int]) -> list[int]:
        """The two columns of language codes, in the order of the `columns` that they describe."""
        width = min(len(rows[0].cells), MAX_COLUMNS) if rows else 0
        codes = [n for n in range(width) if kinds.content_of(rows, n) is kinds.Content.LANGUAGE]
        if len(codes) != 2 or not any(self._direction(row, codes) for row in rows):
            return []
        sides = kinds.sides_by_heading(self._table.header, codes)
        return kinds.completed(sides, sorted(codes, reverse=columns[0] > columns[1]))

    def _direction(self, row: TableRow, codes: Sequence[int]) -> int:
        """1 if the row has the source first, -1 if the target, and 0 for other languages."""
        found = [row.get(n) for n in codes]
        fits = {s: min(map(closeness, found[::s], self._languages or ())) for s in (1, -1)}
        return max(fits, key=fits.__getitem__) if any(fits.values()) else 0


def _likeliest(rows: Sequence[TableRow], texts: list[int]) -> list[int]:
    """Choose two columns of text. Notes are seldom filled, and their lengths follow no other's."""
    filled = {n: sum(bool(row.get(n)) for row in rows) for n in texts}
    second = sorted(filled.values())[-2]
    texts = [n for n in texts if filled[n] >= second / 2][:10]
    for pair in combinations(texts, 2) if len(texts) > 2 else ():
        cells = [[row.get(n) for n in pair] for row in rows]
        lengths = np.array([[log(len(cell)) for cell in row] for row in cells if all(row)])
        is_varied = len(lengths) >= ROWS_TO_CORRELATE and np.ptp(lengths, axis=0).all()
        if is_varied and np.corrcoef(lengths.T)[0, 1] >= MIN_CORRELATION:
            return list(pair)
    return texts[:2]
