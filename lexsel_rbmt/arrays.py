"""Ragged arrays: rows of unequal length, held flat beside the offsets at which rows start."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from lexsel_rbmt.buffers import ABSENT as ABSENT

Array = NDArray[Any]
# Numbers of words, labels or types in a vocabulary.
Ids = NDArray[np.signedinteger[Any]]
# Positions in a text, or in another array.
Indices = NDArray[np.signedinteger[Any]]
# Where each row of a ragged array starts, and then where the last one ends.
Offsets = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
# Scores are on a log scale, unless a name says that they are probabilities.
Scores = NDArray[np.floating[Any]]
Item = TypeVar("Item")


def offsets_of(lengths: Array) -> Offsets:
    """Where each row starts and the last one ends, given the rows' lengths."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=offsets[1:])
    return offsets


def expand(starts: Array, lengths: Array) -> tuple[Array, Array]:
    """Every index in the ranges [start, start + length).

    Returns the number of each index's range, and the indices.
    """
    offsets = offsets_of(lengths)
    # A running count of the ranges that have ended: for short ones, faster than np.repeat.
    rows = np.bincount(offsets[1:-1], minlength=offsets[-1] + 1)[:-1].cumsum()
    indices = (starts - offsets[:-1]).take(rows)
    indices += np.arange(len(rows))
    return rows, indices


def row_sums(values: Array, rows: Array, count: int = 0) -> Array:
    """The sum of each row. Terms are added in order, so a row's sum is the same in any batch."""
    return np.bincount(rows, values, count).astype(np.float64, copy=False)


def row_ranges(values: Array, rows: Array, count: int) -> tuple[Array, Array]:
    """The lowest and the highest position in each row. An empty row's highest is -1."""
    lowest, highest = np.full(count, np.iinfo(np.int32).max), np.full(count, -1)
    np.minimum.at(lowest, rows, values)
    np.maximum.at(highest, rows, values)
    return lowest, highest


def log_softmax(scores: Array, rows: Array, offsets: Array) -> Array:
    """Scores as log probabilities within each row."""
    shifted: Array = scores - np.maximum.reduceat(scores, offsets[:-1])[rows]
    shifted -= np.log(row_sums(np.exp(shifted), rows))[rows]
    return shifted


def first_best(scores: Array, rows: Array, offsets: Array) -> Array:
    """The flat index of each row's highest score; the earliest wins a tie."""
    best = np.flatnonzero(scores == np.maximum.reduceat(scores, offsets[:-1])[rows])
    return best[starts_group(rows[best])]


def starts_group(values: Array) -> Array:
    """True where a value differs from the one before it."""
    changes = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes


def rank_in_group(groups: Array) -> Array:
    """Each element's place within its run of equal values."""
    indices = np.arange(len(groups))
    return indices - np.maximum.accumulate(np.where(starts_group(groups), indices, 0))


def ranks(groups: Array) -> Array:
    """For each element: how many before it have the same value."""
    order, found = np.argsort(groups, kind="stable"), np.zeros(len(groups), np.int64)
    found[order] = rank_in_group(groups[order])
    return found


def joined(arrays: Iterable[Any], dtype: type) -> Array:
    """As np.concatenate, but there may be nothing to join."""
    return np.concatenate([np.zeros(0, dtype), *arrays]).astype(dtype, copy=False)


def ragged(rows: Sequence[Sequence[Any]], dtype: type) -> tuple[Array, Offsets]:
    """The rows' values end to end, and the offsets of the rows."""
    return joined(rows, dtype), offsets_of(np.array([len(row) for row in rows], int))


def numbered(rows: Iterable[Iterable[Item]]) -> tuple[list[Item], Ids, Offsets]:
    """The distinct items in order of appearance, and the rows as a ragged array of their ids."""
    ids: dict[Item, int] = {}
    flat, offsets = ragged([[ids.setdefault(x, len(ids)) for x in row] for row in rows], np.int32)
    return list(ids), flat, offsets


def largest(values: Array, count: int) -> Array:
    """The indices of the `count` largest values, in order. The earlier of two equals is kept."""
    if len(values) <= count:
        return np.arange(len(values))
    kept = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return np.sort(kept[np.argsort(-values[kept], kind="stable")[:count]])


def evenly(rows: Array, most: int) -> Array:
    """At most this many rows, at even steps."""
    return rows if len(rows) <= most else rows[np.arange(most) * len(rows) // most]


def pair_key(first: Array, second: Array) -> Array:
    """Two ids as one 64-bit key: `key >> 32` is the first, and `key & 0xFFFFFFFF` the second."""
    keys: Array = first.astype(np.int64, copy=False) << 32 | second
    return keys
