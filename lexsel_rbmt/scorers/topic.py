"""How well the context fits the sentences in whose translations a target word occurs.

The evidence is tied to the target word, so it is shared by every source word that offers it.
"""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer
from lexsel_rbmt.scorers.vectors import ContextVectors


class Topic(Scorer):
    """A linear discriminant over context vectors."""

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._vectors = ContextVectors(model)
        self._targets = Table(model.section(name))
        self._directions = self._targets["vectors"].astype(np.float32)
        self.sentences_before = self._vectors.sentences_before

    def score(self, batch: Batch) -> Array:
        known, rows = self._targets.find(batch.targets.astype(np.int64))
        contexts = self._vectors(batch).take(batch.owners[known], axis=0)
        scores = np.zeros(len(batch.targets))
        scores[known] = np.einsum("ij,ij->i", self._directions.take(rows, axis=0), contexts)
        scores[known] += self._targets["biases"][rows]
        return scores
