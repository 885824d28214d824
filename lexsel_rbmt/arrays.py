"""Ragged arrays: rows of unequal length, held flat beside the offsets at which rows start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def offsets_of(lengths: Array) -> Array:
    """Where each row starts, and then where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def expand(starts: Array, lengths: Array) -> tuple[Array, Array]:
    """Every index in the ranges [start, start + length), after the number of its range."""
    offsets = offsets_of(lengths)
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return rows, np.arange(len(rows)) + (starts - offsets[:-1])[rows]


def row_sums(values: Array, rows: Array, count: int = 0) -> Array:
    """The sum of each row. Terms are added in order, so a row's sum is the same in any batch."""
    return np.bincount(rows, values, count).astype(np.float64, copy=False)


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
