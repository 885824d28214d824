cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Grid

cdef int64_t ABSENT, BOUNDARY, CANDIDATE_COLUMNS, CONTEXT, COUNT, DEFAULT, ENDS, FIRST, KEY
cdef int64_t LABEL, PASSAGE_END, PLACE, TARGET, TYPE_COLUMNS, WORD, WORD_CLASS, CLOSED

@cython.final
cdef class TypeTable:
    cdef public Grid types
    cdef public Grid candidates
    cdef public list offered

    cpdef int64_t add_type(self, int64_t word, int64_t key) except? -2
    cpdef int64_t add_candidate(
        self, int64_t label, int64_t key, int64_t target, int64_t place
    ) except? -2
