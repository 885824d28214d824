cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport FloatArray, int64s_t, ints_t, ints
from lexsel_rbmt.stage.features.cursor cimport Cursor, feature_key
from lexsel_rbmt.stage.features.templates cimport pair_value
from lexsel_rbmt.stage.scorers.base cimport SequenceScorer, Step
from lexsel_rbmt.stage.scorers.linear cimport LinearClassifiers, LinearScorer, move_prior
from lexsel_rbmt.stage.scorers.vectors cimport ContextVectors

cdef class MaxEnt(LinearScorer):
    cdef public int64_t sentences_before

cdef class Memm(SequenceScorer):
    cdef public int64_t sentences_before
    cdef MaxEnt _maxent
    cdef LinearClassifiers _history

    cpdef FloatArray scores_in(self, Cursor cursor)
    @cython.locals(template=int64_t)
    cpdef score_step(self, Cursor cursor, Step step)

cpdef int64_t history_key(
    int64_t word, int64_t template, int64_t previous, int64_t before_previous
) except? -2
@cython.locals(keys=ints_t, template=int64_t, size=int64_t)
cpdef history_keys(int64s_t words, int64s_t previous, int64s_t before_previous)
