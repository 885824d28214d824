"""PMI between a candidate and the translations of the nearest units, from target text alone.

Order is ignored, because the stream is still in the source language's.
"""

import numpy as np

from lexsel_rbmt.arrays import Scores, pair_key, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer
from lexsel_rbmt.scorers.cooccurrence import check_pmi
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

DISTANCES = (-3, -2, -1, 1, 2, 3)
_WEIGHTS = np.abs(DISTANCES) ** -0.5


class Neighbours(Scorer):
    name = "neighbours"
    parts = (Part(name, "cooccurrence.fit_neighbours", check_pmi),)
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.6, back_translation=0.4, self_training=0.3)

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section(self.name))

    def score(self, batch: Batch) -> Scores:
        labels = np.column_stack([batch.feature(f"label{distance:+}") for distance in DISTANCES])
        keys = pair_key(batch.targets[:, None], labels[batch.owners])
        found, rows = self._pairs.find(keys.ravel())
        candidates, places = np.divmod(found, len(DISTANCES))
        values = self._pairs["values"].take(rows) * _WEIGHTS[places]
        return row_sums(values, candidates, len(batch.targets))
