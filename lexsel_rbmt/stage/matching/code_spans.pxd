cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport uint8s_t, piece
from lexsel_rbmt.stream.scanner cimport Scanner

cdef int64_t END, START, ABSENT, IN_CODE, _BACKTICK, _BACKSLASH

@cython.final
cdef class CodeSpans:
    cdef uint8s_t _may_be_sign
    cdef int64_t _unread
    cdef list _braces
    cdef int64_t _backtick
    cdef int64_t _elements
    cdef bint _is_fenced

    @cython.locals(data=uint8s_t)
    cpdef mark(self, Scanner scanner)
    cdef _read(self, Scanner scanner, int64_t token, bytes blank)
    cdef _close_all(self)

cdef bint _mark_from(int64_t opening, Scanner scanner, int64_t closing)
