"""Parses each distinct unit once, so that all the work per token can be done in numpy."""

import re
from array import array
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import chain, count, repeat
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array
from lexsel_rbmt.composing import composed
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN, Vocabularies, unknown_key
from lexsel_rbmt.scorers.faults import fault_hashes, word_hash
from lexsel_rbmt.scorers.order import Order
from lexsel_rbmt.selection.extension import Extension
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    WORD_SEPARATOR,
    ParsedUnit,
    entry_of,
    form_of,
    keep_candidate,
    labels,
    lemma_of,
    parse_reading,
    parse_unit,
    split_unit,
    split_word,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

LOWER, CAPITALISED, UPPER = range(2, 5)
NO_END, SENTENCE_END, PASSAGE_END = range(3)
# The type that stands for whatever lies out of a unit's reach.
EDGE = 0
_LEMMA, _TAG = rb"([^<>\\/$#]*+)", rb"<[^<>\\/$]++>"
_PLAIN = re.compile(rb"\^%s((%s|)(?:%s)*+)/%s(%s|)(?:%s)*+\$" % ((_LEMMA, _TAG, _TAG) * 2))
# About what scorers keep for a type that comes in a short text, and for each of its candidates.
FACTS_BYTES, CANDIDATE_FACTS_BYTES = 1200, 300


class Columns(NamedTuple):
    """One array per property, indexed by type."""

    word: Array
    # As `word`, but unknown words differ too, and a full stop is the sentence's edge.
    key: Array
    pos: Array
    tags: Array
    word_class: Array
    end: Array
    case: Array
    # The label of an unambiguous unit; ABSENT for an ambiguous one.
    label: Array
    # An ambiguous unit's range in the candidate arrays; other units have a count of 0.
    first: Array
    count: Array  # type: ignore[assignment]


class Candidates(NamedTuple):
    """The candidates of the ambiguous types. Of several with one label, only the first is here."""

    label: Array
    key: Array
    target: Array
    # Its place among the unit's candidates as written.
    place: Array
    # By which a fault is known.
    entry: Array
    form: Array


_END = Columns._fields.index("end")
_PLACE = Candidates._fields.index("place")


def tag_names(tags: Sequence[str]) -> tuple[str, str]:
    """The part of speech and the whole tag sequence, as the vocabulary holds them."""
    return tag_text(tags[:1]), tag_text(tags)


def _describe_tags(vocabularies: Vocabularies, tags: tuple[str, ...]) -> tuple[int, int, int, int]:
    pos, sequence = map(vocabularies.tags.id, tag_names(tags))
    return pos, sequence, class_of(tags), SENTENCE_END if "sent" in tags else NO_END


def _case(lemma: str) -> int:
    lemma = lemma.lstrip("*")
    return LOWER if not lemma[:1].isupper() else UPPER if lemma[1:].isupper() else CAPITALISED


class _Rows:
    """A matrix that grows by rows. Python reads it by rows, and numpy by columns."""

    def __init__(self, width: int) -> None:
        self.flat = array("i")
        self._width = width
        self._matrix = np.empty((width, 256), np.int32)
        self._size = 0

    def row(self, number: int) -> Sequence[int]:
        return self.flat[number * self._width : (number + 1) * self._width]

    def columns(self) -> Array:
        end = len(self.flat) // self._width
        if end > self._matrix.shape[1]:
            self._matrix = np.concatenate([self._matrix, np.empty((self._width, end), np.int32)], 1)
        new = np.array(self.flat[self._size * self._width :], np.int32)
        self._matrix[:, self._size : end] = new.reshape(-1, self._width).T
        self._size = end
        return self._matrix[:, :end]


class Chosen(dict[int, bytes]):
    """Per candidate: its unit with all the others rejected. Each is made when first asked for."""

    def __init__(self, candidates: _Rows) -> None:
        self._candidates = candidates
        # Per candidate: its unit's source and candidates, as written.
        self.readings: list[Sequence[str]] = []

    def __missing__(self, row: int) -> bytes:
        readings, place = self.readings[row], self._candidates.row(row)[_PLACE]
        self[row] = keep_candidate(readings, place) if readings else b""
        return self[row]


class UnitTypes(dict[bytes, int]):
    """Numbers units by their bytes. Looking up a new one parses it.

    With an open-vocabulary `phrase_table`, a unit's candidates are its word's entries there, and
    any that the stream offers are ignored. With `order`, a renamed candidate keeps its old label.
    With `extension`, units get learned candidates too.
    """

    def __init__(
        self,
        vocabularies: Vocabularies,
        phrase_table: Arrays | None = None,
        order: Order | None = None,
        extension: Extension | None = None,
    ) -> None:
        super().__init__({BREAK: EDGE, NUL: EDGE})
        self._order, self._extension = order, extension
        self.phrase_table = phrase_table
        self.vocabularies = vocabularies
        self.size_in_bytes = 0
        # Per type: the unit.
        self._units = [b""]
        self._types = _Rows(len(Columns._fields))
        self._candidates = _Rows(len(Candidates._fields))
        self.chosen = Chosen(self._candidates)
        self._types.flat.extend(
            (BOUNDARY, BOUNDARY, BOUNDARY, BOUNDARY, CLOSED, PASSAGE_END, BOUNDARY, BOUNDARY, 0, 0)
        )
        # These must not refer to the table, which is freed by its count of references alone.
        self._tag_columns = describe = lru_cache(1024)(partial(_describe_tags, vocabularies))
        self._plain_tags = lru_cache(1024)(lambda text: describe(parse_reading(text).tags))
        self.row, self.candidate_row = self._types.row, self._candidates.row
        self._facts: dict[int, dict[str, Any]] = {}
        self._refresh()

    def facts(self, number: int) -> dict[str, Any]:
        """A place for what scorers work out once for an ambiguous type."""
        if number not in self._facts:
            self._facts[number] = {}
            self.size_in_bytes += FACTS_BYTES + CANDIDATE_FACTS_BYTES * self.row(number)[-1]
        return self._facts[number]

    def number(self, units: Sequence[bytes]) -> Array:
        """The type of each unit. `columns` and `candidates` then cover them all."""
        types = np.fromiter(map(self.__getitem__, units), np.int32, len(units))
        if len(self._units) > len(self.columns.word):
            self._refresh()
        return types

    def ends_sentence(self, number: int) -> bool:
        return self.row(number)[_END] != NO_END

    def lemma(self, number: int) -> str:
        return lemma_of(self._units[number])

    def candidate_lemma(self, row: int) -> str:
        if self.phrase_table is None:
            readings = [parse_reading((split_unit(self.chosen[row]) or [""])[-1])]
        else:
            label = self.vocabularies.labels.string(int(self.candidates.label[row]))
            readings = list(map(split_word, label.split(WORD_SEPARATOR)))
        return " ".join(reading.lemma.casefold().lstrip("*@") for reading in readings)

    def _refresh(self) -> None:
        self.columns = Columns(*self._types.columns())
        self.candidates = Candidates(*self._candidates.columns())

    def add(self, unit: bytes, parsed: ParsedUnit) -> int:
        """Number a new unit that has been parsed already, and extended if it is to be."""
        return self._append(unit, self._parsed_row(parsed, len(parsed.texts) == 2))

    def __missing__(self, unit: bytes) -> int:
        if row := self._plain_row(unit):
            return self._append(unit, row)
        offered = parse_unit(unit)
        parsed = self._extension.extended(offered) if self._extension else offered
        is_settled = len(parsed.texts) == 2 and parsed.texts == offered.texts
        return self._append(unit, self._parsed_row(parsed, is_settled))

    def _append(self, unit: bytes, row: tuple[int, ...]) -> int:
        self._types.flat.extend(row)
        # 150 bytes is about what Python and numpy spend on each entry.
        self.size_in_bytes += len(unit) + 150
        self._units.append(unit)
        # BREAK and NUL share one type.
        number = self[unit] = len(self) - 1
        return number

    def _plain_row(self, unit: bytes) -> tuple[int, ...] | None:
        """A shortcut to `_parsed_row` for most units: one candidate, and no escape or mark."""
        if self.phrase_table is not None or not (match := _PLAIN.fullmatch(unit)):
            return None
        try:
            lemma, tags, pos, target, target_pos = map(bytes.decode, match.groups())
        except UnicodeDecodeError:
            return None
        name = composed(lemma).casefold() + pos
        if self._extension and self._extension.has(name):
            return None
        word, described = self.vocabularies.words.id(name), self._plain_tags(tags)
        label = self.vocabularies.labels.id(composed(target).casefold() + target_pos)
        key = BOUNDARY if described[-1] else word or unknown_key(name)
        return word, key, *described, _case(composed(lemma)), label, len(self.chosen.readings), 0

    def _parsed_row(self, unit: ParsedUnit, is_settled: bool) -> tuple[int, ...]:
        """A unit is settled if it came with one candidate, which is to stay."""
        source, *candidates = unit.readings
        first, label, name = len(self.chosen.readings), UNKNOWN, source.word
        word = self.vocabularies.words.id(name)
        if self.phrase_table is not None:
            label = self._add_entries(self.phrase_table, word)
        elif is_settled:
            label = self.vocabularies.labels.id(candidates[0].word)
        elif 0 < len(candidates) <= MAX_CANDIDATES:
            label = ABSENT
            self._add_candidates(unit, word)
        key = BOUNDARY if "sent" in source.tags else word or unknown_key(name)
        size = len(self.chosen.readings) - first
        return word, key, *self._tag_columns(source.tags), _case(source.lemma), label, first, size

    def _add_entries(self, phrase_table: Arrays, word: int) -> int:
        """Returns the word's label, or ABSENT if it has several."""
        entries = slice(*phrase_table["offsets"][word : word + 2])
        labels = phrase_table["labels"][entries].tolist()
        if len(labels) < 2:
            return labels[0] if labels else UNKNOWN
        targets = phrase_table["targets"][entries].tolist()
        rows = zip(labels, labels, targets, count(), repeat(0), repeat(0))
        self._candidates.flat.extend(chain.from_iterable(rows))
        self.chosen.readings += [()] * len(labels)
        self.size_in_bytes += 20 * len(labels)
        return ABSENT

    def _add_candidates(self, unit: ParsedUnit, word: int) -> None:
        readings, (source, *candidates) = unit
        names = labels(candidates)
        source_hash, label_id = word_hash(source.word), self.vocabularies.labels.id
        ids = {name: label_id(name) for name in names}
        renamed = self._order.renamed(word, list(ids.values())) if self._order else UNKNOWN
        for name, label in ids.items():
            place = names.index(name)
            candidate, key = candidates[place], label or unknown_key(name)
            target = label if candidate.word == name else label_id(candidate.word)
            if renamed and not place:
                label = target = renamed
            hashes = fault_hashes(source_hash, entry_of(source, candidate), form_of(candidate))
            self._candidates.flat.extend((label, key, target, place, *hashes))
        self.chosen.readings += [readings] * len(ids)
        self.size_in_bytes += 3 * sum(map(len, readings)) + 150 * len(readings)
