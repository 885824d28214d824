"""Analysed text and its labels, numbered the way that the stage will number them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from lexsel_rbmt.arrays import Array, expand, joined, offsets_of, starts_group
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.scorers.base import ABSENT, Batch
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED

# Work on every word is done for about this many at once, which bounds its scratch memory.
SHARD_WORDS = 2_000_000
# What needs all its text at once learns from a sample of this many lines, in stretches.
SAMPLE_LINES, STRETCH_LINES = 500_000, 50


def line_shards(*sides: Array) -> list[tuple[int, int]]:
    """Ranges of lines, given where each side's lines begin."""
    words = np.sum(sides, axis=0)[:-1] // len(sides)
    cuts = np.flatnonzero(starts_group(words // SHARD_WORDS)).tolist()
    return list(pairwise([*cuts, len(words)]))


def line_sums(values: Array, tokens: Array, lines: Array) -> Array:
    """For each line, the sum of its tokens' integer `values`."""

    def sums(first: int, last: int) -> Array:
        starts = lines[first : last + 1]
        before = offsets_of(values[tokens[starts[0] : starts[-1]]])
        totals: Array = np.diff(before[starts - starts[0]])
        return totals

    return joined((sums(*shard) for shard in line_shards(lines)), np.int64)


@dataclass(frozen=True)
class Lines:
    """One language's text as vocabulary ids."""

    ids: Array
    is_open_class: Array
    # Where each line begins, and then the length of the text.
    starts: Array

    def only(self, lines: Array) -> "Lines":
        """With every other line emptied."""
        lengths = np.diff(self.starts)
        kept = np.repeat(lines, lengths)
        return Lines(self.ids[kept], self.is_open_class[kept], offsets_of(lengths * lines))

    def take(self, lines: Array) -> "Lines":
        """Just the lines with these numbers."""
        lengths = self.starts[lines + 1] - self.starts[lines]
        _, kept = expand(self.starts[lines], lengths)
        return Lines(self.ids[kept], self.is_open_class[kept], offsets_of(lengths))

    def line_numbers(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))


@dataclass(frozen=True)
class Examples:
    """Both sides have every line. Text without a translation has empty lines on the other side."""

    text: Text
    # Where each source line begins. Lines are what is held out, so they never split a sentence.
    lines: Array
    # Each ambiguous unit of the paired lines: its position, which of its candidates is right,
    # and where that is in the target text. Either of the last two may be ABSENT.
    positions: Array
    answers: Array
    answer_places: Array
    # None if there is only a reference stream.
    whole_target: Lines | None
    # Per line: whether it has a translation, its document, and whether it may be learned from.
    paired: Array
    documents: Array
    used: Array
    # If the examples are two-word phrases: the type of each.
    phrases: Array | None = None

    @property
    def vocabularies(self) -> Vocabularies:
        return self.text.types.vocabularies

    def only(self, lines: Array) -> "Examples":
        """The same text, with just the lines of this mask in use."""
        kept = lines[self.line_of(self.positions)]
        return replace(
            self,
            positions=self.positions[kept],
            answers=self.answers[kept],
            answer_places=self.answer_places[kept],
            used=lines,
        )

    def shards(self) -> Iterator["Examples"]:
        """The corpus in pieces, for counting."""
        sides = [self.lines] + ([self.whole_target.starts] if self.whole_target else [])
        ranges = line_shards(*sides)
        for start, end in ranges:
            yield self._take(np.arange(start, end)) if len(ranges) > 1 else self

    def sample(self, lines: Array) -> "Examples":
        """A corpus of the lines of this mask, or an even sample of them if they are many."""
        numbers = np.flatnonzero(lines)
        step = -(-len(numbers) // SAMPLE_LINES)
        return self._take(numbers[np.arange(len(numbers)) // STRETCH_LINES % max(step, 1) == 0])

    def _take(self, lines: Array) -> "Examples":
        starts, ends = self.lines[lines], self.lines[lines + 1]
        new = offsets_of(ends - starts)
        tokens = self.text.tokens[expand(starts, ends - starts)[1]]
        firsts = self.positions.searchsorted(starts)
        rows, units = expand(firsts, self.positions.searchsorted(ends) - firsts)
        target, places = self.whole_target, self.answer_places[units]
        if target is not None:
            target, old = target.take(lines), target.starts[lines]
            places = np.where(places == ABSENT, ABSENT, places + (target.starts[:-1] - old)[rows])
        return Examples(
            Text.segment(self.text.types, tokens, new),
            new,
            self.positions[units] + (new[:-1] - starts)[rows],
            self.answers[units],
            places,
            target,
            self.paired[lines],
            self.documents[lines],
            self.used[lines],
            None if self.phrases is None else self.phrases[units],
        )

    @cached_property
    def line_hashes(self) -> Array:
        """Equal for source lines that have the same units."""
        types = len(self.text.types.columns.word)
        numbers = np.random.RandomState(0).randint(1 << 48, size=types, dtype=np.int64)
        return line_sums(numbers, self.text.tokens, self.lines)

    def line_of(self, positions: Array) -> Array:
        return self.lines.searchsorted(positions, "right") - 1

    @property
    def is_open_vocabulary(self) -> bool:
        return self.text.types.lexicon is not None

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
        return np.append(self.text.types.candidates.label, ABSENT)[self.candidates()]

    def label_sequence(self) -> Array:
        """The label of every token; ABSENT where it is not known or its line is not in use."""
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
        """For each line."""
        return np.diff(self.whole_target.starts if self.whole_target else self.lines) > 0

    def rivals(self) -> Array:
        """The target words that ambiguous units offer."""
        return np.unique(self.text.types.candidates.target)

    def batch(self, units: Array) -> Batch:
        """The ambiguous units with these indices."""
        phrases = None if self.phrases is None else self.phrases[units]
        return TextBatch(self.text, self.positions[units], phrases)
