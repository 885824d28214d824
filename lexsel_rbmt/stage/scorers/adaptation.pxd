cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t, ints_t, ints
from lexsel_rbmt.model.key_index cimport KeyIndex
from lexsel_rbmt.stage.features.cursor cimport Cursor, feature_key
from lexsel_rbmt.stage.features.templates cimport Template
from lexsel_rbmt.stage.scorers.base cimport UnitScorer

cdef int64_t ABSENT

cdef class Adaptation(UnitScorer):
    cdef KeyIndex _weights
    cdef Column _labels
    cdef Column _values
    cdef list _templates

    @cython.locals(keys=ints_t)
    cpdef fill(self, Cursor cursor, floats_t scores)
    cdef _add(self, Cursor cursor, int64_t key, floats_t scores)
