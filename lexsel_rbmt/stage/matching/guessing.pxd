cimport cython

from lexsel_rbmt.model.entries cimport Entries

cpdef list analyses_of(str word, tuple tags, Entries entries)
cpdef double weight_of(analysis) except? -2
@cython.locals(own=double, rival=double)
cpdef bint is_clear(entry, list analyses)
cdef list _as_form(str word, Entries entries)
