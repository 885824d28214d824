"""Pointwise mutual information between a candidate and the other words of its sentence."""

from typing import ClassVar

import numpy as np

from lexsel_rbmt.arrays import Array, Scores, expand, first_best, offsets_of, pair_key, row_sums
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Window
from lexsel_rbmt.scorers.frequency import FREQUENCY
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# Words this close count this many times as much as the rest.
NEAR, NEAR_WEIGHT = 3, 2.5


def check_pmi(check: ArrayChecker, part: str) -> None:
    check.column(part, "values")


class Association(Scorer):
    """PMI with the source words, as counted in bitext."""

    name = "association"
    parts: ClassVar[tuple[Part, ...]] = (Part(name, "cooccurrence.fit_association", check_pmi),)
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.06)
    cost = 2

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section(self.name))

    def score(self, batch: Batch) -> Scores:
        window = batch.window(0, 0)
        units, others = batch.neighbours(0, 0)
        near = np.abs(window.positions[others] - batch.positions[units]) <= NEAR
        pairs, candidates = expand(batch.offsets[units], np.diff(batch.offsets)[units])
        contexts = self._contexts(batch, window)[others]
        found, rows = self._pairs.find(
            pair_key(batch.targets.take(candidates), contexts.take(pairs))
        )
        values = self._pairs["values"].take(rows) * np.where(near, NEAR_WEIGHT, 1.0).take(
            pairs[found]
        )
        return row_sums(values, candidates[found], len(batch.targets))

    def _contexts(self, batch: Batch, window: Window) -> Array:
        return window.words


class Cooccurrence(Association):
    """PMI with those words' translations, as counted in target-language text alone."""

    name = "cooccurrence"
    parts = (FREQUENCY, Part(name, "cooccurrence.fit_cooccurrence", check_pmi))
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.17, back_translation=0.07)

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._counts = model.arrays["frequency.targets"]

    def _contexts(self, batch: Batch, window: Window) -> Array:
        rows, targets = batch.translations(window.positions)
        offsets = offsets_of(np.bincount(rows))
        commonest: Array = targets[first_best(self._counts[targets], rows, offsets)]
        return commonest
