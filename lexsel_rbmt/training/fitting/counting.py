"""Co-occurrence counts as sparse matrices, and the pruning of their products."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, joined, largest, starts_group
from lexsel_rbmt.examples.analysis.lines import Lines

# Products are made dense in blocks of about this many cells.
BLOCK_CELLS = 1 << 22


class Tally:
    """A running count of 64-bit keys, kept sorted. Past `room` keys, it forgets the rarest."""

    def __init__(self, room: int | None = None) -> None:
        self.keys, self.counts = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._room = room

    def add(self, keys: Array) -> None:
        keys, counts = np.unique(keys, return_counts=True)
        if not len(keys):
            return
        keys, counts = np.append(self.keys, keys), np.append(self.counts, counts)
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(starts_group(keys := keys[order]))
        self.keys, self.counts = keys[starts], np.add.reduceat(counts[order], starts)
        if self._room and len(starts) > self._room:
            kept = self.counts > np.partition(self.counts, -self._room)[-self._room]
            self.keys, self.counts = self.keys[kept], self.counts[kept]


def count_pairs(rows: Array, columns: Array, shape: tuple[int, int]) -> csr_array:
    """How often each pair occurs. Pairs that fall outside `shape` are left out."""
    inside = (rows >= 0) & (rows < shape[0]) & (columns < shape[1])
    cells = rows[inside].astype(np.int32), columns[inside].astype(np.int32)
    return csr_array((np.ones(len(cells[0]), np.float32), cells), shape)


def count_windows(
    text: Lines, places: Array, rows: Array, shape: tuple[int, int], reach: int
) -> csr_array:
    """Counts of the open-class words within `reach` of `places`, each added to its place's row."""
    lines = text.starts.searchsorted(places, "right")
    counts = csr_array(shape, dtype=np.float32)
    for distance in [*range(-reach, 0), *range(1, reach + 1)]:
        others = places + distance
        inside = np.flatnonzero((others >= text.starts[lines - 1]) & (others < text.starts[lines]))
        inside = inside[text.is_open_class[others[inside]]]
        counts += count_pairs(rows[inside], text.ids[others[inside]], shape)
    return counts


def incidence(
    text: Lines, words: int, documents: Array | None = None, every_class: bool = False
) -> csr_array:
    """A matrix of lines by words, with 1 where the line has the word.

    Only the commonest `words` count, and only open-class ones unless `every_class` is set. Given
    each line's document, the rows are documents.
    """
    kept = slice(None) if every_class else text.is_open_class
    lines = text.line_numbers()[kept]
    rows = lines if documents is None else documents[lines]
    matrix = count_pairs(rows, text.ids[kept], (len(text.starts) - 1, words))
    matrix.data[:] = 1
    return matrix


def strongest_pairs(
    rows: Array, width: int, block: Callable[[Array], tuple[Array, Array]], limit: int
) -> tuple[Array, Array, Array, Array]:
    """The rows, columns, values and importance of the `limit` cells that matter most.

    The matrix is too large to hold. `block` is called with a few of its `rows` at a time, and
    returns their values and the importance of each. A cell of importance 0 is never kept.
    """
    kept = [joined([], dtype) for dtype in (np.int64, np.int64, np.float32, np.float32)]
    step = max(BLOCK_CELLS // max(width, 1), 1)
    for start in range(0, len(rows), step):
        values, importance = block(rows[start : start + step])
        cells = np.nonzero(importance > (kept[3].min() if len(kept[3]) >= limit else 0))
        found = rows[start + cells[0]], cells[1], values[cells], importance[cells]
        kept = [np.concatenate(pair) for pair in zip(kept, found, strict=True)]
        best = largest(kept[3], limit)
        kept = [column[best] for column in kept]
    return kept[0], kept[1], kept[2], kept[3]
