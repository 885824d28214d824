"""A sparse table from 64-bit keys to rows, as numpy builds it and searches it in bulk."""

from typing import Any

import numpy as np

from lexsel_rbmt.arrays import Array, offsets_of
from lexsel_rbmt.buffers import Buffer, from_numpy
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.key_index import KeyIndex, hash_all, hash_shift

# The arrays that are no columns.
_INDEX = ("buckets", "filters")


class Table:
    """A `KeyIndex`, with columns of values beside its keys."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.keys = arrays["keys"]
        self._index = KeyIndex({name: Buffer.of(arrays[name]) for name in ("keys", *_INDEX)})

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.arrays,)

    @staticmethod
    def build(keys: Array, **columns: Array) -> Arrays:
        keys = keys.astype(np.int64, copy=False)
        count, hashes = 1 << max(len(keys).bit_length() - 1, 1), np.zeros(len(keys), np.int64)
        hash_all(from_numpy(keys), hash_shift(count), from_numpy(hashes))
        buckets, filters = hashes >> 4, np.zeros(count, np.uint16)
        np.bitwise_or.at(filters, buckets, (1 << (hashes & 15)).astype(np.uint16))
        order = np.argsort(buckets, kind="stable")
        return {
            "keys": keys[order],
            "buckets": offsets_of(np.bincount(buckets, minlength=count)).astype(np.uint32),
            "filters": filters,
            **{name: column[order] for name, column in columns.items()},
        }

    @property
    def columns(self) -> list[str]:
        """Their names, the keys' included."""
        return [name for name in self.arrays if name not in _INDEX]

    def only(self, rows: Array) -> Arrays:
        """The arrays of a table that has just the rows of this mask."""
        return self.build(**{name: self.arrays[name][rows] for name in self.columns})

    def __getitem__(self, column: str) -> Array:
        return self.arrays[column]

    def find(self, keys: Array) -> tuple[Array, Array]:
        """Every match, as an index into `keys` and a row of the table, in the order of `keys`."""
        room, wanted = -1, len(keys)
        while wanted > room:
            queries, rows = np.empty((2, room := wanted), np.int64)
            wanted = self._index.find_all(*map(from_numpy, (keys, queries, rows)))
        return queries[:wanted], rows[:wanted]

    def get(self, keys: Array, column: str, default: float = 0.0) -> Array:
        """One value per key, for a table whose keys do not repeat."""
        queries, rows = self.find(keys)
        values = np.full(len(keys), default)
        values[queries] = self.arrays[column].take(rows)
        return values
