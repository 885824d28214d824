from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t
from lexsel_rbmt.model.key_index cimport Values
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport TypeScorer

cdef int64_t TARGET, ABSENT, LABEL

cdef class Frequency(TypeScorer):
    cdef Values _counts
    cdef Column _targets
    cdef Column _unlabelled

    cpdef score_type(self, Cursor cursor, floats_t scores, int64_t first)

cdef class TargetFrequency(TypeScorer):
    cdef Column _targets

    cpdef score_type(self, Cursor cursor, floats_t scores, int64_t first)
