"""Bitext in a table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import log
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import closeness, language_in
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import Row, Table

SAMPLE_ROWS = 400
# The lengths of translations go together at least this well, on so many rows.
MIN_CORRELATION, ROWS_TO_CORRELATE = 0.5, 8


class Layout(NamedTuple):
    columns: Sequence[int]
    header: Row | None
    # The columns that give each row's two languages, if there are such.
    codes: Sequence[int] = ()


class BitextTable:
    """The columns that the user names, or that a header does, or else the two that hold text."""

    def __init__(
        self, file: TextFile, languages: tuple[str, str] | None, names: Sequence[str] = ()
    ) -> None:
        self._table = table = Table(file, kinds.is_header)
        self._languages = languages
        while not (layout := self._named(names) if names else self._found()):
            if not table.read_further():
                raise InputError(
                    f"{file.path}: neither TMX nor two columns of text. Name a table's columns "
                    "with --columns, or give line-parallel files with --source and --target."
                )
        self._layout = layout

    def description(self) -> str:
        columns, header, _ = self._layout
        return " and ".join(
            f"{n + 1} ({header.get(n)})" if header and header.get(n) else str(n + 1)
            for n in columns
        )

    def pairs(self, dropped: Counter[str]) -> Iterator[tuple[str, str]]:
        table, (columns, header, codes) = self._table, self._layout
        # What comes before the first row is a title.
        first = next((row.line for row in table.tops if row.filled > 1 or row.cells[1:]), 1)
        for row in table:
            if row.line < (header.line + 1 if header else first):
                continue
            step = self._direction(row, codes) if codes else 1
            if table.is_ragged(row):
                dropped["rows with too many cells"] += 1
            elif not step:
                dropped["rows in other languages"] += 1
            else:
                yield row.get(columns[::step][0]), row.get(columns[::step][1])

    def _named(self, names: Sequence[str]) -> Layout:
        columns, header = self._table.named(names)
        return Layout(columns, header or self._header())

    def _header(self) -> Row | None:
        """It need not be the first row: a title may fill two cells, such as a name and a date."""
        tops = [row for row in self._table.tops if row.filled > 1]
        # Codes that come again in other rows are data.
        codes = Counter(cell for row in self._table.sample[:50] for cell in {*row.cells})
        tops = [
            row
            for row in tops
            if not all(codes[c] > 1 for c in row.cells if language_in(c))
            or not any(map(language_in, row.cells))
        ]
        for row in tops:
            headings = dict(enumerate(row.cells[:1000]))
            named = {kinds.language_column(headings, code) for code in self._languages or ()}
            if len(named - {None}) == 2:
                return row
        return next((row for row in tops if kinds.is_header(row.cells)), None)

    def _found(self) -> Layout | None:
        table, header = self._table, self._header()
        body = [row for row in table.sample if not header or row.line > header.line]
        # The fullest rows say the most about the columns.
        rows = sorted(body, key=lambda row: -row.filled)[:SAMPLE_ROWS]
        rows = [row for row in rows if row.filled > 1]
        texts = kinds.text_columns(rows)
        sides: list[int | None] = [None, None]
        if header:
            every = [*texts, *(n for n in range(len(header.cells)) if n not in texts)]
            usable = [n for n in every[:1000] if n in texts or not kinds.is_aside(header, n)]
            sides = kinds.sides_by_heading(header, usable, self._languages)
            texts = [n for n in texts if not kinds.is_aside(header, n)]
        elif len(rows) < 2 < len(body):
            # One stray tab makes no table of plain text.
            return None
        rest = [n for n in texts if n not in sides]
        if len(rest) < sides.count(None):
            return None
        rest = _likeliest(rows, rest) if sides == [None, None] else rest
        columns = [rest.pop(0) if side is None else side for side in sides]
        codes = [
            n
            for n in range(len(rows[0].cells) if rows and self._languages else 0)
            if kinds.content_of(rows, n) is kinds.Content.LANGUAGE
        ]
        is_coded = len(codes) == 2 and any(self._direction(row, codes) for row in rows)
        return Layout(columns, header, codes if is_coded else ())

    def _direction(self, row: Row, codes: Sequence[int]) -> int:
        """1 if the row has the source first, -1 if the target, and 0 for other languages."""
        found = [row.get(n) for n in codes]
        fits = {s: min(map(closeness, found[::s], self._languages or ())) for s in (1, -1)}
        return max(fits, key=fits.__getitem__) if any(fits.values()) else 0


def _likeliest(rows: Sequence[Row], texts: list[int]) -> list[int]:
    """The first two, unless those are notes: seldom filled, or of a length that follows nothing."""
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
