"""A sparse table from 64-bit keys to rows, searched for many keys at once."""

import numpy as np

from lexsel_rbmt.arrays import Array, expand, offsets_of
from lexsel_rbmt.model.file import Arrays

# Fibonacci hashing: 2**64 over the golden ratio.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def pair_key(first: Array, second: Array) -> Array:
    return first.astype(np.int64, copy=False) << 32 | second


class Table:
    """Keys are stored whole, so a lookup is exact and the table can be listed. They may repeat."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.keys = arrays["keys"]
        self._buckets = arrays["buckets"]

    @staticmethod
    def build(keys: Array, **columns: Array) -> Arrays:
        keys = keys.astype(np.int64, copy=False)
        count = 1 << max(len(keys).bit_length() - 1, 1)
        buckets = _bucket(keys, count)
        order = np.argsort(buckets, kind="stable")
        return {
            "keys": keys[order],
            "buckets": offsets_of(np.bincount(buckets, minlength=count)).astype(np.uint32),
            **{name: column[order] for name, column in columns.items()},
        }

    def __getitem__(self, column: str) -> Array:
        return self.arrays[column]

    def find(self, keys: Array) -> tuple[Array, Array]:
        """Every match, as an index into `keys` and a row of the table, in the order of `keys`."""
        buckets = _bucket(keys, len(self._buckets) - 1)
        starts = self._buckets.take(buckets).astype(np.int64)
        queries, rows = expand(starts, self._buckets[1:].take(buckets) - starts)
        hits = np.flatnonzero(self.keys.take(rows) == keys.take(queries))
        return queries.take(hits), rows.take(hits)

    def get(self, keys: Array, column: str, default: float = 0.0) -> Array:
        """One value per key, for a table whose keys do not repeat."""
        queries, rows = self.find(keys)
        values = np.full(len(keys), default)
        values[queries] = self.arrays[column].take(rows)
        return values


def _bucket(keys: Array, count: int) -> Array:
    shift = np.uint64(65 - count.bit_length())
    return (keys.view(np.uint64) * _MULTIPLIER >> shift).view(np.int64)
