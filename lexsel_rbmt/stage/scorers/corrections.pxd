from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t
from lexsel_rbmt.model.vocabulary cimport Vocabularies
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport UnitScorer

cdef int64_t BOUNDARY, KEY
cdef double PIN_WEIGHT

cdef class Corrections(UnitScorer):
    cdef dict _pins
    cdef dict _cues
    cdef set _added

    cpdef fill(self, Cursor cursor, floats_t scores)
    cpdef bint has_correction(self, int64_t word)
    cpdef bint asks_for_another(self, Cursor cursor, int64_t label)
    cpdef double support(self, Cursor cursor, int64_t label) except? -2

cpdef double nearness(int64_t distance) except? -2
