"""Analysed text and its labels, numbered the way that the stage will number them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import (
    ABSENT,
    Array,
    Ids,
    Indices,
    Mask,
    Offsets,
    expand,
    offsets_of,
    pair_key,
)
from lexsel_rbmt.examples.analysis.lines import (
    Lines,
    blocks_of,
    line_hashes,
    line_shards,
    stretches_of,
)
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.word_classes import CLOSED

# A fitter that needs all its text at once gets a sample of this many lines.
SAMPLE_LINES = 500_000
# The sample is taken in stretches of this many lines.
STRETCH_LINES = 50
# An example weighs the largest corpus's size over its own corpus's, to this power.
BALANCE = 0.5
# No example weighs more than this many of the largest corpus's.
MAX_WEIGHT = 3.0


class LabelOrigin(IntEnum):
    """Where an example's answer comes from."""

    # The candidate is in the line's translation.
    BITEXT = 0
    # A gold set keeps it.
    REFERENCE = 1
    # The word is aligned to it.
    LINKS = 2
    # The line was made from its translation by the reverse pair.
    BACK_TRANSLATION = 3
    # Another model chose it.
    TEACHER = 4
    # A multilingual encoder clearly preferred the line with it.
    JUDGE = 5


# Only answers that people gave may be held out, and so be measured against.
HUMAN_ORIGINS = (LabelOrigin.BITEXT, LabelOrigin.REFERENCE, LabelOrigin.LINKS)


class Units(NamedTuple):
    """Ambiguous units in text order. One that has an answer is an example."""

    positions: Indices
    # Which of its candidates is right, and where that is in the target text. Either may be ABSENT.
    answers: Indices
    answer_places: Indices
    origins: Array
    # For how many examples it counts.
    weights: Array

    @classmethod
    def of(
        cls,
        origin: LabelOrigin,
        positions: Indices,
        answers: Indices,
        places: Indices | None = None,
    ) -> "Units":
        """Units of one origin, which all count alike."""
        size = len(positions)
        places = np.full(size, ABSENT) if places is None else places
        return cls(
            positions, answers, places, np.full(size, origin, np.int8), np.ones(size, np.float32)
        )

    def take(self, which: Indices | Mask) -> "Units":
        return Units(*(column[which] for column in self))


@dataclass(frozen=True)
class Examples:
    """A numbered corpus, with the right candidate of each ambiguous unit where that is known.

    Both sides have every line. Text without a translation has empty lines on the other side.
    """

    text: Text
    # Where each source line begins. Lines are what is held out, so they never split a sentence.
    lines: Offsets
    # Every ambiguous unit of the lines that were labelled.
    units: Units
    # None if there is only a reference stream.
    whole_target: Lines | None
    # Per line: whether a translation or a judge labels it, its document, and whether it may be
    # learned from.
    paired: Mask
    documents: Ids
    used: Mask
    # If the examples are two-word phrases: the type of each.
    phrases: Ids | None = None
    # Whether units have learned candidates too.
    is_extended: bool = False

    @property
    def positions(self) -> Indices:
        return self.units.positions

    @property
    def answers(self) -> Indices:
        return self.units.answers

    @property
    def vocabularies(self) -> Vocabularies:
        return self.text.types.vocabularies

    def only(self, lines: Array) -> "Examples":
        """The same text, with just the lines of this mask in use."""
        return replace(self, units=self.units.take(lines[self.line_of(self.positions)]), used=lines)

    def answered(self, answers: Indices) -> "Examples":
        """The same units, with other answers."""
        return replace(self, units=self.units._replace(answers=answers))

    def without_answers(self, pairs: Collection[tuple[str, str]]) -> "Examples":
        """The same units, less the answers that give one of these source words its target word."""
        words, labels = self.vocabularies.words, self.vocabularies.labels
        keys = [words.key(word) << 32 | labels.key(target) for word, target in pairs]
        targets = np.append(self.text.types.candidates.target, [ABSENT])[self.candidates()]
        is_unwanted = np.isin(pair_key(self.words, targets), np.array(keys, np.int64))
        return self.answered(np.where(is_unwanted, ABSENT, self.answers))

    def balanced(self, corpora: Ids) -> "Examples":
        """The examples of small corpora count for more, so that no kind of text is drowned."""
        own = corpora[self.line_of(self.positions)]
        if not len(own):
            return self
        sizes = np.bincount(own)
        weights = np.minimum((sizes.max() / sizes[own]) ** BALANCE, MAX_WEIGHT)
        weights = (weights / weights.mean()).astype(np.float32)
        return replace(self, units=self.units._replace(weights=weights))

    def shards(self) -> Iterator["Examples"]:
        """The corpus in pieces, for counting."""
        sides = [self.lines] + ([self.whole_target.starts] if self.whole_target else [])
        ranges = line_shards(*sides)
        for start, end in ranges:
            yield self.take(np.arange(start, end)) if len(ranges) > 1 else self

    def sample(self, lines: Array) -> "Examples":
        """A corpus of the lines of this mask, or an even sample of them if they are many."""
        numbers = np.flatnonzero(lines)
        step = -(-len(numbers) // SAMPLE_LINES)
        return self.take(numbers[np.arange(len(numbers)) // STRETCH_LINES % max(step, 1) == 0])

    def take(self, lines: Array) -> "Examples":
        """A corpus of just the lines with these numbers, in this order."""
        starts, ends = self.lines[lines], self.lines[lines + 1]
        new = offsets_of(ends - starts)
        tokens = self.text.tokens[expand(starts, ends - starts)[1]]
        firsts = self.positions.searchsorted(starts)
        rows, units = expand(firsts, self.positions.searchsorted(ends) - firsts)
        target, taken = self.whole_target, self.units.take(units)
        places = taken.answer_places
        if target is not None:
            target, old = target.take(lines), target.starts[lines]
            places = np.where(places == ABSENT, ABSENT, places + (target.starts[:-1] - old)[rows])
        return Examples(
            Text.segment(self.text.types, tokens, new),
            new,
            taken._replace(
                positions=taken.positions + (new[:-1] - starts)[rows], answer_places=places
            ),
            target,
            self.paired[lines],
            self.documents[lines],
            self.used[lines],
            None if self.phrases is None else self.phrases[units],
            self.is_extended,
        )

    @cached_property
    def line_hashes(self) -> Array:
        """A number for each source line, which is equal for lines that have the same units."""
        return line_hashes(self.text.tokens, self.lines)

    @cached_property
    def blocks(self) -> Ids:
        return blocks_of(self.paired)

    @cached_property
    def stretches(self) -> Ids:
        return stretches_of(self.paired, self.documents)

    def line_of(self, positions: Array) -> Array:
        return self.lines.searchsorted(positions, "right") - 1

    @property
    def is_open_vocabulary(self) -> bool:
        return self.text.types.phrase_table is not None

    def types(self) -> Array:
        return self.text.tokens[self.positions] if self.phrases is None else self.phrases

    @cached_property
    def words(self) -> Array:
        """The source word of each ambiguous unit."""
        words: Array = self.text.types.columns.word[self.types()]
        return words

    def candidates(self) -> Array:
        """Each unit's right candidate, as a row of the types' candidates; ABSENT if unknown."""
        first = self.text.types.columns.first[self.types()]
        return np.where(self.answers == ABSENT, ABSENT, first + self.answers)

    @cached_property
    def answer_labels(self) -> Array:
        """The right label of each ambiguous unit; ABSENT if unknown."""
        return np.append(self.text.types.candidates.label, [ABSENT])[self.candidates()]

    def label_sequence(self) -> Array:
        """Each token's label; ABSENT where it is unknown, or its line has no translation in use."""
        sequence: Array = self.text.types.columns.label[self.text.tokens]
        sequence[self.positions] = self.answer_labels
        sequence[np.repeat(~(self.used & self.paired), np.diff(self.lines))] = ABSENT
        return sequence

    def whole_source(self) -> Lines:
        columns, tokens = self.text.types.columns, self.text.tokens
        is_open = (columns.word_class != CLOSED) & (columns.word != UNKNOWN)
        return Lines(columns.word[tokens], is_open[tokens], self.lines)

    def source(self) -> Lines:
        return self.whole_source().only(self.used)

    def target(self) -> Lines:
        """The target text in use. A reference stream's labels stand in for it."""
        if self.whole_target is not None:
            return self.whole_target.only(self.used)
        labels = np.maximum(self.label_sequence(), UNKNOWN)
        is_open = self.whole_source().is_open_class & (labels != UNKNOWN)
        return Lines(labels, is_open, self.lines).only(self.used)

    def has_target(self) -> Array:
        """Whether each line has any target text."""
        return np.diff(self.whole_target.starts if self.whole_target else self.lines) > 0

    def offered(self) -> Array:
        """The key of each source word and label that the units offer, in order."""
        columns, types = self.text.types.columns, np.unique(self.types())
        owners, entries = expand(columns.first[types], columns.count[types])
        labels = self.text.types.candidates.label[entries]
        return np.unique(pair_key(columns.word[types][owners], labels))

    def rivals(self) -> Array:
        """The target words that ambiguous units offer."""
        return np.unique(self.text.types.candidates.target)

    def batch(self, units: Array) -> Batch:
        """The ambiguous units with these indices."""
        phrases = None if self.phrases is None else self.phrases[units]
        return TextBatch(self.text, self.positions[units], phrases)
