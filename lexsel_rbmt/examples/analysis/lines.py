"""Text as vocabulary ids in lines, and work on it a range of lines at a time."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lexsel_rbmt.arrays import (
    Array,
    Ids,
    Indices,
    Mask,
    Offsets,
    expand,
    joined,
    offsets_of,
    starts_group,
)

# Work on every word is done for about this many at once, which bounds its scratch memory.
SHARD_WORDS = 2_000_000
# Without document ids, a block of lines stands for a document. A corpus has at least this many.
BLOCKS = 60
# No block has more lines than this.
MAX_BLOCK_LINES = 50


def line_shards(*sides: Array, size: int | None = None) -> list[tuple[int, int]]:
    """Ranges of lines with about `size` words, given where each side's lines begin."""
    words = np.sum(sides, axis=0)[:-1] // len(sides)
    cuts = np.flatnonzero(starts_group(words // (size or SHARD_WORDS))).tolist()
    return list(pairwise([*cuts, len(words)]))


def line_sums(values: Array, tokens: Array, lines: Array) -> Array:
    """For each line, the sum of its tokens' integer `values`."""

    def sums(first: int, last: int) -> Array:
        starts = lines[first : last + 1]
        before = offsets_of(values[tokens[starts[0] : starts[-1]]])
        totals: Array = np.diff(before[starts - starts[0]])
        return totals

    return joined((sums(*shard) for shard in line_shards(lines)), np.int64)


def line_hashes(tokens: Ids, lines: Offsets) -> Array:
    """A number for each line, which is equal for lines that have the same tokens."""
    size = int(tokens.max(initial=0)) + 1
    numbers = np.random.RandomState(0).randint(1 << 48, size=size, dtype=np.int64)
    return line_sums(numbers, tokens, lines)


def blocks_of(paired: Mask) -> Ids:
    """A number for each line, which it shares with its neighbours."""
    before: Ids = np.cumsum(paired) - paired
    return before // int(np.clip(before[-1] // BLOCKS, 1, MAX_BLOCK_LINES))


def stretches_of(paired: Mask, documents: Ids) -> Ids:
    """Each line's document if it has one, and otherwise its block."""
    has_document = np.bincount(documents)[documents] > 1
    numbers = np.where(has_document, -1 - documents, blocks_of(paired))
    return np.unique(numbers, return_inverse=True)[1]


@dataclass(frozen=True)
class Lines:
    """One language's text as vocabulary ids."""

    ids: Ids
    is_open_class: Mask
    # Where each line begins, and then the length of the text.
    starts: Offsets

    def only(self, lines: Mask) -> "Lines":
        """The same text, with the lines outside this mask emptied."""
        lengths = np.diff(self.starts)
        kept = np.repeat(lines, lengths)
        return Lines(self.ids[kept], self.is_open_class[kept], offsets_of(lengths * lines))

    def take(self, lines: Indices) -> "Lines":
        """Just the lines with these numbers."""
        lengths = self.starts[lines + 1] - self.starts[lines]
        _, kept = expand(self.starts[lines], lengths)
        return Lines(self.ids[kept], self.is_open_class[kept], offsets_of(lengths))

    def line_numbers(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))
