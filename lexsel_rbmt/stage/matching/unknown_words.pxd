cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.model.entries cimport Entries
from lexsel_rbmt.stage.matching.guessing cimport analyses_of, is_clear, weight_of
from lexsel_rbmt.stage.scorers.corrections cimport Corrections
from lexsel_rbmt.stage.window cimport Window
from lexsel_rbmt.stream.units cimport parse_unit

cdef int64_t BOUNDARY, CASE, CLOSED, COUNT, KEY, LOWER, POS, WORD_CLASS, OBJECT_BYTES
cdef int64_t TRANSLATED, NOT_IN_ANALYSER, NOT_IN_BIDIX

@cython.final
cdef class Option:
    cdef public object analysis
    cdef public double weight
    cdef public dict left
    cdef public dict right
    cdef public bytes unit

@cython.final
cdef class Untranslated:
    cdef public str text
    cdef public str lemma
    cdef public tuple tags
    cdef public list options

@cython.final
cdef class UnknownWords:
    cdef Entries _entries
    cdef dict _source_tags
    cdef object _bans
    cdef object _vetoes
    cdef Corrections _corrections
    cdef bint _may_join
    cdef bint _leaves_notes
    cdef bytearray _kinds
    cdef dict _known
    cdef dict _notes
    cdef dict _tags

    @cython.locals(window=Window, units=list, kind=int64_t, position=int64_t, decided=bytes)
    cpdef translate(self, decisions, int64_t start, int64_t end, set finished)
    cdef _follow(self, Window window)
    cdef tuple _learned(self, Window window, bytes decided)
    @cython.locals(word=Untranslated, start=int64_t, end=int64_t, is_capitalised=bint)
    cdef Option _best(self, Window window, int64_t position, int64_t kind)
    @cython.locals(word=Untranslated, option=Option)
    cdef Untranslated _untranslated(self, Window window, int64_t position)
    @cython.locals(each=Option, written=str)
    cdef bytes _unit(self, Untranslated word, Option best)
    cdef str _target_tags(self, entry, tuple tags)
    cdef str _note(self, entry)
    @cython.locals(first=int64_t, last=int64_t)
    cdef bint _is_in_foreign_phrase(
        self, Window window, int64_t position, int64_t start, int64_t end
    )

@cython.locals(last=int64_t)
cdef int64_t _kind_of(bytes unit) except? -2
@cython.locals(unit=bytes)
cdef bint _is_word(Window window, int64_t position)
@cython.locals(best=Option, option=Option, most=double, weight=double)
cdef Option _likeliest(list options, left, right)
