cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport uint32s_t
from lexsel_rbmt.model.vocabulary cimport Vocabulary

cdef int64_t MIN_STEM_LETTERS, KEY_LETTERS, MAX_WORD_LETTERS

@cython.final
cdef class Entries:
    cdef public object spelling
    cdef object _model
    cdef object _arrays
    cdef Vocabulary _keys
    cdef Vocabulary _kept
    cdef uint32s_t _offsets
    cdef bytes _text
    cdef dict _paradigms
    cdef dict _forms
    cdef dict _inflections

    cpdef bint is_kept(self, str word)
    @cython.locals(prefix=str, rest=str)
    cpdef list analyses(self, str word)
    @cython.locals(text=bytes, stem=bytes, start=int64_t, end=int64_t, stop=int64_t)
    cdef list _lines(self, str word)
    @cython.locals(shares=dict)
    cdef _analyse(self, list fields, str template, list found)
    cdef _paradigm(self, number)
    cdef _form(self, number)
