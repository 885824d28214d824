cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport piece
from lexsel_rbmt.stage.decider cimport Decider, Decisions
from lexsel_rbmt.stage.features.sentences cimport last_up_to
from lexsel_rbmt.stream.scanner cimport Scanner

cdef int64_t END, START, MAX_SPAN

@cython.final
cdef class Filter:
    cdef Decider _decider
    cdef object _trace
    cdef object _mismatch
    cdef int64_t _sentences_before
    cdef int64_t _sentences_after
    cdef Scanner _scanner
    cdef int64_t _context
    cdef int64_t _unwritten

    cpdef bytes feed(self, bytes data)
    cpdef bytes close(self)
    cdef bytes _write_ready(self)
    @cython.locals(size=int64_t)
    cdef bytes _output(self, Decisions decisions, int64_t start, int64_t end)
