cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport Grid, uint8s_t, piece

cdef int64_t END, HASH, IN_CODE, START, _BLANK, _SUPERBLANK, _UNIT, _TAG, _TAG_WITH_DOLLAR
cdef int64_t _ESCAPED, _OPENS, _CLOSES, _FLUSHES

@cython.final
cdef class Tokens:
    cdef public list blanks
    cdef public list units

@cython.final
cdef class Scanner:
    cdef public Grid spans
    cdef public object first_overlong
    cdef public int64_t dropped
    cdef int64_t _limit
    cdef uint8s_t _transitions
    cdef list _chunks
    cdef int64_t _length
    cdef int64_t _state
    cdef int64_t _start
    cdef int64_t _hash
    cdef bint _is_overlong

    @cython.locals(read=uint8s_t, byte=int64_t, following=int64_t)
    cpdef feed(self, bytes data)
    cpdef close(self)
    cpdef bytes text(self)
    cpdef int64_t start_of_blank(self, int64_t token) except? -2
    cpdef Tokens tokens(self, int64_t first, int64_t stop)
    cpdef Tokens take(self)
    cpdef drop(self, int64_t count)
    cdef _end(self, int64_t end, int64_t state, int64_t hashed)
    cdef _pass_on_overlong(self, int64_t end, int64_t state)
    cdef _add(self, int64_t start, int64_t end, int64_t hashed)
