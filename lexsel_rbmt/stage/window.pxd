cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport cells_t, uint8s_t, ints, piece
from lexsel_rbmt.stage.features.sentences cimport SegmentedText, segment
from lexsel_rbmt.stage.unit_types cimport UnitTypes
from lexsel_rbmt.stream.scanner cimport Scanner

cdef int64_t END, START, IN_CODE, _SPACE, _OPENS_TAG, _OPENS_BLANK, _CLOSES_BLANK
cdef int64_t CONCORD_REACH, TOUCHING_UNITS

@cython.final
cdef class Window:
    cdef public Scanner scanner
    cdef public int64_t shift
    cdef public UnitTypes types
    cdef public cells_t numbers
    cdef public SegmentedText text
    cdef uint8s_t _data
    cdef uint8s_t _is_space
    cdef uint8s_t _ends_clause

    cpdef bytes unit(self, int64_t position)
    cpdef bytes blank(self, int64_t position)
    @cython.locals(touching=int64_t)
    cpdef site(self, int64_t first, int64_t last, int64_t sentence)
    cpdef bint is_plain_prose(self, int64_t first, int64_t last)
