cimport cython
from libc.stdint cimport int64_t

ctypedef const unsigned char[::1] uint8s_t
ctypedef const signed char[::1] int8s_t
ctypedef const unsigned short[::1] uint16s_t
ctypedef const unsigned int[::1] uint32s_t
ctypedef const int[::1] int32s_t
ctypedef const int64_t[::1] int64s_t
ctypedef const float[::1] float32s_t
ctypedef const double[::1] float64s_t
ctypedef int64_t[::1] ints_t
ctypedef double[::1] floats_t
ctypedef int[::1] cells_t

cdef int64_t _HALF, _SINGLE, _INT8, _UINT8, _INT32, _UINT32, _DOUBLE

@cython.final
cdef class FloatArray:
    cdef public floats_t values

@cython.final
cdef class Grid:
    cdef public cells_t cells
    cdef public int64_t size
    cdef public int64_t width
    cdef object _array

    cpdef int64_t add_row(self) except? -2
    cpdef int64_t at(self, int64_t row, int64_t column) except? -2
    cpdef put(self, int64_t row, int64_t column, int64_t value)

@cython.final
cdef class Column:
    cdef public int64_t size
    cdef int64_t _kind
    cdef uint16s_t _halves
    cdef float64s_t _half_scales
    cdef float32s_t _singles
    cdef int8s_t _int8s
    cdef uint8s_t _uint8s
    cdef int32s_t _int32s
    cdef uint32s_t _uint32s
    cdef float64s_t _doubles

    @cython.locals(bits=int64_t)
    cpdef double at(self, int64_t index) except? -2
    cpdef int64_t whole_at(self, int64_t index) except? -2
    cpdef double dot(self, int64_t start, floats_t vector) except? -2
    cpdef bint is_within(self, double low, double high)
    cpdef bint rises_by(self, double most)

cpdef ints(int64_t size)
cpdef floats(int64_t size)
cpdef cells(int64_t size)
@cython.locals(chars=cython.p_const_char)
cpdef bytes piece(bytes data, int64_t start, int64_t end)
