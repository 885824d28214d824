"""Running text as arrays: the type of each unit, and where sentences and passages begin."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Ids, Offsets, distinct, expand, joined
from lexsel_rbmt.encoder.embedding import Embed
from lexsel_rbmt.selection.unit_types import PASSAGE_END, UnitTypes

# Text may have no <sent> at all, so a sentence is cut after this many units.
MAX_SENTENCE = 200


class Text(NamedTuple):
    """A passage is what lies between NULs; no context reaches out of one."""

    types: UnitTypes
    tokens: Ids
    # The positions at which each begins, and then the length of the text.
    sentences: Offsets
    passages: Offsets
    # For an encoder: the surface forms of a range, given a way to its lemmas; and a store.
    surface: Callable[[int, int, Callable[[int, int], list[str]]], list[str]] | None = None
    embed: Embed | None = None

    @classmethod
    def segment(cls, types: UnitTypes, tokens: Array, line_starts: Array | None = None) -> "Text":
        """Find sentences and passages. In a corpus, a line begins a sentence as well."""
        ends = types.columns.end.take(tokens)
        marks = np.flatnonzero(ends)
        known = [marks + 1, [0, len(tokens)], [] if line_starts is None else line_starts]
        starts = distinct(joined(known, np.int64))
        long, piece = expand(np.zeros(len(starts) - 1, int), -(-np.diff(starts) // MAX_SENTENCE))
        sentences = np.append(starts[long] + piece * MAX_SENTENCE, len(tokens))
        passages = np.concatenate([[0], marks[ends[marks] == PASSAGE_END] + 1, [len(tokens)]])
        return cls(types, tokens, sentences, passages)

    def ambiguous(self, start: int = 0, end: int | None = None) -> Array:
        """The positions of the units that need a decision."""
        return np.flatnonzero(self.types.columns.count.take(self.tokens[start:end])) + start

    def sentence_of(self, positions: Array) -> Array:
        return self.sentences.searchsorted(positions, "right") - 1

    def reach(self, positions: Array, before: int = 0, after: int = 0) -> tuple[Array, Array]:
        """For each position, the bounds of its sentence with so many more on either side."""
        sentence = self.sentence_of(positions)
        starts = self.sentences.take(sentence - before, mode="clip")
        ends = self.sentences.take(sentence + after + 1, mode="clip")
        if before or after:
            passage = self.passages.searchsorted(positions, "right")
            starts = np.maximum(starts, self.passages[passage - 1])
            ends = np.minimum(ends, self.passages[passage])
        return starts, ends
