"""Checks once that a model's arrays fit together, so that scoring can index them blindly.

Tables and vocabularies are checked here. Each scorer checks its own parts with an `ArrayChecker`.
"""

from collections.abc import Mapping

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.metadata import MAX_MAGNITUDE, TIERS
from lexsel_rbmt.stream.units import MAX_CANDIDATES

# The most entries that one lookup may have to walk, in a table or in a vocabulary.
MAX_PROBES = 4096
# The stored name of an open-vocabulary model's candidates for each word.
PHRASE_TABLE = "lexicon"
# The part that holds the translations which the dictionary lacks.
LEARNED = "learned"
# The part that says where the translation of an unknown word fits.
PLACES = "places"
MAX_DIMENSIONS = 1024
REAL = "f2 f4 f8"


def check_arrays(arrays: Mapping[str, Array]) -> None:
    """Raises ValueError, naming the first array at fault."""
    check = ArrayChecker(arrays)
    for name in arrays:
        if name.endswith(".buckets"):
            check.table(name.removesuffix(".buckets"))
    if LEARNED in check.parts:
        size = len(check.array(f"{LEARNED}.text", "u1"))
        check.offsets(f"{LEARNED}.offsets", check.vocabulary(f"{LEARNED}.words"), size, 1 << 20)
    if PLACES in check.parts:
        check.column(PLACES, "agrees", "u1", 0, 1)
    if "vocabulary" in check.parts:
        words, labels, _ = (
            check.vocabulary(f"vocabulary.{k}") for k in ("words", "labels", "tags")
        )
        check.array("mix.tiers", "u1", words, 0, len(TIERS) - 1)
        if PHRASE_TABLE in check.parts:
            entries = len(check.array(f"{PHRASE_TABLE}.labels", "i4", None, 0, labels - 1))
            check.array(f"{PHRASE_TABLE}.targets", "i4", entries, 0, labels - 1)
            check.offsets(f"{PHRASE_TABLE}.offsets", words, entries, MAX_CANDIDATES)


class ArrayChecker:
    """A checker of a model's arrays.

    Each method raises ValueError if an array is missing, or has the wrong type, shape or range.

    `types` are numpy's codes, with spaces between.
    """

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = arrays
        self.parts = {name.partition(".")[0] for name in arrays}

    def has(self, name: str) -> bool:
        return name in self._arrays

    def size(self, vocabulary: str) -> int:
        """How many ids the `words`, the `labels` or the `tags` have."""
        return len(self.array(f"vocabulary.{vocabulary}.offsets", "u4")) - 1

    def rows(self, table: str) -> int:
        self.array(f"{table}.buckets", "u4")
        return len(self.array(f"{table}.keys", "i8"))

    def vocabulary(self, name: str) -> int:
        text = self.array(f"{name}.text", "u1")
        size = self.offsets(f"{name}.offsets", None, len(text), len(text))
        slots = self.array(f"{name}.slots", "u4", None, 0, size - 1)
        # A search ends only at a free slot, so each block of them must have one.
        blocks = np.arange(0, max(len(slots) - MAX_PROBES, 0) + 1, MAX_PROBES)
        require(size >= 2 and len(slots) and not np.minimum.reduceat(slots, blocks).any(), name)
        return size

    def table(self, name: str) -> None:
        rows, count = self.rows(name), len(self.array(f"{name}.filters", "u2"))
        require(count.bit_count() == 1 and rows <= 2 * count, f"{name}.filters")
        self.offsets(f"{name}.buckets", count, rows, MAX_PROBES)

    def offsets(self, name: str, rows: int | None, total: int, longest: int) -> int:
        """Checks the offsets of a ragged array, and returns its number of rows."""
        offsets = self.array(name, "u4", None if rows is None else rows + 1)
        require(len(offsets) > 1 and (offsets[0], offsets[-1]) == (0, total), name)
        # In blocks, so that the scratch memory is small and is used again.
        for start in range(0, len(offsets) - 1, 1 << 14):
            block = offsets[start : start + (1 << 14) + 1]
            # A step back wraps around, to a length that is too great.
            require((block[1:] - block[:-1]).max() <= longest and block.max() <= total, name)
        return len(offsets) - 1

    def column(
        self,
        table: str,
        column: str,
        types: str = REAL,
        low: float = -MAX_MAGNITUDE,
        high: float = MAX_MAGNITUDE,
    ) -> Array:
        return self.array(f"{table}.{column}", types, self.rows(table), low, high)

    def array(
        self,
        name: str,
        types: str,
        length: int | None = None,
        low: float | None = None,
        high: float = MAX_MAGNITUDE,
    ) -> Array:
        array = self._typed(name, types, 1)
        require(length in (None, len(array)) and (low is None or _within(array, low, high)), name)
        return array

    def matrix(
        self, name: str, types: str, rows: int | None = None, columns: int | None = None
    ) -> int:
        """Returns the number of columns. Without `rows`, the matrix needs at least one."""
        matrix = self._typed(name, types, 2)
        height, width = matrix.shape
        require(height > 0 if rows is None else height == rows, name)
        require(width <= MAX_DIMENSIONS and columns in (None, width), name)
        require(matrix.dtype.kind != "f" or _within(matrix, -MAX_MAGNITUDE, MAX_MAGNITUDE), name)
        return int(width)

    def _typed(self, name: str, types: str, dimensions: int) -> Array:
        if name not in self._arrays:
            raise ValueError(f"{name[:80]} is missing")
        array = self._arrays[name]
        require(array.ndim == dimensions and array.dtype.str[1:] in types.split(), name)
        return array


def _within(array: Array, low: float, high: float) -> bool:
    """Whether every value is in the range. A NaN is not."""
    if not array.size:
        return True
    if array.dtype == "<f2":
        # numpy is slow on these. The extremes are among those of their bits, signed or not.
        signed, unsigned = array.view("<i2"), array.view("<u2")
        extremes = [int(signed.max()) & 0xFFFF, unsigned.min(), unsigned.max()]
        array = np.array(extremes, "<u2").view("<f2")
        return all(low <= value <= high for value in array.tolist())
    return low <= float(array.min()) and float(array.max()) <= high


def require(holds: object, name: str) -> None:
    if not holds:
        raise ValueError(f"{name[:80]} does not fit the rest")
