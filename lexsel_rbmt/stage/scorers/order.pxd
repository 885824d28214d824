cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Column, floats_t, ints_t, floats, ints
from lexsel_rbmt.model.key_index cimport KeyIndex, Values
from lexsel_rbmt.model.vocabulary cimport Vocabularies
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.features.sentences cimport SegmentedText
from lexsel_rbmt.stage.features.type_table cimport TypeTable
from lexsel_rbmt.stage.scorers.base cimport TypeScorer
from lexsel_rbmt.stage.scorers.corrections cimport Corrections

cdef int64_t TARGET, ABSENT, UNKNOWN, KEY, LABEL
cdef double CLEAR_SUPPORT

cdef class Order(TypeScorer):
    cdef Vocabularies _strings
    cdef KeyIndex _labels
    cdef Column _margins
    cdef Values _overrules
    cdef KeyIndex _defaults
    cdef Column _firsts
    cdef double _unseen
    cdef set _corrected
    cdef Corrections _corrections

    cpdef score_type(self, Cursor cursor, floats_t scores, int64_t first)
    @cython.locals(defaults=ints_t, rows=ints_t)
    cpdef defaults_and_rows(self, Cursor cursor)
    cpdef bint is_blind(self, Cursor cursor)
    cpdef bint overrules(self, Cursor cursor, int64_t own)
    cpdef bint rules_choose(self, int64_t word, int64_t label)
    cpdef first(self, word)
    @cython.locals(label=int64_t)
    cpdef int64_t renamed(self, int64_t word, list labels) except? -2
    cdef _subtract_margins(self, Cursor cursor, int64_t default, floats_t scores, int64_t first)
    cdef int64_t _default(self, Cursor cursor) except? -2
    cdef int64_t _row(self, Cursor cursor, int64_t own) except? -2
    cdef bint _is_new(self, Cursor cursor)
    cdef bint _is_corrected(self, Cursor cursor, int64_t own)
    cdef int64_t _key(self, word, label) except? -2
