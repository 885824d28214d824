"""Pointwise mutual information between a candidate and the other words of its sentence."""

import numpy as np

from lexsel_rbmt.arrays import Array, expand, first_best, offsets_of, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import Batch, Scorer, Window

# Words this close count this many times as much as the rest.
NEAR, NEAR_WEIGHT = 3, 2.5


class Association(Scorer):
    """With the source words, as counted in bitext."""

    cost = 2

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._pairs = Table(model.section(name))

    def score(self, batch: Batch) -> Array:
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
    """With those words' translations, as counted in target-language text alone."""

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._counts = model.arrays["frequency.targets"]

    def _contexts(self, batch: Batch, window: Window) -> Array:
        rows, targets = batch.translations(window.positions)
        offsets = offsets_of(np.bincount(rows))
        commonest: Array = targets[first_best(self._counts[targets], rows, offsets)]
        return commonest
