"""Adds a model's learned translations to a unit's candidates. Training and the stage share it."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import final

from lexsel_rbmt.model.learned import Learned, LearnedWord
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    ParsedUnit,
    Reading,
    entry_of,
    escape,
    in_case_of,
    parse_unit,
    plain_lemma,
    tag_text,
)

# So many words' translations are kept once they have been parsed.
CACHED_WORDS = 4096


def candidate_of(source: Reading, translation: Learned) -> tuple[str, Reading]:
    """Return the candidate as a look-up would write it, and parsed. It must have this form."""
    tags = translation.tags_for(source.tags) or ()
    lemma = in_case_of(source.lemma.removeprefix("*"), translation.lemma)
    return escape(lemma) + tag_text(tags), Reading(plain_lemma(lemma), tags)


@final
class Extension:
    """The learned translations of a model, ready to be added to units."""

    words: Mapping[str, LearnedWord]
    _word: Callable[[str], LearnedWord]

    def __init__(self, words: Mapping[str, LearnedWord]) -> None:
        self.words = words
        # A word comes in several forms, and a stored one must be parsed.
        self._word = lru_cache(CACHED_WORDS)(words.__getitem__)

    def extended(self, unit: ParsedUnit) -> ParsedUnit:
        """Return the unit with its learned candidates, or the very same one if it gets none."""
        if not (learned := self.learned(unit)):
            return unit
        texts, readings = list(unit.texts), list(unit.readings)
        for place, translation in learned.items():
            text, reading = candidate_of(readings[0], translation)
            texts[place + 1 : place + 2], readings[place + 1 : place + 2] = [text], [reading]
        return ParsedUnit(texts, readings)

    def learned(self, unit: ParsedUnit) -> dict[int, Learned]:
        """Return the translations that a unit gets, by their places among its candidates."""
        source, *candidates = unit.readings
        if not candidates or (name := source.word) not in self.words:
            return {}
        word = self._word(name)
        offered = [candidate.word for candidate in candidates]
        if not word.is_open(offered):
            return {}
        learned, size = {}, len(candidates)
        for translation in word.translations:
            if translation.tags_for(source.tags) is None:
                continue
            if translation.mends:
                for place, candidate in enumerate(candidates):
                    if entry_of(source, candidate) == translation.mends:
                        learned[place] = translation
            elif translation.word not in offered:
                learned[size] = translation
                size += 1
        return learned if size <= MAX_CANDIDATES else {}


def read_unit(unit: bytes, extension: Extension | None) -> ParsedUnit:
    """Parse a unit, with all the candidates that it is scored with."""
    return extension.extended(parse_unit(unit)) if extension else parse_unit(unit)
