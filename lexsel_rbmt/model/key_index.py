"""Finds the rows of a sparse table by their 64-bit keys."""

from array import array
from collections.abc import Mapping
from typing import Any, Final

from lexsel_rbmt.buffers import (
    ABSENT,
    Buffer,
    Column,
    Int64s,
    Ints,
    Uint16s,
    Uint32s,
    ints,
)

# Fibonacci hashing: 2**64 over the golden ratio.
_MULTIPLIER: Final = 0x9E3779B97F4A7C15
_ALL_BITS: Final = 0xFFFFFFFFFFFFFFFF


def hash_shift(buckets: int) -> int:
    """By how much a product is shifted, to leave a bucket's number and four more bits."""
    return 61 - len(f"{buckets:b}")


def hash_of(key: int, shift: int) -> int:
    """The key's bucket, and below that four bits, which choose a bit of the bucket's filter."""
    # When compiled, the product is unsigned and wraps around by itself.
    product = key
    return (product * _MULTIPLIER & _ALL_BITS) >> shift


def longer_key(key: int, word: int) -> int:
    """The key of a sequence of words, from the last word's key and that of the others."""
    return hash_of(key, 33) << 32 | word


def index_arrays(keys: Int64s) -> tuple[dict[str, Buffer], Any]:
    """Return the arrays of a `KeyIndex` of these keys, and for each row the place of its key.

    The rows of one bucket keep the order in which their keys were given.
    """
    size = len(keys)
    count = 1 << max(len(f"{size:b}") - 1, 1)
    shift = hash_shift(count)
    stored, places = ints(size), ints(size)
    sorted_keys: Ints = stored
    order: Ints = places
    filters: Ints = ints(count)
    ends: Ints = ints(count + 1)
    for place in range(size):
        hashed = hash_of(keys[place], shift)
        filters[hashed >> 4] |= 1 << (hashed & 15)
        ends[hashed >> 4] += 1
    for bucket in range(count):
        ends[bucket + 1] += ends[bucket]
    # Each bucket is filled from its end, so that `ends` is left with the buckets' starts.
    for place in range(size - 1, -1, -1):
        bucket = hash_of(keys[place], shift) >> 4
        ends[bucket] -= 1
        sorted_keys[ends[bucket]], order[ends[bucket]] = keys[place], place
    return {
        "keys": Buffer.of_bytes(stored.tobytes(), "i8"),
        "buckets": Buffer.of_bytes(array("I", memoryview(ends)).tobytes(), "u4"),  # type: ignore[arg-type]
        "filters": Buffer.of_bytes(array("H", memoryview(filters)).tobytes(), "u2"),  # type: ignore[arg-type]
    }, places


class KeyIndex:
    """The keys of a table. They are stored whole, so a look-up is exact, and they may repeat.

    Rows are grouped in buckets by hash. Most look-ups find nothing, and a bucket's filter tells so
    without touching the keys.
    """

    _keys: Int64s
    _buckets: Uint32s
    _filters: Uint16s
    _shift: int

    def __init__(self, table: Mapping[str, Buffer]) -> None:
        self._keys = table["keys"].view("i8")
        self._buckets = table["buckets"].view("u4")
        self._filters = table["filters"].view("u2")
        self._shift = hash_shift(len(self._filters))

    def first(self, key: int) -> int:
        """The first row that has this key, or ABSENT."""
        hashed = hash_of(key, self._shift)
        if not self._filters[hashed >> 4] >> (hashed & 15) & 1:
            return ABSENT
        return self._search(key, self._buckets[hashed >> 4], hashed >> 4)

    def sift(self, keys: Ints, count: int) -> int:
        """Of the first `count` keys, move to the front those that may be here, and count them.

        The loop has no branches, so its reads of memory can all be under way at once.
        """
        kept = 0
        for index in range(count):
            hashed = hash_of(keys[index], self._shift)
            keys[kept] = keys[index]
            kept += self._filters[hashed >> 4] >> (hashed & 15) & 1
        return kept

    def after(self, key: int, row: int) -> int:
        """The next row that has this key, or ABSENT."""
        return self._search(key, row + 1, hash_of(key, self._shift) >> 4)

    def find_all(self, keys: Int64s, queries: Ints, rows: Ints) -> int:
        """Write each match as an index into `keys` and a row, for as long as there is room.

        Returns how many there are in all.
        """
        count = 0
        for query in range(len(keys)):
            row = self.first(keys[query])
            while row != ABSENT:
                if count < len(rows):
                    queries[count], rows[count] = query, row
                count += 1
                row = self.after(keys[query], row)
        return count

    def _search(self, key: int, start: int, bucket: int) -> int:
        end: int = self._buckets[bucket + 1]
        for row in range(start, end):
            if self._keys[row] == key:
                return row
        return ABSENT


class Values:
    """One column of a table whose keys do not repeat."""

    _index: KeyIndex
    _column: Column

    def __init__(self, table: Mapping[str, Buffer], column: str) -> None:
        self._index, self._column = KeyIndex(table), Column(table[column])

    def get(self, key: int, default: float) -> float:
        row = self._index.first(key)
        return default if row == ABSENT else self._column.at(row)
