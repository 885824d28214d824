cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t
from lexsel_rbmt.model.key_index cimport Values
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport SequenceScorer, Step

cdef int64_t ABSENT, LABEL

cdef class Hmm1(SequenceScorer):
    cdef Values _bigrams
    cdef Column _backoff
    cdef int64_t _order

    cpdef fill(self, Cursor cursor, floats_t scores)
    cpdef score_step(self, Cursor cursor, Step step)
    cpdef double ratio(self, int64_t first, int64_t second, int64_t label) except? -2

cdef class Hmm2(Hmm1):
    cdef Values _trigrams
    cdef Values _histories

    @cython.locals(bits=int64_t)
    cpdef double ratio(self, int64_t first, int64_t second, int64_t label) except? -2
