"""Checks once that a model's arrays fit together, so that a damaged one gets a clear message.

Tables and vocabularies are checked here. Each scorer checks its own parts with an `ArrayChecker`.
"""

from collections.abc import Mapping

from lexsel_rbmt.buffers import Buffer, Column
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.metadata import MAX_MAGNITUDE, TIERS
from lexsel_rbmt.stream.units import MAX_CANDIDATES

# The most entries that one lookup may have to walk, in a table or in a vocabulary.
MAX_PROBES = 4096
# The stored name of an open-vocabulary model's candidates for each word.
PHRASE_TABLE = "lexicon"
# The part that holds all of a model's edits.
EDITS = "edits"
# The part that holds the entries from lexicons.
ENTRIES = "entries"
# The most bytes that one row of that table may take. A word's corrections are one row.
MAX_RECORD_BYTES = 1 << 26
MAX_DIMENSIONS = 1024
REAL = "f2 f4 f8"


def check_arrays(arrays: Mapping[str, Buffer]) -> None:
    """Raises ValueError, naming the first array at fault."""
    check = ArrayChecker(arrays)
    for name in arrays:
        if name.endswith(".buckets"):
            check.table(name.removesuffix(".buckets"))
    if EDITS in check.parts:
        check.records(EDITS, check.rows(EDITS))
        check.column(EDITS, "forces", "u1", 0, len(Force) - 1)
        check.column(EDITS, "origins", "u1", 0, len(Origin) - 1)
    if ENTRIES in check.parts:
        check.records(f"{ENTRIES}.lines", check.vocabulary(f"{ENTRIES}.keys"))
        check.vocabulary(f"{ENTRIES}.kept")
        for name in ("paradigms", "forms", "inflections", "spelling"):
            check.records(f"{ENTRIES}.{name}", None)
    if "vocabulary" in check.parts:
        words, labels, _ = (
            check.vocabulary(f"vocabulary.{k}") for k in ("words", "labels", "tags")
        )
        check.array("mix.tiers", "u1", words, 0, len(TIERS) - 1)
        if PHRASE_TABLE in check.parts:
            entries = check.array(f"{PHRASE_TABLE}.labels", "i4", None, 0, labels - 1).size
            check.array(f"{PHRASE_TABLE}.targets", "i4", entries, 0, labels - 1)
            check.offsets(f"{PHRASE_TABLE}.offsets", words, entries, MAX_CANDIDATES)


class ArrayChecker:
    """A checker of a model's arrays.

    Each method raises ValueError if an array is missing, or has the wrong type, shape or range.

    `types` are numpy's codes, with spaces between.
    """

    def __init__(self, arrays: Mapping[str, Buffer]) -> None:
        self._arrays = arrays
        self.parts = {name.partition(".")[0] for name in arrays}

    def has(self, name: str) -> bool:
        return name in self._arrays

    def size(self, vocabulary: str) -> int:
        """How many ids the `words`, the `labels` or the `tags` have."""
        return self.array(f"vocabulary.{vocabulary}.offsets", "u4").size - 1

    def rows(self, table: str) -> int:
        self._typed(f"{table}.buckets", "u4", 1)
        return self._typed(f"{table}.keys", "i8", 1).shape[0]

    def vocabulary(self, name: str) -> int:
        text = self.array(f"{name}.text", "u1").size
        size = self.offsets(f"{name}.offsets", None, text, text)
        slots = self.array(f"{name}.slots", "u4", None, 0, size - 1).size
        # A search ends only at a free slot, so each block of them must have one.
        view = self._arrays[f"{name}.slots"].view("u4")
        starts = range(0, max(slots - MAX_PROBES, 0) + 1, MAX_PROBES)
        require(size >= 2 and all(0 in view[start : start + MAX_PROBES] for start in starts), name)
        return size

    def table(self, name: str) -> None:
        rows, count = self.rows(name), self._typed(f"{name}.filters", "u2", 1).shape[0]
        require(count.bit_count() == 1 and rows <= 2 * count, f"{name}.filters")
        self.offsets(f"{name}.buckets", count, rows, MAX_PROBES)

    def offsets(self, name: str, rows: int | None, total: int, longest: int) -> int:
        """Checks the offsets of a ragged array, and returns its number of rows."""
        offsets = self.array(name, "u4", None if rows is None else rows + 1)
        require(offsets.size > 1 and offsets.rises_by(longest), name)
        require((offsets.at(0), offsets.at(offsets.size - 1)) == (0, total), name)
        return offsets.size - 1

    def records(self, part: str, rows: int | None) -> None:
        """Checks the `text` and the `offsets` of this many records."""
        size = self.array(f"{part}.text", "u1").size
        self.offsets(f"{part}.offsets", rows, size, MAX_RECORD_BYTES)

    def column(
        self,
        table: str,
        column: str,
        types: str = REAL,
        low: float = -MAX_MAGNITUDE,
        high: float = MAX_MAGNITUDE,
    ) -> Column:
        return self.array(f"{table}.{column}", types, self.rows(table), low, high)

    def array(
        self,
        name: str,
        types: str,
        length: int | None = None,
        low: float | None = None,
        high: float = MAX_MAGNITUDE,
    ) -> Column:
        column = Column(self._typed(name, types, 1))
        require(
            length in (None, column.size) and (low is None or column.is_within(low, high)), name
        )
        return column

    def matrix(
        self, name: str, types: str, rows: int | None = None, columns: int | None = None
    ) -> int:
        """Returns the number of columns. Without `rows`, the matrix needs at least one."""
        matrix = self._typed(name, types, 2)
        height, width = matrix.shape
        require(height > 0 if rows is None else height == rows, name)
        require(width <= MAX_DIMENSIONS and columns in (None, width), name)
        is_real = matrix.dtype.startswith("f")
        require(not is_real or Column(matrix).is_within(-MAX_MAGNITUDE, MAX_MAGNITUDE), name)
        return width

    def _typed(self, name: str, types: str, dimensions: int) -> Buffer:
        if name not in self._arrays:
            raise ValueError(f"{name[:80]} is missing")
        array = self._arrays[name]
        require(len(array.shape) == dimensions and array.dtype in types.split(), name)
        return array


def require(holds: object, name: str) -> None:
    if not holds:
        raise ValueError(f"{name[:80]} does not fit the rest")
