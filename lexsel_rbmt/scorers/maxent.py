"""A MaxEnt classifier per word, and the MEMM built on it (Rudnick and Gasser 2013).

Features move a word's prior, P(label | word). So a word without a classifier keeps its prior,
and so does a label that is new to the dictionary.
"""

import numpy as np

from lexsel_rbmt.arrays import Array, log_softmax
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import Batch, Scorer, SequenceScorer, Step
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.linear import LinearClassifiers


def history_values(previous: Array, before_previous: Array) -> list[Array]:
    """The MEMM's own templates: each of the two labels, and both where their ids fit."""
    both = before_previous.astype(np.int64) << 16 | previous
    return [previous, before_previous, np.where((previous | before_previous) >> 16, -1, both)]


class MaxEnt(Scorer):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._prior = Frequency(model)
        self._templates = model.metadata["scorers"]["maxent"]["templates"]
        self._classifiers = LinearClassifiers(model.section("maxent"))

    def score(self, batch: Batch) -> Array:
        values = [batch.feature(template) for template in self._templates]
        logits = self._classifiers.logits(
            batch.words, values, batch.labels, batch.owners, batch.offsets
        )
        return log_softmax(self._prior.score(batch) + logits, batch.owners, batch.offsets)


class Memm(MaxEnt, SequenceScorer):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._history = LinearClassifiers(model.section("memm"))

    def score_step(self, batch: Batch, scores: Array, step: Step) -> Array:
        first = step.offsets[:-1]
        logits = self._history.logits(
            batch.words[batch.owners[step.candidates[first]]],
            history_values(step.previous[first], step.before_previous[first]),
            batch.labels[step.candidates],
            step.rows,
            step.offsets,
        )
        return log_softmax(scores[step.candidates] + logits, step.rows, step.offsets)
