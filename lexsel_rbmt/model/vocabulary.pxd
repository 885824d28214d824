cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport uint32s_t, uint8s_t

@cython.final
cdef class Vocabulary:
    cdef object _buffers
    cdef uint8s_t _text
    cdef uint32s_t _offsets
    cdef uint32s_t _slots

    @cython.locals(encoded=bytes, slot=int64_t, number=int64_t)
    cpdef int64_t id(self, string) except? -2
    cpdef int64_t key(self, string) except? -2
    cpdef string(self, int64_t number)
    @cython.locals(start=int64_t)
    cdef bint _has_text(self, int64_t number, bytes encoded)

@cython.final
cdef class Vocabularies:
    cdef public Vocabulary words
    cdef public Vocabulary labels
    cdef public Vocabulary tags

cpdef int64_t unknown_key(string) except? -2
