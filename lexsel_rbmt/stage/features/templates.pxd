cimport cython
from libc.stdint cimport int64_t

cdef int64_t POS, TAGS, WORD, ABSENT, CASE, KEY, LABEL, MAX_SENTENCE, NOUN, VERB, PAIR_BITS

@cython.final
cdef class Lookup:
    cdef public int64_t offset
    cdef public int64_t word_class
    cdef public int64_t step
    cdef public int64_t column

@cython.final
cdef class Template:
    cdef public Lookup first
    cdef public Lookup second
    cdef public int64_t places
    cdef public int64_t sentences
    cdef public int64_t most

cpdef int64_t pair_value(int64_t first, int64_t second) except? -2
