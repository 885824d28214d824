"""Bitext in a table: a sentence and its translation in each row."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.corpora.memories import UNFINISHED_REASON
from lexsel_rbmt.readers.tables.columns import choose_columns
from lexsel_rbmt.readers.tables.headings import side_roles
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.statuses import UNUSABLE, statuses_in
from lexsel_rbmt.readers.tables.vocabulary import MISSING


def bitext_layout(
    file: TextFile, languages: tuple[str, str] | None, names: Sequence[str]
) -> Layout:
    return choose_columns(file, side_roles(languages), names=names)


def table_pairs(
    layout: Layout, languages: tuple[str, str] | None, dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Yield each usable row, with a cell such as `nan` made empty. `dropped` counts the rest."""
    for row in layout:
        step = layout.direction(row, languages)
        notes = (note for n in (None, *layout.columns) for note in layout.notes(row, n))
        if layout.is_ragged(row):
            dropped["rows with too many cells"] += 1
        elif not step:
            dropped["rows in other languages"] += 1
        elif statuses_in(notes) & UNUSABLE:
            dropped[UNFINISHED_REASON] += 1
        else:
            source, target = map(row.get, layout.columns[::step])
            yield "" if source in MISSING else source, "" if target in MISSING else target
