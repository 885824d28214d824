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
# In a longer sentence than this a candidate counts for more, as it is paired with every word.
USUAL_SENTENCE = 40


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
        batch, totals = self.batch, self.shares().sum(axis=1)
        if self.scored.order:
            # Keeping the pair's choice for want of evidence is no confidence.
            totals[self.scored.order.is_blind(batch)[batch.owners]] = 0
        return np.exp(log_softmax(totals, batch.owners, batch.offsets))


def decode(
    mix: Mix, text: Text, positions: Indices, beam: int, size: int | None = None
) -> Iterator[Decoded]:
    """`positions` are all the ambiguous units of their sentences."""
    for batch in batches(text, positions, size):
        scored = ScoredBatch(mix, batch)
        yield Decoded(scored, mix.weights, scored.decide(mix.weights, beam))


def batches(text: Text, positions: Indices, size: int | None = None) -> Iterator[TextBatch]:
    """Each has about `size` candidates, and at least one sentence."""
    if not len(positions):
        return
    sentences = text.sentence_of(positions)
    lengths = text.sentences[sentences + 1] - text.sentences[sentences]
    work = text.types.columns.count[text.tokens[positions]] * np.maximum(lengths, USUAL_SENTENCE)
    sizes = np.cumsum(work) // USUAL_SENTENCE
    starts = np.flatnonzero(starts_group(sentences))
    cuts = starts[starts_group(sizes[starts] // (size or BATCH_CANDIDATES))]
    for start, end in pairwise([*cuts.tolist(), len(positions)]):
        yield TextBatch(text, positions[start:end])
