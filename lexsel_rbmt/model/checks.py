"""Checks once that a model's arrays fit together, so that scoring can index them blindly.

A part that is not known here is left alone, but for its tables: it may be a newer scorer's.
"""

from collections.abc import Mapping

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.metadata import MAX_MAGNITUDE, TIER_COUNT
from lexsel_rbmt.stream.units import MAX_CANDIDATES

# The most entries that one lookup may have to walk, in a table or in a vocabulary.
MAX_PROBES = 4096
MAX_DIMENSIONS = 1024
MAX_QUESTION_DEPTH = 32
INFORMANT_COUNT = 7
# Products of these stay above 0, and so have logarithms.
_POSITIVE = 1e-30
_REAL = "f2 f4 f8"


def check_arrays(arrays: Mapping[str, Array]) -> None:
    """Raises ValueError, naming the first array at fault."""
    _Checker(arrays).check()


class _Checker:
    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = arrays
        self._parts = {name.partition(".")[0] for name in arrays}
        self._rows: dict[str, int] = {}

    def check(self) -> None:
        for name in self._arrays:
            if name.endswith(".buckets"):
                self._table(name.removesuffix(".buckets"))
        if "vocabulary" not in self._parts:
            return
        words, labels, _ = map(self._vocabulary, ("words", "labels", "tags"))
        self._array("mix.tiers", "u1", words, 0, TIER_COUNT - 1)
        dimensions = self._matrix("vectors.words", "i1") if "vectors" in self._parts else None
        for part in sorted(self._parts):
            self._part(part, words, labels, dimensions)

    def _part(self, part: str, words: int, labels: int, dimensions: int | None) -> None:
        if part in ("frequency", "phrases"):
            name = "frequency" if part == "frequency" else "phrases.frequency"
            self._column(f"{name}.pairs", "counts", "f4 f8", 0)
            self._array(f"{name}.targets", "f4 f8", labels, 0)
            self._array(f"{name}.unlabelled", "f4 f8", words, 0)
        if part in ("maxent", "phrases"):
            self._classifiers("maxent" if part == "maxent" else "phrases.maxent", dimensions)
        if part in ("maxent", "svm"):
            self._classifiers("maxent.history" if part == "maxent" else part, None)
        elif part == "hmm":
            self._array("hmm.backoff", _REAL, labels, _POSITIVE)
            self._column("hmm.histories", "backoff", _REAL, _POSITIVE)
            self._column("hmm.bigrams", "ratios", _REAL, 0)
            self._column("hmm.trigrams", "ratios", _REAL, 0)
        elif part in ("association", "cooccurrence", "neighbours"):
            self._column(part, "values")
        elif part == "topic":
            self._column(part, "biases")
            self._matrix("topic.vectors", _REAL, self._table(part), dimensions)
        elif part.startswith("similarity-"):
            self._column(part, "scores")
        elif part.startswith("graph-"):
            self._column(f"{part}.edges", "weights", "f2 f4", 0)
            self._column(f"{part}.senses", "nodes", "i4", 0)
        elif part == "questions":
            self._questions()
        elif part == "lexicon":
            entries = len(self._array("lexicon.labels", "i4", None, 0, labels - 1))
            self._array("lexicon.targets", "i4", entries, 0, labels - 1)
            self._offsets("lexicon.offsets", words, entries, MAX_CANDIDATES)

    def _vocabulary(self, kind: str) -> int:
        name = f"vocabulary.{kind}"
        text = self._array(f"{name}.text", "u1")
        size = self._offsets(f"{name}.offsets", None, len(text), len(text))
        slots = self._array(f"{name}.slots", "u4", None, 0, size - 1)
        # A search ends only at a free slot, so each block of them must have one.
        blocks = np.arange(0, max(len(slots) - MAX_PROBES, 0) + 1, MAX_PROBES)
        _require(size >= 2 and len(slots) and not np.minimum.reduceat(slots, blocks).any(), name)
        return size

    def _table(self, name: str) -> int:
        """Its number of rows."""
        if name not in self._rows:
            rows = self._rows[name] = len(self._array(f"{name}.keys", "i8"))
            count = len(self._array(f"{name}.filters", "u2"))
            _require(count.bit_count() == 1 and rows <= 2 * count, f"{name}.filters")
            self._offsets(f"{name}.buckets", count, rows, MAX_PROBES)
        return self._rows[name]

    def _classifiers(self, name: str, dimensions: int | None) -> None:
        self._column(f"{name}.classes", "numbers", "u1 u2", 0, MAX_PROBES)
        self._matrix(f"{name}.classes.vectors", _REAL, self._table(f"{name}.classes"), dimensions)
        self._column(f"{name}.weights", "classes", "u1 u2", 0)
        self._column(f"{name}.weights", "values")

    def _questions(self) -> None:
        name = "questions.nodes.children"
        nodes = len(self._array(name, "i4"))
        children = self._array(name, "i4", nodes, -1, nodes - 2)
        self._array("questions.nodes.defaults", "u1", nodes, 0, 1)
        self._array("questions.nodes.informants", "u1", nodes, 0, INFORMANT_COUNT - 1)
        self._array("questions.nodes.bits", _REAL, nodes)
        self._column("questions.answers", "sides", "u1", 0, 1)
        self._column("questions.answers", "counts", "u4", 0)
        self._column("questions.translations", "shares", _REAL, 0)
        firsts = children[self._column("questions.roots", "nodes", "i4", 0, nodes - 1)]
        _require((firsts >= 0).all(), name)
        # They must be trees: every walk ends, and all the walks together meet no more than all.
        for _ in range(MAX_QUESTION_DEPTH):
            nodes -= 2 * len(firsts)
            if nodes < 0 or not len(firsts):
                break
            firsts = children[np.append(firsts, firsts + 1)]
            firsts = firsts[firsts >= 0]
        _require(not len(firsts), name)

    def _offsets(self, name: str, rows: int | None, total: int, longest: int) -> int:
        """The number of rows of a ragged array."""
        offsets = self._array(name, "u4", None if rows is None else rows + 1)
        _require(len(offsets) > 1 and (offsets[0], offsets[-1]) == (0, total), name)
        # In blocks, so that the scratch memory is small and is used again.
        for start in range(0, len(offsets) - 1, 1 << 14):
            block = offsets[start : start + (1 << 14) + 1]
            # A step back wraps around, to a length that is too great.
            _require((block[1:] - block[:-1]).max() <= longest and block.max() <= total, name)
        return len(offsets) - 1

    def _column(
        self,
        table: str,
        column: str,
        types: str = _REAL,
        low: float = -MAX_MAGNITUDE,
        high: float = MAX_MAGNITUDE,
    ) -> Array:
        return self._array(f"{table}.{column}", types, self._table(table), low, high)

    def _array(
        self,
        name: str,
        types: str,
        length: int | None = None,
        low: float | None = None,
        high: float = MAX_MAGNITUDE,
    ) -> Array:
        array = self._typed(name, types, 1)
        _require(length in (None, len(array)) and (low is None or _within(array, low, high)), name)
        return array

    def _matrix(
        self, name: str, types: str, rows: int | None = None, columns: int | None = None
    ) -> int:
        """Its number of columns. Without `rows`, it needs at least one."""
        matrix = self._typed(name, types, 2)
        height, width = matrix.shape
        _require(height > 0 if rows is None else height == rows, name)
        _require(width <= MAX_DIMENSIONS and columns in (None, width), name)
        _require(types != _REAL or _within(matrix, -MAX_MAGNITUDE, MAX_MAGNITUDE), name)
        return int(width)

    def _typed(self, name: str, types: str, dimensions: int) -> Array:
        if name not in self._arrays:
            raise ValueError(f"{name[:80]} is missing")
        array = self._arrays[name]
        _require(array.ndim == dimensions and array.dtype.str[1:] in types.split(), name)
        return array


def _within(array: Array, low: float, high: float) -> bool:
    """False if it holds a NaN."""
    if not array.size:
        return True
    if array.dtype == "<f2":
        # numpy is slow on these. The extremes are among those of their bits, signed or not.
        signed, unsigned = array.view("<i2"), array.view("<u2")
        extremes = [int(signed.max()) & 0xFFFF, unsigned.min(), unsigned.max()]
        array = np.array(extremes, "<u2").view("<f2")
        return all(low <= value <= high for value in array.tolist())
    return low <= float(array.min()) and float(array.max()) <= high


def _require(holds: object, name: str) -> None:
    if not holds:
        raise ValueError(f"{name[:80]} does not fit the rest")
