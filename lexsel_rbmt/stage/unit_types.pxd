cimport cython
from libc.stdint cimport int64_t

from lexsel_rbmt.buffers cimport cells_t, FloatArray, cells, piece
from lexsel_rbmt.model.key_index cimport KeyIndex, hash_of
from lexsel_rbmt.model.vocabulary cimport Vocabularies, unknown_key
from lexsel_rbmt.stage.features.type_table cimport TypeTable
from lexsel_rbmt.stage.scorers.order cimport Order
from lexsel_rbmt.stream.scanner cimport Scanner
from lexsel_rbmt.stream.units cimport parse_unit, word_of

cdef int64_t EDGE, END, POS, START, TAGS, TARGET, BOUNDARY, UNKNOWN, CASE, CONTEXT, COUNT, DEFAULT
cdef int64_t ENDS, FIRST, KEY, LABEL, NO_END
cdef int64_t PLACE, RISK, RISK_ANYWHERE, RISK_IN_CODE, SENTENCE_END, WORD_CLASS, HASH, CLOSED
cdef int64_t LOWER, CAPITALISED, UPPER, TYPE_BYTES, CANDIDATE_BYTES, SLOT_BITS, PROBED_SLOTS, ABSENT

@cython.final
cdef class UnitTypes:
    cdef public Vocabularies vocabularies
    cdef public object phrase_table
    cdef public TypeTable table
    cdef public list written
    cdef public int64_t size_in_bytes
    cdef public dict known
    cdef public dict memos
    cdef dict _numbers
    cdef dict _settled
    cdef cells_t _slots
    cdef list _chosen
    cdef dict _tags
    cdef Order _order
    cdef object _offers
    cdef KeyIndex _edited
    cdef object _negation

    cpdef number(self, units)
    @cython.locals(numbers=cells_t)
    cpdef number_scanned(self, Scanner scanner, int64_t first)
    cpdef int64_t add(self, bytes unit, parsed) except? -2
    cpdef int64_t settled(self, bytes unit) except? -2
    cpdef list offered(self, int64_t candidate)
    @cython.locals(unit=bytes)
    cpdef bytes chosen(self, int64_t candidate)
    @cython.locals(unit=bytes)
    cdef bint _is_written(self, int64_t number, bytes text, int64_t start, int64_t end)
    @cython.locals(slot=int64_t)
    cdef int64_t _probe(self, int64_t hashed, bytes text, int64_t start, int64_t end) except? -2
    cdef int64_t _number(self, bytes written) except? -2
    cdef int64_t _parse(self, bytes written) except? -2
    cdef bint _may_have_offers(self, unit)
    @cython.locals(word_class=int64_t, ends=int64_t)
    cdef int64_t _append(self, bytes written, parsed, bint is_settled) except? -2
    @cython.locals(place=int64_t)
    cdef _add_candidates(self, parsed, int64_t word)
    cdef _mark_default(self, int64_t number, int64_t offered)
    cdef _mark_risks(self, int64_t number, offered, parsed)

cdef int64_t _case(lemma) except? -2
