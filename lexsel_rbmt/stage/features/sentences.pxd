cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport cells_t, FloatArray, floats_t, int32s_t, int64s_t, ints_t, ints
from lexsel_rbmt.stage.features.type_table cimport TypeTable

cdef int64_t COUNT, ENDS, NO_END, PASSAGE_END, TYPE_COLUMNS, USUAL_SENTENCE

@cython.final
cdef class SegmentedText:
    cdef public TypeTable table
    cdef public int32s_t tokens
    cdef public int64s_t sentences
    cdef public int64s_t passages
    cdef public dict memos
    cdef cells_t _cells

    cpdef follow_table(self)
    cpdef int64_t at(self, int64_t position, int64_t column) except? -2
    @cython.locals(memo=FloatArray, longer=floats_t)
    cpdef FloatArray memo(self, owner)
    cpdef int64_t reach(self, int64_t position, int64_t distance) except? -2
    @cython.locals(positions=ints_t, count=int64_t)
    cpdef ambiguous(self, int64_t start, int64_t end)
    cpdef list batches(self, int64s_t positions, int64_t size)

cpdef int64_t last_up_to(int64s_t starts, int64_t position) except? -2
@cython.locals(longest=int64_t)
cpdef segment(TypeTable table, int32s_t tokens, int64s_t lines)
