from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t
from lexsel_rbmt.model.key_index cimport Values
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport UnitScorer

cdef int64_t TARGET, ABSENT, LABEL, REACH

cdef class Neighbours(UnitScorer):
    cdef Values _pmi

    cpdef fill(self, Cursor cursor, floats_t scores)
