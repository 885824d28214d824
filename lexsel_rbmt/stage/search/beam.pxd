cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport ints_t

@cython.final
cdef class Hypothesis:
    cdef public double score
    cdef public int64_t last
    cdef public int64_t second_last
    cdef public Hypothesis parent

@cython.final
cdef class Beam:
    cdef public list hypotheses
    cdef int64_t _width

    cpdef start(self, int64_t last, int64_t second_last)
    cpdef list take(self)
    @cython.locals(other=Hypothesis)
    cpdef offer(self, Hypothesis parent, int64_t candidate, double score)
    @cython.locals(best=Hypothesis)
    cpdef finish(self, ints_t choices, int64_t end)

@cython.locals(made=Hypothesis)
cdef Hypothesis _hypothesis(double score, int64_t last, int64_t second_last, Hypothesis parent)
