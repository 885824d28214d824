cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport floats_t, ints_t
from lexsel_rbmt.stage.features.cursor cimport Cursor
from lexsel_rbmt.stage.matching.code_spans cimport CodeSpans
from lexsel_rbmt.stage.matching.matcher cimport Rewrite, Matcher
from lexsel_rbmt.stage.matching.unknown_words cimport UnknownWords
from lexsel_rbmt.stage.scorers.order cimport Order
from lexsel_rbmt.stage.search.scored_units cimport ScoredUnits
from lexsel_rbmt.stage.unit_types cimport UnitTypes
from lexsel_rbmt.stage.window cimport Window
from lexsel_rbmt.stream.scanner cimport Scanner
from lexsel_rbmt.stream.units cimport parse_unit

cdef int64_t ABSENT, DEFAULT, PLACE, RISK, RISK_IN_CODE

@cython.final
cdef class Decisions:
    cdef public Window window
    cdef public list units
    cdef public list matches
    cdef public dict joined
    cdef public dict marks
    cdef public dict entries
    cdef public dict choices

@cython.final
cdef class Decider:
    cdef object _decoder
    cdef double _min_confidence
    cdef Order _guard_before_rules
    cdef Matcher _matcher
    cdef UnknownWords _unknown_words
    cdef CodeSpans _code_spans
    cdef UnitTypes _types
    cdef bint _keeps_reasons
    cdef bint _leaves_notes
    cdef bint _has_additions
    cdef list _unfinished

    cpdef Window read(self, Scanner scanner, int64_t first)
    cpdef Decisions decide(self, Window window, int64_t start, int64_t end)
    @cython.locals(rewrite=Rewrite, first=int64_t, position=int64_t, unit=bytes)
    cdef _write_matches(self, Decisions decisions, list matches, int64_t start, int64_t end)
    cdef ScoredUnits _scored(self, Window window, positions)
    @cython.locals(choices=ints_t, shares=floats_t)
    cdef _choose(self, Decisions decisions, ScoredUnits scored)
    cdef _write_choice(self, Decisions decisions, Cursor cursor, int64_t candidate)
    cdef _ask_vetoes(self, Decisions decisions, Cursor cursor, bytes chosen)
