"""A sparse table from 64-bit keys to rows, searched for many keys at once."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lexsel_rbmt.arrays import Array, expand, offsets_of
from lexsel_rbmt.model.file import Arrays

# Fibonacci hashing: 2**64 over the golden ratio.
_MULTIPLIER = 0x9E3779B97F4A7C15
_LOW_BITS = (1 << 64) - 1
# The arrays that are no columns.
_INDEX = ("buckets", "filters")


class Table:
    """Keys are stored whole, so a lookup is exact and the table can be listed. They may repeat.

    Rows are grouped in buckets by hash. Most lookups find nothing, and a bucket's filter, with a
    bit set for the next four bits of each of its hashes, tells so without touching the keys.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.keys = arrays["keys"]
        self._buckets = arrays["buckets"]
        self._filters = arrays["filters"]

    @staticmethod
    def build(keys: Array, **columns: Array) -> Arrays:
        keys = keys.astype(np.int64, copy=False)
        count = 1 << max(len(keys).bit_length() - 1, 1)
        buckets, bits = _hash(keys, count)
        filters = np.zeros(count, np.uint16)
        np.bitwise_or.at(filters, buckets, bits)
        order = np.argsort(buckets, kind="stable")
        return {
            "keys": keys[order],
            "buckets": offsets_of(np.bincount(buckets, minlength=count)).astype(np.uint32),
            "filters": filters,
            **{name: column[order] for name, column in columns.items()},
        }

    def only(self, rows: Array) -> Arrays:
        """The arrays of a table that has just the rows of this mask."""
        columns = {name: own[rows] for name, own in self.arrays.items() if name not in _INDEX}
        return self.build(**columns)

    def __getitem__(self, column: str) -> Array:
        return self.arrays[column]

    def find(self, keys: Array) -> tuple[Array, Array]:
        """Every match, as an index into `keys` and a row of the table, in the order of `keys`."""
        buckets, bits = _hash(keys, len(self._filters))
        likely = ((self._filters.take(buckets) & bits) != 0).nonzero()[0]
        buckets = buckets.take(likely)
        starts = self._buckets.take(buckets).astype(np.int64)
        queries, rows = expand(starts, self._buckets[1:].take(buckets) - starts)
        queries = likely.take(queries)
        hits = (self.keys.take(rows) == keys.take(queries)).nonzero()[0]
        return queries.take(hits), rows.take(hits)

    def get(self, keys: Array, column: str, default: float = 0.0) -> Array:
        """One value per key, for a table whose keys do not repeat."""
        queries, rows = self.find(keys)
        values = np.full(len(keys), default)
        values[queries] = self.arrays[column].take(rows)
        return values

    def matches(self, keys: Iterable[int], prefix: int = 0) -> list[int]:
        """As `find`, in plain Python: the rows of a few keys, each with the bits of `prefix`."""
        shift, filters, buckets, stored = self._views
        found = []
        for key in keys:
            key |= prefix
            hashed = (key * _MULTIPLIER & _LOW_BITS) >> shift
            if filters[bucket := hashed >> 4] >> (hashed & 15) & 1:
                for row in range(buckets[bucket], buckets[bucket + 1]):
                    if stored[row] == key:
                        found.append(row)
        return found

    def value(self, key: int, column: str, default: Any = 0.0) -> Any:
        """As `get`, for one key."""
        shift, filters, buckets, stored = self._views
        hashed = (key * _MULTIPLIER & _LOW_BITS) >> shift
        if filters[bucket := hashed >> 4] >> (hashed & 15) & 1:
            for row in range(buckets[bucket], buckets[bucket + 1]):
                if stored[row] == key:
                    return self.arrays[column].item(row)
        return default

    @cached_property
    def _views(self) -> tuple[int, Sequence[int], Sequence[int], Sequence[int]]:
        """Memoryviews index several times faster than numpy arrays do."""
        filters, buckets, keys = (
            np.ascontiguousarray(array, f"={code}").data.cast("B").cast(code) if len(array) else ()  # type: ignore[call-overload]
            for array, code in [(self._filters, "H"), (self._buckets, "I"), (self.keys, "q")]
        )
        return 61 - len(self._filters).bit_length(), filters, buckets, keys


def _hash(keys: Array, buckets: int) -> tuple[Array, Array]:
    """Each key's bucket, and its bit in that bucket's filter."""
    hashes = keys.view(np.uint64) * np.uint64(_MULTIPLIER)
    hashes >>= np.uint64(61 - buckets.bit_length())
    bits = np.uint16(1) << (hashes.astype(np.uint16) & np.uint16(15))
    return hashes.view(np.int64) >> 4, bits
