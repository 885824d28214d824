cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport FloatArray, floats_t, ints_t, floats, ints
from lexsel_rbmt.stage.features.cursor cimport Cursor

cdef int64_t ABSENT, FIRST, LABEL

cdef class Scorer:
    cpdef score(self, batch)

cdef class UnitScorer(Scorer):
    cpdef fill(self, Cursor cursor, floats_t scores)
    @cython.locals(scores=FloatArray)
    cpdef FloatArray scores_in(self, Cursor cursor)
    cpdef score(self, batch)

cdef class TypeScorer(UnitScorer):
    cpdef score_type(self, Cursor cursor, floats_t scores, int64_t first)
    cpdef fill(self, Cursor cursor, floats_t scores)

@cython.final
cdef class Step:
    cdef public int64_t size
    cdef public ints_t candidates
    cdef public floats_t scores
    cdef public ints_t rows
    cdef public ints_t classes
    cdef public floats_t logits
    cdef public int64_t previous
    cdef public int64_t before_previous

    cpdef take_all(self, Cursor cursor)
    cpdef read(self, floats_t scores)
    cpdef write(self, floats_t scores)
    cpdef follow(self, Cursor cursor, int64_t last, int64_t second_last)

@cython.locals(step=Step)
cpdef Step step_for(Cursor cursor)

cdef class SequenceScorer(UnitScorer):
    cpdef score_step(self, Cursor cursor, Step step)
