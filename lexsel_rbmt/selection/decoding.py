"""Decides a text's ambiguous units, a batch of sentences at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, Scores, log_softmax, starts_group
from lexsel_rbmt.scorers.base import Batch
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.mix import Mix, ScoredBatch
from lexsel_rbmt.selection.text import Text

# So many candidates are scored at once, which bounds memory whatever the input.
BATCH_CANDIDATES = 8192


class Decoded(NamedTuple):
    """A batch whose units are decided."""

    scored: ScoredBatch
    weights: Array
    # Per unit, the chosen one among all of the batch's candidates.
    choices: Indices

    @property
    def batch(self) -> Batch:
        return self.scored.batch

    @property
    def answers(self) -> Indices:
        """Per unit, the chosen one among its own candidates."""
        return self.choices - self.batch.offsets[:-1]

    def shares(self) -> Scores:
        return self.scored.shares(self.weights, self.choices)

    def probabilities(self) -> Scores:
        """Each candidate's probability, given the choices made for the other units."""
        return np.exp(log_softmax(self.shares().sum(axis=1), self.batch.owners, self.batch.offsets))


def decode(
    mix: Mix, text: Text, positions: Indices, beam: int, size: int | None = None
) -> Iterator[Decoded]:
    """`positions` are all the ambiguous units of their sentences. A batch has about `size`
    candidates, and at least one sentence."""
    if not len(positions):
        return
    sizes = np.cumsum(text.types.columns.count[text.tokens[positions]])
    starts = np.flatnonzero(starts_group(text.sentence_of(positions)))
    cuts = starts[starts_group(sizes[starts] // (size or BATCH_CANDIDATES))]
    for start, end in pairwise([*cuts.tolist(), len(positions)]):
        scored = ScoredBatch(mix, TextBatch(text, positions[start:end]))
        yield Decoded(scored, mix.weights, scored.decide(mix.weights, beam))
