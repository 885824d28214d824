"""Parses each distinct unit once, and numbers it, so that little is left to do for each token."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final, final

from lexsel_rbmt.buffers import Cells, cells, piece, to_numpy
from lexsel_rbmt.model.faults import fault_hashes, word_hash
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.key_index import hash_of
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN, Vocabularies, unknown_key
from lexsel_rbmt.stage.features.type_table import (
    CASE,
    CONTEXT,
    COUNT,
    DEFAULT,
    EDGE,
    ENDS,
    ENTRY,
    FIRST,
    FORM,
    KEY,
    LABEL,
    NO_END,
    PLACE,
    POS,
    RISK,
    RISK_ANYWHERE,
    RISK_IN_CODE,
    RISK_TO_NEGATION,
    SENTENCE_END,
    TAGS,
    TARGET,
    WORD_CLASS,
    TypeTable,
)
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.offers import Extension
from lexsel_rbmt.stage.matching.verbatim import looks_like_name, may_be_copied
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stream.scanner import BREAK, END, HASH, NUL, START, Scanner
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    ParsedUnit,
    entry_of,
    form_of,
    keep_candidate,
    labels,
    parse_unit,
    split_unit,
    tag_text,
    word_of,
)
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

if TYPE_CHECKING:
    from lexsel_rbmt.arrays import Array
    from lexsel_rbmt.stage.features.type_columns import CandidateColumns, TypeColumns

# The values of the `case` feature. The edge of a sentence has 1.
LOWER: Final = 2
CAPITALISED: Final = 3
UPPER: Final = 4
# About how much memory a type takes besides its text.
TYPE_BYTES: Final = 220
# The same for each candidate.
CANDIDATE_BYTES: Final = 160
# A unit's hash leads to one of 2 to this power slots, which may have its type.
SLOT_BITS: Final = 16


def tag_names(tags: Sequence[str]) -> tuple[str, str]:
    """The part of speech and the whole tag sequence, as the vocabulary holds them."""
    return tag_text(tags[:1]), tag_text(tags)


def _case(lemma: str) -> int:
    lemma = lemma.lstrip("*")
    return LOWER if not lemma[:1].isupper() else UPPER if lemma[1:].isupper() else CAPITALISED


@final
class UnitTypes:
    """A table of distinct units. A unit that is new to it is parsed, and gets the next number.

    With an open-vocabulary `phrase_table`, a unit's candidates are its word's entries there, and
    any that the stream offers are ignored. With `order`, a renamed candidate keeps its old label.
    With `extension`, units get learned candidates too. With `negation`, the candidates that reverse
    their word are marked.
    """

    vocabularies: Vocabularies
    phrase_table: Arrays | None
    table: TypeTable
    # Each type's unit as the stream has it.
    written: list[bytes]
    size_in_bytes: int
    # What `PhraseFinder` has found that sequences of these types become.
    fits: dict[object, Any]
    _numbers: dict[bytes, int]
    # The same for the units that phrases have decided, which get no more candidates.
    _settled: dict[bytes, int]
    # The last type that was met with each hash. Most tokens then need no object to look them up.
    _slots: Cells
    # For each candidate: its unit with all the learned candidates, and with none but itself.
    _offered: list[bytes]
    _chosen: list[bytes | None]
    # For each sequence of tags: its part of speech, its own id, its word class, and what it ends.
    _tags: dict[tuple[str, ...], tuple[int, int, int, int]]
    _order: Order | None
    _extension: Extension | None
    _negation: Negation | None

    def __init__(
        self,
        vocabularies: Vocabularies,
        phrase_table: Arrays | None = None,
        order: Order | None = None,
        extension: Extension | None = None,
        negation: Negation | None = None,
    ) -> None:
        self.vocabularies, self.phrase_table = vocabularies, phrase_table
        self._order, self._extension, self._negation = order, extension, negation
        self.table, self.written, self.size_in_bytes = TypeTable(), [BREAK], 0
        self._numbers, self._slots = {BREAK: EDGE, NUL: EDGE}, cells(1 << SLOT_BITS)
        self._offered, self._chosen, self._tags = [], [], {}
        self.fits, self._settled = {}, {}

    @property
    def columns(self) -> "TypeColumns":
        from lexsel_rbmt.stage.features.type_columns import TypeColumns

        return TypeColumns(*self.table.types.columns())

    @property
    def candidates(self) -> "CandidateColumns":
        from lexsel_rbmt.stage.features.type_columns import CandidateColumns

        return CandidateColumns(*self.table.candidates.columns())

    def number(self, units: Sequence[bytes]) -> "Array":
        """The number of each unit's type."""
        numbers: Array = to_numpy([self._number(unit) for unit in units], "i4")
        return numbers

    def number_scanned(self, scanner: Scanner, first: int) -> Any:
        """The same for a scanner's units from this one on, as `Int32s`."""
        spans, text = scanner.spans, scanner.text()
        found = cells(spans.size - first)
        numbers: Cells = found
        # Apart from the loop below, these reads of memory can all be under way at once.
        for index in range(len(numbers)):
            numbers[index] = self._slots[hash_of(spans.at(first + index, HASH), 64 - SLOT_BITS)]
        for index in range(len(numbers)):
            start, end = spans.at(first + index, START), spans.at(first + index, END)
            unit: bytes = self.written[numbers[index]]
            if len(unit) != end - start or not text.startswith(unit, start):
                numbers[index] = self._number(piece(text, start, end))
                self._slots[hash_of(spans.at(first + index, HASH), 64 - SLOT_BITS)] = numbers[index]
        return found

    def add(self, unit: bytes, parsed: ParsedUnit) -> int:
        """Number a new unit that has been parsed already, and extended if it is to be."""
        number = self._numbers[unit] = self._append(unit, parsed, len(parsed.texts) == 2)
        return number

    def settled(self, unit: bytes) -> int:
        """The number of a unit whose one candidate is to stay."""
        if unit not in self._settled:
            self._settled[unit] = self._append(unit, parse_unit(unit), True)
        return self._settled[unit]

    def offered(self, candidate: int) -> list[str]:
        """The source and all the candidates of this candidate's unit, as they are written."""
        return split_unit(self._offered[candidate]) or []

    def chosen(self, candidate: int) -> bytes:
        """The unit of the candidate that has this row, with its rivals rejected."""
        unit: bytes | None = self._chosen[candidate]
        if unit is None:
            place = self.table.candidates.at(candidate, PLACE)
            unit = self._chosen[candidate] = keep_candidate(self.offered(candidate), place)
        return unit

    def _number(self, written: bytes) -> int:
        known = self._numbers.get(written)
        if known is not None:
            return known
        offered = parse_unit(written)
        parsed = offered if self._extension is None else self._extension.extended(offered)
        number = self._append(written, parsed, parsed is offered and len(parsed.texts) == 2)
        self._numbers[written] = number
        if self.table.types.at(number, COUNT) and self.phrase_table is None:
            self._mark_default(number, len(offered.texts) - 1)
            self._mark_risks(number, offered, parsed)
            self._mark_reversals(number, parsed)
        return number

    def _append(self, written: bytes, parsed: ParsedUnit, is_settled: bool) -> int:
        """A unit is settled if it came with one candidate, which is to stay."""
        lemma, tags = parsed.readings[0]
        word_class: int
        ends: int
        pos, tags_id, word_class, ends = self._tags.get(tags) or self._learn_tags(tags, written)
        name, types = word_of(lemma, tags), self.table.types
        word = self.vocabularies.words.id(name)
        number = self.table.add_type(
            word, BOUNDARY if ends != NO_END else word or unknown_key(name)
        )
        types.put(number, POS, pos)
        types.put(number, TAGS, tags_id)
        types.put(number, WORD_CLASS, word_class)
        types.put(number, ENDS, ends)
        types.put(number, CASE, _case(lemma))
        types.put(number, LABEL, UNKNOWN)
        if self.phrase_table is not None:
            self._add_entries(number, word, self.phrase_table)
        elif is_settled:
            types.put(number, LABEL, self.vocabularies.labels.id(parsed.readings[1].word))
        elif 1 < len(parsed.texts) <= MAX_CANDIDATES + 1:
            self._add_candidates(parsed, word, name)
        if word_class != CLOSED and (word != UNKNOWN or types.at(number, LABEL) != UNKNOWN):
            types.put(number, CONTEXT, word)
        self.size_in_bytes += len(written) + TYPE_BYTES
        self.written.append(written)
        return number

    def _learn_tags(self, tags: tuple[str, ...], written: bytes) -> tuple[int, int, int, int]:
        pos, whole = [self.vocabularies.tags.id(each) for each in tag_names(tags)]
        self._tags[tags] = pos, whole, class_of(tags), SENTENCE_END if "sent" in tags else NO_END
        self.size_in_bytes += len(written) + TYPE_BYTES
        return self._tags[tags]

    def _add_entries(self, number: int, word: int, table: Mapping[str, Any]) -> None:
        rows = slice(*table["offsets"][word : word + 2])
        entries, targets = table["labels"][rows].tolist(), table["targets"][rows].tolist()
        if len(entries) == 1:
            self.table.types.put(number, LABEL, entries[0])
            return
        for place in range(len(entries)):
            self.table.add_candidate(entries[place], entries[place], targets[place], place)

    def _add_candidates(self, parsed: ParsedUnit, word: int, word_name: str) -> None:
        source, *readings = parsed.readings
        names, source_hash = labels(readings), word_hash(word_name)
        candidates, first, ids = self.table.candidates, self.table.candidates.size, []
        for name in dict.fromkeys(names):
            place: int = names.index(name)
            reading, label = readings[place], self.vocabularies.labels.id(name)
            target = label if (bare := reading.word) == name else self.vocabularies.labels.id(bare)
            row = self.table.add_candidate(label, label or unknown_key(name), target, place)
            entry, form = fault_hashes(source_hash, entry_of(source, reading), form_of(reading))
            candidates.put(row, ENTRY, entry)
            candidates.put(row, FORM, form)
            ids.append(label)
        if self._order is not None and (renamed := self._order.renamed(word, ids)):
            candidates.put(first, LABEL, renamed)
            candidates.put(first, TARGET, renamed)
        offered = f"^{'/'.join(parsed.texts)}$".encode()
        self._offered += [offered] * len(ids)
        self._chosen += [None] * len(ids)
        # Each candidate may come to hold a copy of the source.
        self.size_in_bytes += 2 * len(offered) + len(ids) * (len(parsed.texts[0]) + CANDIDATE_BYTES)

    def _mark_default(self, number: int, offered: int) -> None:
        """It is among the first `offered` candidates, which are not learned ones."""
        order, types, candidates = self._order, self.table.types, self.table.candidates
        if order is None:
            return
        for row in range(types.at(number, FIRST) + 1, candidates.size):
            place, label = candidates.at(row, PLACE), candidates.at(row, KEY)
            if place < offered and order.rules_choose(types.at(number, KEY), label):
                types.put(number, DEFAULT, place)

    def _mark_risks(self, number: int, offered: ParsedUnit, parsed: ParsedUnit) -> None:
        """Mark the candidates that would replace a word which the pair may pass through."""
        source, candidates = offered.readings[0], self.table.candidates
        default = 1 + self.table.types.at(number, DEFAULT)
        if source.tags and not may_be_copied(source, offered.readings[default]):
            return
        risk = RISK_ANYWHERE if not source.tags or looks_like_name(source) else RISK_IN_CODE
        for row in range(self.table.types.at(number, FIRST), candidates.size):
            if parsed.texts[candidates.at(row, PLACE) + 1] != offered.texts[default]:
                candidates.put(row, RISK, risk)

    def _mark_reversals(self, number: int, parsed: ParsedUnit) -> None:
        negation, types, candidates = self._negation, self.table.types, self.table.candidates
        if negation is None:
            return
        source, default = parsed.readings[0], parsed.readings[1 + types.at(number, DEFAULT)]
        for row in range(types.at(number, FIRST), candidates.size):
            if negation.reverses(source, default, parsed.readings[1 + candidates.at(row, PLACE)]):
                candidates.put(row, RISK, RISK_TO_NEGATION)
