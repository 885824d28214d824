"""A MaxEnt classifier per word, and the MEMM built on it (Rudnick and Gasser 2013).

Features move a word's prior, P(label | word). So a word without a classifier keeps its prior,
and so does a label that is new to the dictionary.
"""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Scores
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import Batch, Scorer, SequenceScorer, Step, Unit
from lexsel_rbmt.scorers.frequency import FREQUENCY, Frequency
from lexsel_rbmt.scorers.linear import (
    LinearClassifiers,
    check_classifiers,
    move_unit_prior,
    template_values,
)
from lexsel_rbmt.scorers.properties import Fallback, Need, Part
from lexsel_rbmt.scorers.vectors import VECTORS, ContextVectors, check_vectors


def history_values(previous: Array, before_previous: Array) -> list[Array]:
    """The MEMM's own templates: each of the two labels, and both where their ids fit."""
    both = before_previous.astype(np.int64) << 16 | previous
    return [previous, before_previous, np.where((previous | before_previous) >> 16, ABSENT, both)]


def _check(check: ArrayChecker, part: str) -> None:
    check_classifiers(check, part, check_vectors(check))
    check_classifiers(check, f"{part}.history")


class MaxEnt(Scorer):
    """The scorer that moves a word's prior by the features of its context."""

    name = "maxent"
    parts = (FREQUENCY, VECTORS, Part("maxent", "maxent.fit_maxent", _check))
    needs = Need.LABELS
    fallback = Fallback()
    base_priority = 5

    def __init__(self, model: Model) -> None:
        self._prior = Frequency(model)
        self._vectors = ContextVectors(model)
        self._templates = tuple(model.metadata["parts"]["maxent"]["templates"])
        self.scores_units = not any(name.startswith("sentences") for name in self._templates)
        self._classifiers = LinearClassifiers(model.section("maxent"))
        self.sentences_before = self._vectors.sentences_before

    def score(self, batch: Batch) -> Scores:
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

    def score_unit(self, unit: Unit) -> Sequence[float]:
        return unit.shared(self._score_unit, "maxent")

    def _score_unit(self, unit: Unit) -> Sequence[float]:
        prior, classes = (
            self._prior.score_unit(unit),
            unit.static(self._classifiers.classes, "maxent"),
        )
        if classes.width < 2:
            return prior
        features, vector = unit.features(self._templates), self._vectors.of_unit(unit)
        return move_unit_prior(
            prior, self._classifiers.logits(unit.word, classes, features, vector)
        )


class Memm(MaxEnt, SequenceScorer):
    """MaxEnt, moved again by the previous two labels."""

    name = "memm"
    fallback = Fallback(back_translation=0.26, self_training=0.37)
    base_priority = 6
    reach = 3.0

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._history = LinearClassifiers(model.section("maxent.history"))

    def score_step(self, batch: Batch, scores: Scores, step: Step) -> Scores:
        first = step.offsets[:-1]
        return self._history.score(
            scores[step.candidates],
            batch.labels[step.candidates],
            step.rows,
            step.offsets,
            batch.words[batch.owners[step.candidates[first]]],
            history_values(step.previous[first], step.before_previous[first]),
        )

    def step_unit(
        self,
        unit: Unit,
        scores: Sequence[float],
        candidates: Sequence[int],
        previous: int,
        before_previous: int,
    ) -> Sequence[float]:
        prior = [scores[candidate] for candidate in candidates]
        if len(prior) < 2 or (classes := unit.static(self._history.classes, "memm")).width < 2:
            return prior
        both = ABSENT if (previous | before_previous) >> 16 else before_previous << 16 | previous
        logits = self._history.logits(
            unit.word, classes, [previous, 1 << 32 | before_previous, 2 << 32 | both]
        )
        return move_unit_prior(prior, [logits[candidate] for candidate in candidates])
