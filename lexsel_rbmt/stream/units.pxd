cimport cython

cdef unsigned char _CARET, _DOLLAR, _LESS_THAN

cpdef str word_of(str lemma, tuple tags)
@cython.locals(fields=list, first=str)
cpdef list split_unit(bytes unit)
@cython.locals(text=str)
cpdef list split_fields(bytes unit)
@cython.locals(byte=cython.uchar, is_in_tag=bint, last=Py_ssize_t)
cdef bint _is_plain(bytes unit)
@cython.locals(lemma=str, rest=str)
cpdef parse_reading(str text)
cpdef str plain_lemma(str lemma)
cpdef parse_unit(bytes unit)
