"""Running text as arrays of numpy's: each unit's type, and its sentences and passages."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Ids, Offsets
from lexsel_rbmt.buffers import from_numpy, to_numpy
from lexsel_rbmt.stage.encoder.embedding import Embed
from lexsel_rbmt.stage.features.sentences import SegmentedText, segment
from lexsel_rbmt.stage.unit_types import UnitTypes


class Text(NamedTuple):
    """A `SegmentedText` that numpy can read, with what an encoder needs."""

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
        lines = from_numpy([] if line_starts is None else line_starts)
        sentences, passages = segment(types.table, from_numpy(tokens, "i4"), lines)
        return cls(types, tokens, to_numpy(sentences), to_numpy(passages))

    @classmethod
    def of(cls, types: UnitTypes, text: SegmentedText) -> "Text":
        return cls(types, *map(to_numpy, (text.tokens, text.sentences, text.passages)))

    def segmented(self) -> SegmentedText:
        starts = from_numpy(self.sentences), from_numpy(self.passages)
        return SegmentedText(self.types.table, from_numpy(self.tokens, "i4"), *starts)

    def ambiguous(self, start: int = 0, end: int | None = None) -> Array:
        """The positions of the units that need a decision."""
        return np.flatnonzero(self.types.columns.count[self.tokens[start:end]]) + start

    def sentence_of(self, positions: Array) -> Array:
        return self.sentences.searchsorted(positions, "right") - 1

    def reach(self, positions: Array, before: int = 0, after: int = 0) -> tuple[Array, Array]:
        """For each position, the bounds of its sentence with this many more on either side."""
        sentence = self.sentence_of(positions)
        starts = self.sentences.take(sentence - before, mode="clip")
        ends = self.sentences.take(sentence + after + 1, mode="clip")
        if before or after:
            passage = self.passages.searchsorted(positions, "right")
            starts = np.maximum(starts, self.passages[passage - 1])
            ends = np.minimum(ends, self.passages[passage])
        return starts, ends
