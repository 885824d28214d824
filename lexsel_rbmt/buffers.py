"""Flat arrays of numbers that need no numpy, for the compiled modules to read and write.

Each type below has a twin in buffers.pxd: `Ints` is `ints_t` there, a memory view whose every index
is checked.
"""

import sys
from array import array
from collections.abc import MutableSequence, Sequence
from math import inf
from typing import Any, Final, NamedTuple

Uint8s = Sequence[int]
Int8s = Sequence[int]
Uint16s = Sequence[int]
Uint32s = Sequence[int]
Int32s = Sequence[int]
Int64s = Sequence[int]
Float32s = Sequence[float]
Float64s = Sequence[float]
# The three that may be written to. The first two have 64 bits a number, and the last has 32.
Ints = MutableSequence[int]
Floats = MutableSequence[float]
Cells = MutableSequence[int]

# setup.py compiles either every module that has a .pxd file, or none.
IS_COMPILED: Final = not __file__.endswith(".py")
# An id or an index that says "nothing here".
ABSENT: Final = -1
# The format of each of numpy's types. Python cannot index halves, so those are read as bits.
_FORMATS = dict(
    zip(
        ["b1", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"],
        "BBbHhIiQqHfd",
        strict=True,
    )
)
_HALF: Final = 0
_SINGLE: Final = 1
_INT8: Final = 2
_UINT8: Final = 3
_INT32: Final = 4
_UINT32: Final = 5
_DOUBLE: Final = 6
# By a half's sign and exponent: what its significand is multiplied by.
_HALF_SCALES = array(
    "d", [s * (2.0 ** (max(e, 1) - 25) if e < 31 else inf) for s in (1, -1) for e in range(32)]
)
_NO_INT = array("q", [0])
_NO_CELL = array("i", [0])
_NO_FLOAT = array("d", [0])


def ints(size: int) -> Any:
    """This many zeros, as `Ints`."""
    return _NO_INT * size


def floats(size: int) -> Any:
    """This many zeros, as `Floats`."""
    return _NO_FLOAT * size


def cells(size: int) -> Any:
    """This many zeros, as `Cells`."""
    return _NO_CELL * size


def piece(data: bytes, start: int, end: int) -> bytes:
    """`data[start:end]`, which when compiled is several times quicker."""
    if not 0 <= start <= end <= len(data):
        raise IndexError(start, end)
    # When compiled, this is a bare pointer. Hence the check above.
    chars = data
    return chars[start:end]


def to_numpy(values: Any, dtype: Any = None) -> Any:
    """The same numbers as an array of numpy's, which shares their memory if it can."""
    import numpy

    return numpy.asarray(values, dtype)


def from_numpy(values: Any, dtype: str = "i8") -> Any:
    """The numbers of any array, end to end, in a form that compiled code can read."""
    return Buffer.of(to_numpy(values, dtype)).view(dtype)


class Buffer(NamedTuple):
    """An array as a model holds it: numpy's code for its type, its shape, and its bytes."""

    dtype: str
    shape: tuple[int, ...]
    data: Any

    @classmethod
    def of(cls, values: Any) -> "Buffer":
        """Wrap an array of numpy's."""
        return cls(values.dtype.str[1:], values.shape, values.ravel().view("u1").data)

    @classmethod
    def of_bytes(cls, data: bytes, dtype: str = "u1") -> "Buffer":
        """Wrap numbers that are in this machine's byte order."""
        return cls(dtype, (len(data) // int(dtype[1:]),), memoryview(data))

    @classmethod
    def stored(cls, dtype: str, shape: tuple[int, ...], data: memoryview) -> "Buffer":
        """Wrap bytes of a model file, which are little-endian."""
        if sys.byteorder == "big":
            swapped = array(_FORMATS[dtype], bytes(data))
            swapped.byteswap()
            data = memoryview(swapped.tobytes())
        return cls(dtype, shape, data)

    def view(self, dtype: str) -> Any:
        """Its numbers end to end, as this type. They are copied only if they have another."""
        if dtype != self.dtype:
            return from_numpy(self.numpy(), dtype)
        return self.data.cast(_FORMATS[dtype]) if len(self.data) else array(_FORMATS[dtype])

    def numpy(self) -> Any:
        return to_numpy(self.view(self.dtype)).view(self.dtype).reshape(self.shape)


class FloatArray:
    """`Floats` as an object. Putting the bare view in a list or a dict would cost far more."""

    values: Floats

    def __init__(self, values: Floats) -> None:
        self.values = values


class Grid:
    """A growing table of 32-bit numbers. A row's lie side by side, and so are fetched together."""

    cells: Cells
    size: int
    width: int
    _array: Any

    def __init__(self, width: int) -> None:
        self.size, self.width = 0, width
        self.cells = self._array = cells(64 * width)

    def add_row(self) -> int:
        """Return the new row's number. All its cells are still to be set."""
        if self.size * self.width == len(self.cells):
            self.cells = self._array = self._array * 2
        self.size += 1
        return self.size - 1

    def at(self, row: int, column: int) -> int:
        return self.cells[row * self.width + column]

    def put(self, row: int, column: int, value: int) -> None:
        self.cells[row * self.width + column] = value

    def columns(self) -> Any:
        """A view of each column, for numpy."""
        return to_numpy(self._array).reshape(-1, self.width)[: self.size].T


class Column:
    """An array of any type, read as floats. A model stores most numbers in few bits."""

    size: int
    _kind: int
    _halves: Uint16s
    _half_scales: Float64s
    _singles: Float32s
    _int8s: Int8s
    _uint8s: Uint8s
    _int32s: Int32s
    _uint32s: Uint32s
    _doubles: Float64s

    def __init__(self, buffer: Buffer) -> None:
        view = buffer.view(buffer.dtype)
        self.size = len(view)
        if buffer.dtype == "f2":
            self._kind, self._halves, self._half_scales = _HALF, view, _HALF_SCALES
        elif buffer.dtype == "f4":
            self._kind, self._singles = _SINGLE, view
        elif buffer.dtype == "i1":
            self._kind, self._int8s = _INT8, view
        elif buffer.dtype == "u1":
            self._kind, self._uint8s = _UINT8, view
        elif buffer.dtype == "i4":
            self._kind, self._int32s = _INT32, view
        elif buffer.dtype == "u4":
            self._kind, self._uint32s = _UINT32, view
        else:
            self._kind, self._doubles = _DOUBLE, array("d", view)

    def at(self, index: int) -> float:
        if self._kind == _INT8:
            return self._int8s[index]
        if self._kind == _UINT8:
            return self._uint8s[index]
        if self._kind == _HALF:
            bits: int = self._halves[index]
            # The leading 1 is implied, unless the exponent is 0.
            return ((bits & 1023) + (1024 if bits & 0x7C00 else 0)) * self._half_scales[bits >> 10]
        if self._kind == _SINGLE:
            return self._singles[index]
        if self._kind == _INT32:
            return self._int32s[index]
        return self._uint32s[index] if self._kind == _UINT32 else self._doubles[index]

    def whole_at(self, index: int) -> int:
        return self._uint8s[index] if self._kind == _UINT8 else int(self.at(index))

    def dot(self, start: int, vector: Floats) -> float:
        """The dot product of a vector and as many numbers from `start` on."""
        total = 0.0
        if self._kind == _INT8:
            numbers = self._int8s
            for index in range(len(vector)):
                total += numbers[start + index] * vector[index]
            return total
        for index in range(len(vector)):
            total += self.at(start + index) * vector[index]
        return total

    def is_within(self, low: float, high: float) -> bool:
        """Whether every number is in the range. A NaN is not."""
        index = 0
        while index < self.size and low <= self.at(index) <= high:
            index += 1
        return index == self.size

    def rises_by(self, most: float) -> bool:
        """Whether each number is from 0 to `most` above the one before it."""
        index = 1
        while index < self.size and 0 <= self.at(index) - self.at(index - 1) <= most:
            index += 1
        return index >= self.size
