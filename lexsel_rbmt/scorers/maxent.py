"""A MaxEnt classifier per word, and the MEMM built on it (Rudnick and Gasser 2013).

Features move a word's prior, P(label | word). So a word without a classifier keeps its prior,
and so does a label that is new to the dictionary.
"""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import ABSENT, Batch, Scorer, SequenceScorer, Step
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.linear import LinearClassifiers, template_values
from lexsel_rbmt.scorers.vectors import ContextVectors


def history_values(previous: Array, before_previous: Array) -> list[Array]:
    """The MEMM's own templates: each of the two labels, and both where their ids fit."""
    both = before_previous.astype(np.int64) << 16 | previous
    return [previous, before_previous, np.where((previous | before_previous) >> 16, ABSENT, both)]


class MaxEnt(Scorer):
    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._prior = Frequency(model)
        self._vectors = ContextVectors(model)
        self._templates = model.metadata["parts"]["maxent"]["templates"]
        self._classifiers = LinearClassifiers(model.section("maxent"))
        self.sentences_before = self._vectors.sentences_before

    def score(self, batch: Batch) -> Array:
        return batch.shared(self._score, "maxent")

    def _score(self, batch: Batch) -> Array:
        return self._classifiers.score(
            self._prior.score(batch),
            batch.labels,
            batch.owners,
            batch.offsets,
            batch.words,
            template_values(batch, self._templates),
            self._vectors(batch),
        )


class Memm(MaxEnt, SequenceScorer):
    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._history = LinearClassifiers(model.section("maxent.history"))

    def score_step(self, batch: Batch, scores: Array, step: Step) -> Array:
        first = step.offsets[:-1]
        return self._history.score(
            scores[step.candidates],
            batch.labels[step.candidates],
            step.rows,
            step.offsets,
            batch.words[batch.owners[step.candidates[first]]],
            history_values(step.previous[first], step.before_previous[first]),
        )
