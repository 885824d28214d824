cimport cython
from libc cimport math
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t
from lexsel_rbmt.model.key_index cimport Values
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.features.templates cimport Template
from lexsel_rbmt.stage.scorers.base cimport UnitScorer, Step, step_for
from lexsel_rbmt.stage.scorers.frequency cimport Frequency
from lexsel_rbmt.stage.scorers.linear cimport move_prior

cdef int64_t ABSENT
cdef double NO_LOGIT

cdef class Questions(UnitScorer):
    cdef Frequency _prior
    cdef list _templates
    cdef Column _children
    cdef Column _informants
    cdef Column _defaults
    cdef Values _roots
    cdef Values _sides
    cdef Values _shares

    @cython.locals(node=int64_t)
    cpdef fill(self, Cursor cursor, floats_t scores)
    cdef int64_t _leaf(self, Cursor cursor, int64_t node) except? -2

cdef _check_trees(Column children, Column roots, name)
