cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t, int64s_t
from lexsel_rbmt.model.key_index cimport KeyIndex
from lexsel_rbmt.model.vocabulary cimport Vocabularies
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.features.sentences cimport SegmentedText
from lexsel_rbmt.stage.scorers.base cimport UnitScorer

cdef int64_t ABSENT, KEY

cdef class Cues(UnitScorer):
    cdef object _edits
    cdef KeyIndex _index
    cdef Vocabularies _strings
    cdef dict _limited

    @cython.locals(label=int64_t)
    cpdef fill(self, Cursor cursor, floats_t scores)
    cdef list _of_word(self, int64_t word)

@cython.locals(reach=int64_t, start=int64_t, end=int64_t)
cpdef bint has_cue(SegmentedText text, int64_t first, int64_t last, int64s_t cues)
