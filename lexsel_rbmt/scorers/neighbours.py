"""PMI between a candidate and the translations of the nearest units, from target text alone.

Order is ignored, because the stream is still in the source language's.
"""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Scores, pair_key, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.cooccurrence import check_pmi
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

DISTANCES = (-3, -2, -1, 1, 2, 3)
_TEMPLATES = [f"label{distance:+}" for distance in DISTANCES]
_WEIGHTS = np.abs(DISTANCES) ** -0.5


class Neighbours(Scorer):
    """The scorer that sums a candidate's PMI with the three units on each side."""

    name = "neighbours"
    parts = (Part(name, "cooccurrence.fit_neighbours", check_pmi),)
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.6, back_translation=0.4, self_training=0.3)
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section(self.name))

    def score(self, batch: Batch) -> Scores:
        labels = np.column_stack([batch.feature(name) for name in _TEMPLATES])
        keys = pair_key(batch.targets[:, None], labels[batch.owners])
        found, rows = self._pairs.find(keys.ravel())
        candidates, places = np.divmod(found, len(DISTANCES))
        values = self._pairs["values"].take(rows) * _WEIGHTS[places]
        return row_sums(values, candidates, len(batch.targets))

    def score_unit(self, unit: Unit) -> Sequence[float]:
        around = list(zip(map(unit.feature, _TEMPLATES), _WEIGHTS.tolist(), strict=True))
        value = self._pairs.value
        return [
            sum([weight * value(target << 32 | label, "values") for label, weight in around])
            for target in unit.targets
        ]
