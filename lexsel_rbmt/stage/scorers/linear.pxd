cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t, ints_t, ints
from lexsel_rbmt.model.key_index cimport KeyIndex
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.features.templates cimport Template
from lexsel_rbmt.stage.scorers.base cimport UnitScorer, Step, step_for
from lexsel_rbmt.stage.scorers.frequency cimport Frequency
from lexsel_rbmt.stage.scorers.vectors cimport ContextVector, ContextVectors

cdef int64_t ABSENT, LABEL
cdef double NO_LOGIT

@cython.final
cdef class LinearClassifiers:
    cdef KeyIndex _classes
    cdef Column _numbers
    cdef Column _vectors
    cdef KeyIndex _weights
    cdef Column _weight_classes
    cdef Column _values
    cdef double _value_scale
    cdef double _vector_scale

    @cython.locals(row=int64_t)
    cpdef bint begin(self, Cursor cursor, Step step)
    cpdef add_features(self, Step step, ints_t keys, int64_t count)
    cpdef add_feature(self, Step step, int64_t key)
    cpdef add_vector(self, Step step, floats_t vector)

cdef class LinearScorer(UnitScorer):
    cdef public ContextVectors vectors
    cdef Frequency _prior
    cdef LinearClassifiers _classifiers
    cdef list _templates
    cdef int64_t _most_features

    @cython.locals(keys=ints_t, vector=ContextVector)
    cpdef fill(self, Cursor cursor, floats_t scores)

cpdef move_prior(Step step)
cpdef move_priors(Cursor cursor, floats_t scores, floats_t logits)
