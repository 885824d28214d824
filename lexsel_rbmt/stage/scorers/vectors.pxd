cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport cells_t, floats_t, int8s_t, cells, floats
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.features.sentences cimport SegmentedText

cdef int64_t ABSENT, CONTEXT, SENTENCES_BEFORE, MAX_EARLIER_WORDS
cdef double NEAR_WEIGHT

@cython.final
cdef class ContextVectors:
    cdef public int64_t dimensions
    cdef public double earlier_weight
    cdef public int64_t sentences_before
    cdef int8s_t _words
    cdef int64_t _last_row

    cpdef add(self, cells_t sums, int64_t old, int64_t new, int64_t word)
    cdef _fill(self, Cursor cursor, floats_t vectors)

@cython.final
cdef class ContextVector:
    cdef public floats_t values
    cdef ContextVectors _words
    cdef cells_t _sums
    cdef cells_t _before
    cdef int64_t _start
    cdef floats_t _part

    @cython.locals(near=int64_t)
    cpdef move_to(self, Cursor cursor)
    @cython.locals(shrinkage=double, own=int64_t)
    cdef _add_scaled(self, int64_t start, int64_t end, int64_t place, double weight)
    @cython.locals(end=int64_t)
    cdef _sum_sentence(self, Cursor cursor)
    cdef _sum_earlier(self, SegmentedText text, int64_t end)
