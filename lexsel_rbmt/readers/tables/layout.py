"""A table whose columns are chosen: its rows, each row's languages, and the notes on each text."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from lexsel_rbmt.language_codes import closeness, is_major_language, language_in
from lexsel_rbmt.readers.tables.headings import SOURCE, TARGET, Heading
from lexsel_rbmt.readers.tables.rows import Table, TableRow
from lexsel_rbmt.readers.tables.statuses import Note
from lexsel_rbmt.readers.tables.titles import warn_of_title

# The heading of a column that has none.
_COMMENT = Heading("comment")


class Layout:
    """`synonyms` has the columns of each role, and `columns` the first of each.

    `sample` is some of the rows. Without a header, the rows begin at the line `start`.
    """

    def __init__(
        self,
        table: Table,
        synonyms: Sequence[Sequence[int]],
        header: TableRow | None,
        sample: Sequence[TableRow],
        start: int = 1,
    ) -> None:
        self.table, self.synonyms, self.header, self.sample = table, synonyms, header, sample
        self.columns = [own[0] for own in synonyms]
        self.headings = [Heading(cell.rstrip("?")) for cell in (header.cells if header else ())]
        self._start = header.line + 1 if header else start
        self._chosen = {column for own in synonyms for column in own}

    def __iter__(self) -> Iterator[TableRow]:
        """Yield the rows below the title and the header, empty ones too."""
        first = self.header.line if self.header else self._start
        if any(0 < row.line < first for row in self.table.top):
            warn_of_title(self.table.file.path, first - 1)
        # Files that were joined have the header wherever one began.
        again = self.header.cells if self.header else None
        return (row for row in self.table if row.line >= self._start and row.cells != again)

    def narrowed(self, roles: int) -> "Layout":
        """Return the layout with only the first roles. The columns of the others become notes."""
        return Layout(self.table, self.synonyms[:roles], self.header, self.sample, self._start)

    def description(self) -> str:
        """Return the columns as a summary shows them: `4 (English) and 3 (Spanish)`."""
        names = (self.header.get(column) if self.header else "" for column in self.columns)
        return " and ".join(
            f"{column + 1} ({name})" if name else str(column + 1)
            for column, name in zip(self.columns, names, strict=True)
        )

    @property
    def names_languages(self) -> bool:
        """Whether a heading or a column of codes says what language the texts are in."""
        headed = (self.headings[n].language for n in self.columns if self.header)
        return any(headed) or bool(self._code_columns)

    def is_ragged(self, row: TableRow) -> bool:
        """Whether a separator inside a cell has moved the cells after it past the last column."""
        return any(row.cells[self._width :])

    def direction(self, row: TableRow, languages: Sequence[str] | None) -> int:
        """Return 1 if a row has the languages in the columns' order, -1 if reversed, and else 0.

        Only columns of language codes can say that it is anything but 1.
        """
        codes = [language_in(row.get(column)) or "" for column in self._code_columns]
        if not (languages and all(languages) and codes and all(codes)):
            return 1
        if len(codes) == 1:
            return int(any(closeness(codes[0], language) for language in languages))
        fits = {step: min(map(closeness, codes[::step], languages)) for step in (1, -1)}
        return max(fits, key=fits.__getitem__) if any(fits.values()) else 0

    def notes(self, row: TableRow, column: int | None = None) -> list[Note]:
        """Return what a row says about the text in one column, or with None about all of itself."""
        if not self.header:
            rest = (cell for n, cell in enumerate(row.cells) if cell and n not in self._chosen)
            return [Note(_COMMENT, cell) for cell in rest] if column is None else []
        return [
            Note(self.headings[n], row.get(n)) for n in self._notes.get(column, ()) if row.get(n)
        ]

    @cached_property
    def _width(self) -> int:
        """The header's, or else that which most rows reach."""
        if self.header:
            return len(self.header.cells)
        widths = sorted(len(row.cells) for row in self.sample)
        return max(widths[(len(widths) - 1) // 2] if widths else 0, max(self.columns) + 1)

    @cached_property
    def _code_columns(self) -> list[int]:
        """The one or two columns that give each row's languages, the source's first."""
        if self.header:
            headed = enumerate(self.headings)
            found = [n for n, each in headed if "language" in each.kinds and n not in self._chosen]
            if {self.headings[n].side for n in found} >= {SOURCE, TARGET}:
                sides = {self.headings[n].side: n for n in found}
                return [sides[SOURCE], sides[TARGET]]
        else:
            others = (n for n in range(self._width) if n not in self._chosen and self.sample)
            found = [n for n in others if all(is_major_language(row.get(n)) for row in self.sample)]
        is_reversed = self.columns[0] > self.columns[-1]
        return sorted(found, reverse=is_reversed) if len(found) <= 2 else []

    @cached_property
    def _notes(self) -> dict[int | None, list[int]]:
        """The columns of notes, by the column of text that they describe."""
        notes: dict[int | None, list[int]] = {}
        for column, heading in enumerate(self.headings):
            if column not in self._chosen and not (heading.heads_text and heading.language):
                notes.setdefault(self._described_by(column), []).append(column)
        return notes

    def _described_by(self, column: int) -> int | None:
        """`Status [es]` describes the Spanish, and `Target status` the target.

        A heading that is repeated, as memoQ's `Term_Info` is, describes the text to its left.
        Any other describes the whole row.
        """
        heading, headings = self.headings[column], self.headings
        texts = [n for n, each in enumerate(headings) if each.heads_text or n in self._chosen]
        if heading.language and heading.attribute:
            own = [n for n in texts if headings[n].language == heading.language]
            own = own or [n for n in texts if closeness(headings[n].language, heading.language)]
            return max((n for n in own if n < column), default=min(own, default=None))
        if heading.side:
            return self.columns[0 if heading.side == SOURCE else -1]
        is_repeated = sum(each.name == heading.name for each in headings) > 1
        return max((n for n in texts if n < column), default=None) if is_repeated else None
