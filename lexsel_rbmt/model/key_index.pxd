cimport cython
from libc.stdint cimport int64_t, uint64_t

from lexsel_rbmt.buffers cimport Column, int64s_t, ints_t, uint16s_t, uint32s_t, ints

cdef int64_t ABSENT
cdef uint64_t _MULTIPLIER, _ALL_BITS

@cython.final
cdef class KeyIndex:
    cdef int64s_t _keys
    cdef uint32s_t _buckets
    cdef uint16s_t _filters
    cdef int64_t _shift

    cpdef int64_t first(self, int64_t key) except? -2
    cpdef int64_t sift(self, ints_t keys, int64_t count) except? -2
    cpdef int64_t after(self, int64_t key, int64_t row) except? -2
    cpdef int64_t find_all(self, int64s_t keys, ints_t queries, ints_t rows) except? -2
    @cython.locals(end=int64_t)
    cdef int64_t _search(self, int64_t key, int64_t start, int64_t bucket) except? -2

@cython.final
cdef class Values:
    cdef KeyIndex _index
    cdef Column _column

    cpdef double get(self, int64_t key, double default) except? -2

cpdef int64_t hash_shift(int64_t buckets) except? -2
@cython.locals(product=uint64_t)
cpdef int64_t hash_of(int64_t key, int64_t shift) except? -2
cpdef int64_t longer_key(int64_t key, int64_t word) except? -2
@cython.locals(sorted_keys=ints_t, order=ints_t, filters=ints_t, ends=ints_t)
cpdef index_arrays(int64s_t keys)
