"""Finds a model's phrases in a text, and settles their units before the search begins.

The beam then reads them as it does unambiguous units, so their neighbours are chosen to fit.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Final, final

from lexsel_rbmt.buffers import ABSENT, Cells, ints
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex, longer_key
from lexsel_rbmt.model.learned_phrases import MAX_GAP, MAX_WORDS, Phrase, StoredPhrases
from lexsel_rbmt.model.vocabulary import BOUNDARY
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.features.type_table import KEY, WORD_CLASS
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.phrase_units import (
    holds_together,
    is_plain,
    may_stand_in_gap,
    rewritten,
)
from lexsel_rbmt.stage.matching.verbatim import AHEAD, BEHIND
from lexsel_rbmt.stage.scorers.corrections import Corrections
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.units import parse_unit, split_word
from lexsel_rbmt.stream.word_classes import VERB

# About how much memory it takes to remember what one sequence of types becomes.
FIT_BYTES: Final = 500
# So many phrases are kept once they have been parsed.
CACHED_PHRASES = 2048


@final
class Fit:
    """What a phrase makes of one sequence of unit types."""

    phrase: Phrase
    # For each of its words: the distance from the first, and its new type or ABSENT.
    offsets: list[int]
    types: list[int]
    # Whether the first word has a capital, which only the start of a sentence explains.
    must_begin: bool
    # Whether a correction speaks of one of its words.
    is_corrected: bool


@final
class PhraseFinder:
    """A model's phrases, ready to be looked for."""

    _stored: StoredPhrases
    _phrase: Callable[[int], Phrase]
    _index: KeyIndex
    _corrections: Corrections
    _negation: Negation
    _min_confidence: float
    # The core reads a constant of an uncompiled module as an object, which is too slow for a loop.
    _max_words: int
    _max_gap: int

    def __init__(self, model: Model, stored: StoredPhrases, min_confidence: float = 0.0) -> None:
        self._stored, self._index = stored, KeyIndex(stored.table)
        # A phrase comes in several forms, and a stored one must be parsed.
        self._phrase = lru_cache(CACHED_PHRASES)(stored.at)
        self._corrections, self._min_confidence = Corrections(model), min_confidence
        self._negation = Negation.of(model)
        self._max_words, self._max_gap = MAX_WORDS, MAX_GAP

    def settle(
        self,
        text: SegmentedText,
        tokens: Cells,
        types: UnitTypes,
        scanner: Scanner,
        shift: int,
        terms: list[Any],
    ) -> list[Any]:
        """Give the units of phrases their new types, and return each one's position and `Fit`.

        `tokens` are the text's own. A position plus `shift` is a token of the scanner. The
        units of the `terms`, as `TermFinder` has settled them, stay as they are.
        """
        fixed = {at + n: ABSENT for at, use in terms for n in range(len(use.units))}
        settled: list[Any] = []
        for sentence in range(len(text.sentences) - 1):
            start, end = text.sentences[sentence], text.sentences[sentence + 1]
            found: list[Any] = []
            for position in range(start, end - 1):
                self._find(text, types, position, end, found)
            if len(found) > 1:
                found.sort(key=_by_rank, reverse=True)
            taken: dict[int, int] = {}
            fit: Fit
            first: int
            place: int
            for match in found:
                first, fit = match
                if (first == start or not fit.must_begin) and _agrees(fit, first, taken):
                    is_free = not (fit.is_corrected and self._is_overruled(text, types, fit, first))
                    if (
                        is_free
                        and _agrees(fit, first, fixed)
                        and _holds(fit, scanner, first + shift)
                    ):
                        _take(fit, first, taken)
                        settled.append(match)
            for place, number in taken.items():
                tokens[place] = number
        return settled

    def _find(
        self, text: SegmentedText, types: UnitTypes, first: int, end: int, found: list[Any]
    ) -> None:
        """Add the phrases that begin at this position."""
        key = text.at(first, KEY)
        for last in range(first + 1, min(first + self._max_words, end)):
            key = longer_key(key, text.at(last, KEY))
            row = self._index.first(key)
            if row != ABSENT:
                self._add(text, types, row, first, last, found)
        if text.at(first, WORD_CLASS) == VERB:
            key = longer_key(text.at(first, KEY), BOUNDARY)
            for last in range(first + 2, min(first + self._max_gap + 2, end)):
                row = self._index.first(longer_key(key, text.at(last, KEY)))
                if row != ABSENT:
                    self._add(text, types, row, first, last, found)

    def _add(
        self,
        text: SegmentedText,
        types: UnitTypes,
        row: int,
        first: int,
        last: int,
        found: list[Any],
    ) -> None:
        numbers = [row]
        for position in range(first, last + 1):
            numbers.append(text.tokens[position])
        fit = types.fits.get(key := tuple(numbers), False)
        if fit is False:
            fit = types.fits[key] = self._fit(types, self._phrase(row), numbers[1:])
            types.size_in_bytes += FIT_BYTES
            text.follow_table()
        if fit is not None:
            found.append((first, fit))

    def _fit(self, types: UnitTypes, phrase: Any, numbers: list[int]) -> Any:
        units = [parse_unit(types.written[number]) for number in numbers]
        offsets = [0, len(units) - 1] if phrase.has_gap else list(range(len(units)))
        if len(offsets) != len(phrase.words) or self._stored.is_banned(phrase):
            return None
        for offset in range(len(units)):
            word = units[offset].readings[0]
            if not (is_plain(word, offset == 0) if offset in offsets else may_stand_in_gap(word)):
                return None
        new = rewritten(phrase, [units[offset] for offset in offsets])
        if new is None or phrase.confidence < self._min_confidence:
            return None
        for offset, label in zip(offsets, phrase.labels, strict=True):
            own = units[offset].readings
            if label and self._negation.reverses(own[0], own[1], split_word(label)):
                return None
        fit: Fit = Fit.__new__(Fit)
        fit.phrase, fit.offsets = phrase, offsets
        fit.types = [ABSENT if unit is None else types.settled(unit) for unit in new]
        fit.must_begin = not is_plain(units[0].readings[0], False)
        fit.is_corrected = False
        for name in phrase.words:
            fit.is_corrected |= self._corrections.speaks_of(types.vocabularies.words.key(name))
        return fit

    def _is_overruled(self, text: SegmentedText, types: UnitTypes, fit: Fit, first: int) -> bool:
        """Whether a correction asks here for another translation of one of the words."""
        position = ints(1)
        for offset, label in zip(fit.offsets, fit.phrase.labels, strict=True):
            position[0] = first + offset
            cursor = Cursor(text, position)
            cursor.visit(0)
            key = ABSENT if label is None else types.vocabularies.labels.key(label)
            if self._corrections.asks_for_another(cursor, key):
                return True
        return False


def _by_rank(match: Any) -> Any:
    """The longer phrase goes first, then the one that gained more, and then the earlier one."""
    fit: Fit = match[1]
    return fit.phrase.rank, -match[0]


def _agrees(fit: Fit, first: int, taken: dict[int, int]) -> bool:
    """Whether the phrases that have been taken give their units what this one does."""
    for index in range(len(fit.offsets)):
        number = fit.types[index]
        if number != ABSENT and taken.get(first + fit.offsets[index], number) != number:
            return False
    return True


def _take(fit: Fit, first: int, taken: dict[int, int]) -> None:
    for index in range(len(fit.offsets)):
        if fit.types[index] != ABSENT:
            taken[first + fit.offsets[index]] = fit.types[index]


def _holds(fit: Fit, scanner: Scanner, first: int) -> bool:
    last: int = first + fit.offsets[len(fit.offsets) - 1]
    token = first
    while token <= last and token + 1 < scanner.spans.size and scanner.stands_apart(token):
        token += 1
    if token > last:
        return True
    behind = min(first, BEHIND)
    around = scanner.tokens(first - behind, last + AHEAD + 1)
    return holds_together(around, [behind + each for each in fit.offsets], fit.phrase.labels)
