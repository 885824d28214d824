from lexsel_rbmt.core.cython_source import CoreSource

BELOW = '''"""A module."""
LIMIT: Final = 3
TWICE: Final = 2 * LIMIT


@final
class Box:
    size: int
    _values: Float64s
    kind: ClassVar[str] = "box"

    def at(self, index: int, default: float = 0.0) -> float:
        return self._values[index]

    def lazily(self, count: int) -> Iterator[int]:
        yield count


class Pair(NamedTuple):
    first: int


def half(number: int) -> int:
    return number // 2
'''
ABOVE = '''"""Another."""
from math import inf, log
from below import TWICE, Box, Pair, half


def _total(
    box: Box | None,
    name: str,
) -> None:
    # A comment.
    sums: Floats = half(TWICE)
    raise ValueError(log(inf))
'''
SOURCE = CoreSource({"below": BELOW, "above": ABOVE})


def test_classes_and_functions_are_declared_from_their_annotations():
    text, declarations = SOURCE.translated("below")
    assert declarations.splitlines()[2:] == [
        "@cython.final",
        "cdef class Box:",
        "    cdef public long long size",
        "    cdef const double[::1] _values",
        "    cpdef double at(self, long long index, double default=*) except? -2",
        "cpdef int64_t half(long long number) except? -2",
    ]
    assert "def lazily(self, count: cython.longlong):" in text and "first: int" in text


def test_what_another_module_has_in_c_is_taken_in_c():
    text, declarations = SOURCE.translated("above")
    assert declarations.splitlines()[2:] == [
        "from libc.math cimport log",
        "from below cimport Box",
        "from below cimport half",
        "cdef object _total(Box box, object name)",
    ]
    assert "from below import TWICE, Pair\n" in text
    assert "sums: cython.double[::1] = half(2 * 3)" in text


def test_a_traceback_names_the_line_of_the_source():
    line = "    raise ValueError(log(inf))"
    assert SOURCE.translated("above")[0].splitlines().index(line) == ABOVE.splitlines().index(line)
