"""Analysed text and its labels, numbered the way that the stage will number them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies, Vocabulary
from lexsel_rbmt.scorers.base import ABSENT, Batch
from lexsel_rbmt.selection.features import make_batch
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import UnitTypes, tag_names
from lexsel_rbmt.stream.units import Reading, labels, parse_reading, split_unit
from lexsel_rbmt.training.analysis import Side

# Words that the analyser does not know are mostly names and typing errors, so they need more.
MIN_COUNT, MIN_UNKNOWN_COUNT = 2, 5
# In a smaller corpus every word is kept: there is room, and too little to spare any.
PRUNE_FROM_TOKENS = 200_000


@dataclass(frozen=True)
class TargetText:
    """Target-language text as distinct readings, indices into them, and line starts."""

    readings: list[Reading]
    tokens: Array
    lines: Array


@dataclass(frozen=True)
class Examples:
    text: Text
    # Where each line begins. Lines are what is held out, so they never split a sentence.
    lines: Array
    # Each ambiguous unit's position, and which of its candidates is right (ABSENT if unknown).
    positions: Array
    answers: Array
    # The target side as label ids, line for line. None if there is only a reference stream.
    target_tokens: Array | None
    target_lines: Array | None
    # Which lines may be learned from.
    used: Array

    @property
    def vocabularies(self) -> Vocabularies:
        return self.text.types.vocabularies

    def only(self, lines: Array) -> "Examples":
        """The same text, with just the lines of this mask in use."""
        kept = lines[self.lines.searchsorted(self.positions, "right") - 1]
        return replace(self, positions=self.positions[kept], answers=self.answers[kept], used=lines)

    @cached_property
    def words(self) -> Array:
        """The source word of each ambiguous unit."""
        words: Array = self.text.types.columns.word[self.text.tokens[self.positions]]
        return words

    @cached_property
    def label_sequence(self) -> Array:
        """The label of every token; ABSENT where it is not known or its line is not in use."""
        types, tokens = self.text.types, self.text.tokens
        sequence: Array = types.columns.label[tokens]
        known = self.answers != ABSENT
        candidates = types.columns.first[tokens[self.positions[known]]] + self.answers[known]
        sequence[self.positions[known]] = types.candidates.label[candidates]
        sequence[np.repeat(~self.used, np.diff(self.lines))] = ABSENT
        return sequence

    def target_counts(self) -> Array:
        """How often each label id occurs in the target language."""
        if self.target_tokens is None or self.target_lines is None:
            tokens = self.label_sequence[self.label_sequence != ABSENT]
        else:
            tokens = self.target_tokens[np.repeat(self.used, np.diff(self.target_lines))]
        counts = np.bincount(tokens, minlength=len(self.vocabularies.labels))
        counts[UNKNOWN] = 0
        return counts

    def batch(self, units: Array) -> Batch:
        """The ambiguous units with these indices."""
        return make_batch(self.text, self.positions[units])


def parse_units(units: Iterable[bytes]) -> list[list[Reading]]:
    """Each unit's source reading and then its candidates."""
    return [[parse_reading(text) for text in split_unit(unit) or [""]] for unit in units]


def build_vocabularies(
    source: Side, readings: list[list[Reading]], target: TargetText | None
) -> Vocabularies:
    words: Counter[str] = Counter()
    names: Counter[str] = Counter()
    tags: Counter[str] = Counter()
    essential: set[str] = set()
    for (word, *candidates), count in zip(readings, _counts(source.tokens), strict=True):
        words[word.word] += count
        for name in tag_names(word.tags):
            tags[name] += count
        offered = {*labels(candidates), *(candidate.word for candidate in candidates)}
        for name in offered:
            names[name] += count
        if len(candidates) > 1:
            essential.update(offered, [word.word])
    if target:
        for reading, count in zip(target.readings, _counts(target.tokens), strict=False):
            names[reading.word] += count

    def keep(string: str, count: int) -> bool:
        least = MIN_UNKNOWN_COUNT if string.startswith(("*", "@")) else MIN_COUNT
        return count >= least or string in essential or len(source.tokens) < PRUNE_FROM_TOKENS

    def vocabulary(counts: Counter[str]) -> Vocabulary:
        ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        return Vocabulary.build(string for string, count in ranked if keep(string, count))

    return Vocabularies(vocabulary(words), vocabulary(names), vocabulary(tags))


def number_text(source: Side, vocabularies: Vocabularies) -> Text:
    types = UnitTypes(vocabularies)
    return Text.segment(types, types.number(source.units)[source.tokens], source.lines)


def _counts(tokens: Array) -> list[int]:
    counts: list[int] = np.bincount(tokens).tolist()
    return counts
