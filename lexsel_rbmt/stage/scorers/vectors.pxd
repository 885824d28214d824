cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t, int8s_t, floats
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

    cpdef add(self, floats_t sums, int64_t word)
    cpdef add_scaled(self, floats_t vector, floats_t sums, int64_t word, double weight)
    cdef _fill(self, Cursor cursor, floats_t vectors)

@cython.final
cdef class ContextVector:
    cdef public floats_t values
    cdef ContextVectors _words
    cdef floats_t _near
    cdef floats_t _sentence
    cdef floats_t _earlier
    cdef int64_t _start

    cpdef move_to(self, Cursor cursor)
    cdef _sum(self, floats_t sums, Cursor cursor, int64_t start, int64_t end)
    cdef _sum_earlier(self, SegmentedText text, int64_t end)

cdef _clear(floats_t vector)
