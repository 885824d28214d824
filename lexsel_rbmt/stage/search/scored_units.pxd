cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, FloatArray, floats, ints
from lexsel_rbmt.buffers cimport float64s_t, floats_t, int64s_t, ints_t
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.base cimport UnitScorer, SequenceScorer, Step, step_for
from lexsel_rbmt.stage.scorers.order cimport Order
from lexsel_rbmt.stage.search.beam cimport Beam, Hypothesis

cdef int64_t WORD, WEIGHTS_EACH, MIN_SHORTLIST
cdef double ONWARD_REACH

@cython.final
cdef class ScoredUnits:
    cdef public Cursor cursor
    cdef list _scorers
    cdef list _scores
    cdef list _sequential
    cdef Order _order
    cdef Column _tiers
    cdef Step _step

    @cython.locals(
        width=int64_t, choices=ints_t, totals=floats_t, reach=floats_t, gains=floats_t,
        parent=Hypothesis
    )
    cpdef decide(self, float64s_t weights, beam_width)
    @cython.locals(evidence=floats_t, scores=FloatArray, is_sequential=bint)
    cpdef evidence(self, int64s_t choices)
    @cython.locals(evidence=floats_t, shares=floats_t)
    cpdef probabilities(self, float64s_t weights, int64s_t choices)
    @cython.locals(totals=floats_t, scores=FloatArray)
    cdef _totals(self, float64s_t weights)
    @cython.locals(index=int64_t, most=double)
    cdef _reach(self, float64s_t weights)
    cdef _shortlist(self, floats_t totals, double reach, int64_t most)
    @cython.locals(index=int64_t, scores=FloatArray)
    cdef _score_step(
        self, Hypothesis parent, float64s_t weights, int64_t tier, floats_t totals, floats_t gains
    )
    @cython.locals(scorer=SequenceScorer)
    cdef _after(self, int64_t index, int64_t last, int64_t second_last)
    @cython.locals(scores=FloatArray)
    cdef _credit_earlier(
        self, int64_t index, int64_t number, int64s_t choices, floats_t evidence, int64_t column
    )

cdef int64_t _best(floats_t scores, int64_t first, int64_t end) except? -2
