"""A sparse table from 64-bit keys to rows, as numpy builds it and searches it in bulk."""

from typing import Any

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.buffers import Buffer, from_numpy, to_numpy
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.key_index import KeyIndex, index_arrays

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
        index, order = index_arrays(from_numpy(keys))
        arrays = {name: each.numpy() for name, each in index.items()}
        return arrays | {name: column[to_numpy(order)] for name, column in columns.items()}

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
