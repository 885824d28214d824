"""Decides a text's ambiguous units, a batch of sentences at a time, for callers that use numpy."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, Scores
from lexsel_rbmt.buffers import from_numpy
from lexsel_rbmt.model.metadata import TIERS
from lexsel_rbmt.stage.features import sentences
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.stage.search.scored_units import ScoredUnits
from lexsel_rbmt.stage.search.text import Text


class ScoredBatch:
    """A `ScoredUnits` for numpy's callers. Weights have a row of tiers for each scorer."""

    def __init__(self, mix: Mix, batch: Batch) -> None:
        self.batch, self.units = batch, ScoredUnits(mix, batch.cursor, batch)
        self._shape = len(mix.scorers), len(TIERS)

    def decide(self, weights: Any, beam: int) -> Array:
        return np.asarray(self.units.decide(from_numpy(weights, "f8"), beam))

    def evidence(self, choices: Array) -> Array:
        return np.asarray(self.units.evidence(from_numpy(choices))).reshape(-1, *self._shape)

    def shares(self, weights: Any, choices: Array) -> Array:
        """What each scorer adds to each candidate's score, by candidate and scorer."""
        shares: Array = (self.evidence(choices) * np.reshape(weights, self._shape)).sum(axis=2)
        return shares


class Decoded(NamedTuple):
    """A batch whose units are decided."""

    scored: ScoredBatch
    weights: Any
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
        weights, choices = from_numpy(self.weights, "f8"), from_numpy(self.choices)
        return np.asarray(self.scored.units.probabilities(weights, choices))


def decode(
    mix: Mix, text: Text, positions: Indices, beam: int, size: int | None = None
) -> Iterator[Decoded]:
    """`positions` are all the ambiguous units of their sentences."""
    for batch in batches(text, positions, size):
        scored = ScoredBatch(mix, batch)
        yield Decoded(scored, mix.weights, scored.decide(mix.weights, beam))


def batches(text: Text, positions: Indices, size: int | None = None) -> Iterator[TextBatch]:
    """Each has about `size` candidates, and at least one sentence."""
    for part in text.segmented().batches(from_numpy(positions), size or sentences.BATCH_CANDIDATES):
        yield TextBatch(text, positions[part])
