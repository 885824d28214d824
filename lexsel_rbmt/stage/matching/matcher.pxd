cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport uint8s_t, ints
from lexsel_rbmt.model.key_index cimport KeyIndex, longer_key
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.scorers.corrections cimport Corrections
from lexsel_rbmt.stage.scorers.cues cimport has_cue
from lexsel_rbmt.stage.window cimport Window

cdef int64_t ABSENT, KEY_WORDS, MAX_GAP, BOUNDARY, KEY, WORD_CLASS, VERB, REWRITE_BYTES, ROW_BYTES

@cython.final
cdef class Rewrite:
    cdef public object edit
    cdef public list offsets
    cdef public list types
    cdef public object rank
    cdef public int64_t hidden_noun
    cdef public object merged
    cdef public bint is_ordinary
    cdef public bint is_corrected
    cdef public bint joins
    cdef public object cues

@cython.final
cdef class Matcher:
    cdef object _table
    cdef KeyIndex _index
    cdef uint8s_t _forces
    cdef int64_t _settling
    cdef bint _has_terms
    cdef object _vetoes
    cdef Corrections _corrections
    cdef bint _may_join
    cdef double _min_confidence

    @cython.locals(found=list)
    cpdef list settle(self, Window window)
    cdef _find(self, Window window, int64_t first, int64_t end, list found)
    @cython.locals(size=int64_t, rewrites=dict)
    cdef _add(
        self, Window window, int64_t key, int64_t first, int64_t last, int64_t end, list found
    )
    @cython.locals(rewrite=Rewrite)
    cdef Rewrite _rewrite(self, Window window, edit, numbers)
    @cython.locals(taken=dict, rewrite=Rewrite, first=int64_t, position=int64_t)
    cdef _take_best(self, Window window, list found, int64_t start, list settled)
    @cython.locals(last=int64_t)
    cdef bint _passes(self, Window window, Rewrite rewrite, int64_t first, int64_t start)
    cdef bint _is_overruled(self, Window window, Rewrite rewrite, int64_t first)

cdef bint _is_free(Rewrite rewrite, int64_t first, dict taken)
