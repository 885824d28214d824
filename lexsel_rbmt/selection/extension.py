"""Adds a model's learned translations to a unit's candidates. Training and the stage share it."""

from collections.abc import Mapping
from functools import lru_cache

from lexsel_rbmt.model.learned import Learned, LearnedWord
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    Reading,
    entry_of,
    escape,
    in_case_of,
    parse_reading,
    split_unit,
    tag_text,
)


def candidate_text(source: Reading, translation: Learned) -> str | None:
    """As a look-up would write it. None if it has no form for this word."""
    tags = translation.tags_for(source.tags)
    lemma = in_case_of(source.lemma.removeprefix("*"), translation.lemma)
    return None if tags is None else escape(lemma) + tag_text(tags)


class Extension:
    def __init__(self, words: Mapping[str, LearnedWord]) -> None:
        self.words = words
        # A word comes in several forms, and a stored one must be parsed.
        self._word = lru_cache(512)(words.get)

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return Extension, (self.words,)

    def has(self, word: str) -> bool:
        return word in self.words

    def readings(self, readings: list[str], source: Reading | None = None) -> list[str]:
        """A unit's source and candidates, as `split_unit` gives them, and then the learned ones.

        `source` is the first of them, if it has been parsed.
        """
        source = source or parse_reading(readings[0])
        if not (learned := self.learned(readings, source)):
            return readings
        result = list(readings)
        for place, translation in learned.items():
            result[place + 1 : place + 2] = [candidate_text(source, translation) or ""]
        return result

    def learned(self, readings: list[str], source: Reading | None = None) -> dict[int, Learned]:
        """The translations that a unit gets, by their places among its candidates."""
        source = source or parse_reading(readings[0])
        if len(readings) < 2 or (word := self._word(source.word)) is None:
            return {}
        candidates = list(map(parse_reading, readings[1:]))
        offered = [candidate.word for candidate in candidates]
        if offered[0] not in word.offered or (len(offered) == 1 and offered[0] in word.contextual):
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

    def unit(self, unit: bytes) -> bytes:
        readings = split_unit(unit)
        return f"^{'/'.join(self.readings(readings))}$".encode() if readings else unit
