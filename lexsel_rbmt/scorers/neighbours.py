"""PMI between a candidate and the translations of the nearest units, from target text alone.

Order is ignored, because the stream is still in the source language's.
"""

import numpy as np

from lexsel_rbmt.arrays import Array, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import Batch, Scorer

DISTANCES = (-3, -2, -1, 1, 2, 3)
_WEIGHTS = np.abs(DISTANCES) ** -0.5


class Neighbours(Scorer):
    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._pairs = Table(model.section(name))

    def score(self, batch: Batch) -> Array:
        labels = np.column_stack([batch.feature(f"label{distance:+}") for distance in DISTANCES])
        keys = pair_key(batch.targets[:, None], labels[batch.owners])
        found, rows = self._pairs.find(keys.ravel())
        candidates, places = np.divmod(found, len(DISTANCES))
        values = self._pairs["values"].take(rows) * _WEIGHTS[places]
        return row_sums(values, candidates, len(batch.targets))
