cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport cells_t, int32s_t, int64s_t, ints_t, ints
from lexsel_rbmt.stage.features.sentences cimport SegmentedText
from lexsel_rbmt.stage.features.templates cimport Lookup, Template, pair_value

cdef int64_t EDGE, WORD, ABSENT, CANDIDATE_COLUMNS, CONTEXT, COUNT, FIRST, KEY, LABEL, TYPE_COLUMNS
cdef int64_t WORD_CLASS, REACH

@cython.final
cdef class Cursor:
    cdef public SegmentedText text
    cdef public int64s_t positions
    cdef public int64_t size
    cdef public ints_t offsets
    cdef public ints_t labels
    cdef public int64_t most
    cdef public dict known
    cdef public int64_t position
    cdef public int64_t word
    cdef public int64_t key
    cdef public int64_t count
    cdef public int64_t first
    cdef public int64_t row
    cdef public int64_t start
    cdef public int64_t end
    cdef int64_t _type
    cdef ints_t _types
    cdef int64_t _extra
    cdef int32s_t _tokens
    cdef cells_t _cells
    cdef cells_t _candidates

    cpdef visit(self, int64_t number)
    cpdef int64_t of_unit(self, int64_t number, int64_t column) except? -2
    cpdef int64_t candidate(self, int64_t own, int64_t column) except? -2
    cpdef int64_t at(self, int64_t position, int64_t column) except? -2
    cpdef int64_t beside(self, int64_t offset, int64_t column) except? -2
    cpdef int64_t value(self, Template template) except? -2
    @cython.locals(count=int64_t, value=int64_t, template=Template)
    cpdef int64_t features(self, list templates, ints_t keys) except? -2
    @cython.locals(values=ints_t)
    cpdef all_values(self, Template template)
    @cython.locals(keys=ints_t)
    cpdef all_features(self, list templates)
    cdef int64_t _of(self, int64_t unit_type, int64_t column) except? -2
    cdef _lay_out(self)
    cdef int64_t _look_up(self, Lookup lookup) except? -2
    cdef list _words_within(self, int64_t sentences)

cpdef int64_t feature_key(int64_t word, int64_t template, int64_t value) except? -2
