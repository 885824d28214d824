"""Parses each distinct unit once, so that all the work per token can be done in numpy."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count, repeat
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN, Vocabularies, unknown_key
from lexsel_rbmt.scorers.faults import fault_hashes
from lexsel_rbmt.scorers.order import Order
from lexsel_rbmt.selection.extension import Extension
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    WORD_SEPARATOR,
    Reading,
    entry_of,
    form_of,
    keep_candidate,
    labels,
    lemma_of,
    parse_reading,
    split_unit,
    split_word,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

LOWER, CAPITALISED, UPPER = range(2, 5)
NO_END, SENTENCE_END, PASSAGE_END = range(3)
# The type that stands for whatever lies out of a unit's reach.
EDGE = 0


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


def tag_names(tags: Sequence[str]) -> tuple[str, str]:
    """The part of speech and the whole tag sequence, as the vocabulary holds them."""
    return tag_text(tags[:1]), tag_text(tags)


class _Rows:
    """A matrix that grows by rows and is read by columns."""

    def __init__(self, width: int) -> None:
        self.pending: list[tuple[int, ...]] = []
        self._matrix = np.empty((width, 256), np.int32)
        self._size = 0

    def columns(self) -> Array:
        end = self._size + len(self.pending)
        if end > self._matrix.shape[1]:
            self._matrix = np.pad(self._matrix, [(0, 0), (0, end)])
        if self.pending:
            self._matrix[:, self._size : end] = np.array(self.pending, np.int32).T
            self.pending.clear()
        self._size = end
        return self._matrix[:, :end]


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
        # Per candidate: the unit with all the others rejected.
        self.chosen: list[bytes] = []
        # Per type: the unit.
        self._units = [b""]
        self._types = _Rows(len(Columns._fields))
        self._candidates = _Rows(len(Candidates._fields))
        self._types.pending.append(
            (BOUNDARY, BOUNDARY, BOUNDARY, BOUNDARY, CLOSED, PASSAGE_END, BOUNDARY, BOUNDARY, 0, 0)
        )
        self._tag_columns = lru_cache(4096)(self._describe_tags)
        self._refresh()

    def number(self, units: Sequence[bytes]) -> Array:
        """The type of each unit. `columns` and `candidates` then cover them all."""
        types = np.fromiter(map(self.__getitem__, units), np.int32, len(units))
        if self._types.pending:
            self._refresh()
        return types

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

    def __missing__(self, unit: bytes) -> int:
        offered = split_unit(unit) or [""]
        readings = self._extension.readings(offered) if self._extension else offered
        source = parse_reading(readings[0])
        lemma = source.lemma.lstrip("*")
        case = LOWER if not lemma[:1].isupper() else UPPER if lemma[1:].isupper() else CAPITALISED
        first = len(self.chosen)
        label = UNKNOWN
        word = self.vocabularies.words.id(source.word)
        if self.phrase_table is not None:
            label = self._add_entries(self.phrase_table, word)
        elif len(readings) == 2 and readings == offered:
            label = self.vocabularies.labels.id(parse_reading(readings[1]).word)
        elif 1 < len(readings) <= MAX_CANDIDATES + 1:
            label = ABSENT
            self._add_candidates(readings, source, word)
        key = BOUNDARY if "sent" in source.tags else word or unknown_key(source.word)
        size = len(self.chosen) - first
        self._types.pending.append(
            (word, key, *self._tag_columns(source.tags), case, label, first, size)
        )
        # 100 bytes is about what Python and numpy spend on each entry.
        self.size_in_bytes += len(unit) + 100
        self._units.append(unit)
        # BREAK and NUL share one type.
        number = self[unit] = len(self) - 1
        return number

    def _describe_tags(self, tags: tuple[str, ...]) -> tuple[int, int, int, int]:
        pos, sequence = map(self.vocabularies.tags.id, tag_names(tags))
        return pos, sequence, class_of(tags), SENTENCE_END if "sent" in tags else NO_END

    def _add_entries(self, phrase_table: Arrays, word: int) -> int:
        """Returns the word's label, or ABSENT if it has several."""
        entries = slice(*phrase_table["offsets"][word : word + 2])
        labels = phrase_table["labels"][entries].tolist()
        if len(labels) < 2:
            return labels[0] if labels else UNKNOWN
        self._candidates.pending += zip(
            labels, labels, phrase_table["targets"][entries].tolist(), count(), repeat(0), repeat(0)
        )
        self.chosen += [b""] * len(labels)
        self.size_in_bytes += 20 * len(labels)
        return ABSENT

    def _add_candidates(self, readings: list[str], source: Reading, word: int) -> None:
        candidates = [parse_reading(text) for text in readings[1:]]
        names = labels(candidates)
        label_id = self.vocabularies.labels.id
        ids = {name: label_id(name) for name in names}
        renamed = self._order.renamed(word, list(ids.values())) if self._order else UNKNOWN
        for name, label in ids.items():
            place = names.index(name)
            candidate, key = candidates[place], label or unknown_key(name)
            target = label if candidate.word == name else label_id(candidate.word)
            if renamed and not place:
                label = target = renamed
            hashes = fault_hashes(source.word, entry_of(source, candidate), form_of(candidate))
            self._candidates.pending.append((label, key, target, place, *hashes))
            self.chosen.append(keep_candidate(readings, place))
            self.size_in_bytes += len(self.chosen[-1]) + 100
