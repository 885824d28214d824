from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport TypeScorer

cdef int64_t KEY, PLACE
cdef double FAULT_PENALTY

cdef class Faults(TypeScorer):
    cdef object _edits

    cpdef score_type(self, Cursor cursor, floats_t scores, int64_t first)
