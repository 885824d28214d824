"""Parses each distinct unit once, and numbers it, so that little is left to do for each token."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Final

from lexsel_rbmt.buffers import ABSENT, Cells, FloatArray, cells, piece, to_numpy
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.key_index import KeyIndex, hash_of
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN, Vocabularies, unknown_key
from lexsel_rbmt.stage.features.columns import (
    CAPITALISED,
    CASE,
    CONTEXT,
    COUNT,
    DEFAULT,
    EDGE,
    ENDS,
    FIRST,
    KEY,
    LABEL,
    LOWER,
    NO_END,
    PLACE,
    POS,
    RISK,
    RISK_ANYWHERE,
    RISK_IN_CODE,
    SENTENCE_END,
    TAGS,
    TARGET,
    UPPER,
    WORD_CLASS,
)
from lexsel_rbmt.stage.features.type_table import TypeTable
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stage.matching.verbatim import looks_like_name, may_be_copied
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stream.scanner import BREAK, NUL, Scanner
from lexsel_rbmt.stream.span_columns import END, HASH, START
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    ParsedUnit,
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

# About how much memory a type takes besides its text.
TYPE_BYTES: Final = 150
# The same for each candidate.
CANDIDATE_BYTES: Final = 160
# A stream's units are found again by their hashes, in a table of 2 to this power slots. That is
# about twice as many as there are types when the decider starts a new table.
SLOT_BITS: Final = 17
# A unit is looked for in this many slots. If others have them all, it takes the last one's place.
PROBED_SLOTS: Final = 8


def tag_names(tags: Sequence[str]) -> tuple[str, str]:
    """The part of speech and the whole tag sequence, as the vocabulary holds them."""
    return tag_text(tags[:1]), tag_text(tags)


def _case(lemma: str) -> int:
    lemma = lemma.lstrip("*")
    return LOWER if not lemma[:1].isupper() else UPPER if lemma[1:].isupper() else CAPITALISED


class UnitTypes:
    """A table of distinct units. A unit that is new to it is parsed, and gets the next number.

    With an open-vocabulary `phrase_table`, a unit's candidates are its word's entries there, and
    any that the stream offers are ignored. With `order`, a renamed candidate keeps its old label.
    With `offers`, units get the candidates of edits too. With `negation`, the candidates that
    reverse their word are marked for the vetoes.
    """

    vocabularies: Vocabularies
    phrase_table: Arrays | None
    table: TypeTable
    # Each type's unit as the stream has it.
    written: list[bytes]
    size_in_bytes: int
    # What the matcher and the scorers have worked out about these types, and forget with them.
    known: dict[object, Any]
    memos: dict[object, FloatArray]
    # The types of the units that `number` and `add` were given.
    _numbers: dict[bytes, int]
    # The same for the units that edits have settled, which get no more candidates.
    _settled: dict[bytes, int]
    # The types of a scanner's units, by their hashes. A token needs no object to be looked up here.
    _slots: Cells
    # For each candidate: its unit with none but itself, once that has been asked for.
    _chosen: list[bytes | None]
    # For each sequence of tags: its part of speech, its own id, its word class, and what it ends.
    _tags: dict[tuple[str, ...], tuple[int, int, int, int]]
    _order: Order | None
    _offers: Any
    _edited: KeyIndex | None
    _negation: Negation | None

    def __init__(
        self,
        vocabularies: Vocabularies,
        phrase_table: Arrays | None = None,
        order: Order | None = None,
        offers: Offers | None = None,
        negation: Negation | None = None,
    ) -> None:
        self.vocabularies, self.phrase_table = vocabularies, phrase_table
        self._order, self._offers, self._negation = order, offers, negation
        self._edited = offers.index if offers else None
        self.table, self.written, self.size_in_bytes = TypeTable(), [BREAK], 0
        self._numbers, self._slots = {BREAK: EDGE, NUL: EDGE}, cells(1 << SLOT_BITS)
        self._chosen, self._tags, self._settled = [], {}, {}
        self.known, self.memos = {}, {}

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
            if not self._is_written(numbers[index], text, start, end):
                numbers[index] = self._probe(spans.at(first + index, HASH), text, start, end)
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
        return split_unit(self.table.offered[candidate]) or []

    def chosen(self, candidate: int) -> bytes:
        """The unit of the candidate that has this row, with its rivals rejected."""
        unit: bytes | None = self._chosen[candidate]
        if unit is None:
            place = self.table.candidates.at(candidate, PLACE)
            unit = self._chosen[candidate] = keep_candidate(self.offered(candidate), place)
        return unit

    def _is_written(self, number: int, text: bytes, start: int, end: int) -> bool:
        """Whether this stretch of the text is that type's unit."""
        unit: bytes = self.written[number]
        return len(unit) == end - start and text.startswith(unit, start)

    def _probe(self, hashed: int, text: bytes, start: int, end: int) -> int:
        """The type of the unit in this stretch of the text, which may be a new one."""
        if end == start or not text[start]:
            return EDGE
        home, slot = hash_of(hashed, 64 - SLOT_BITS), 0
        for step in range(PROBED_SLOTS):
            slot = (home + step) & (len(self._slots) - 1)
            if self._slots[slot] == EDGE:
                break
            if self._is_written(self._slots[slot], text, start, end):
                return self._slots[slot]
        self._slots[slot] = self._parse(piece(text, start, end))
        return self._slots[slot]

    def _number(self, written: bytes) -> int:
        if written not in self._numbers:
            self._numbers[written] = self._parse(written)
        return self._numbers[written]

    def _parse(self, written: bytes) -> int:
        """Add a type for this unit, and return its number."""
        offered = parse_unit(written)
        parsed = self._offers.extended(offered) if self._may_have_offers(offered) else offered
        number = self._append(written, parsed, parsed is offered and len(parsed.texts) == 2)
        if self.table.types.at(number, COUNT) and self.phrase_table is None:
            self._mark_default(number, len(offered.texts) - 1)
            self._mark_risks(number, offered, parsed)
        return number

    def _may_have_offers(self, unit: ParsedUnit) -> bool:
        """Most words have no edit at all, and the table's index is the quickest to say so."""
        if self._edited is None:
            return self._offers is not None
        lemma, tags = unit.readings[0]
        return self._edited.first(self.vocabularies.words.key(word_of(lemma, tags))) != ABSENT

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
            self._add_candidates(parsed, word)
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

    def _add_candidates(self, parsed: ParsedUnit, word: int) -> None:
        readings = parsed.readings[1:]
        names = labels(readings)
        candidates, first, ids = self.table.candidates, self.table.candidates.size, []
        for name in dict.fromkeys(names):
            place: int = names.index(name)
            reading, label = readings[place], self.vocabularies.labels.id(name)
            target = label if (bare := reading.word) == name else self.vocabularies.labels.id(bare)
            self.table.add_candidate(label, label or unknown_key(name), target, place)
            ids.append(label)
        if self._order is not None and (renamed := self._order.renamed(word, ids)):
            candidates.put(first, LABEL, renamed)
            candidates.put(first, TARGET, renamed)
        offered = f"^{'/'.join(parsed.texts)}$".encode()
        self.table.offered += [offered] * len(ids)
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
        """Mark the candidates that a veto may stop, so that the others need not be judged."""
        source, candidates = offered.readings[0], self.table.candidates
        default = 1 + self.table.types.at(number, DEFAULT)
        is_passed_through = not source.tags or may_be_copied(source, offered.readings[default])
        may_be_name = is_passed_through and looks_like_name(source)
        for row in range(self.table.types.at(number, FIRST), candidates.size):
            place = candidates.at(row, PLACE) + 1
            text = parsed.texts[place]
            if text == offered.texts[default]:
                continue
            if may_be_name or (
                self._negation is not None
                and self._negation.reverses(
                    source, parsed.readings[default], parsed.readings[place]
                )
            ):
                candidates.put(row, RISK, RISK_ANYWHERE)
            elif is_passed_through or text not in offered.texts:
                candidates.put(row, RISK, RISK_IN_CODE)
