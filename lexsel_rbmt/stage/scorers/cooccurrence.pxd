cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t
from lexsel_rbmt.model.key_index cimport Values
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport UnitScorer

cdef int64_t TARGET, WORD, ABSENT, CONTEXT, COUNT, FIRST, LABEL

cdef class Association(UnitScorer):
    cdef Values _pmi

    @cython.locals(near=int64_t, near_weight=double)
    cpdef fill(self, Cursor cursor, floats_t scores)
    cpdef int64_t context_of(self, Cursor cursor, int64_t position) except? -2

cdef class Cooccurrence(Association):
    cdef Column _counts

    cpdef int64_t context_of(self, Cursor cursor, int64_t position) except? -2

cpdef check_pmi(check, part)
