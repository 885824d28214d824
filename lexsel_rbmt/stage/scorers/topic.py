"""How well the context fits the sentences in whose translations a target word occurs.

The evidence is tied to the target word, so it is shared by every source word that offers it.
"""

import numpy as np

from lexsel_rbmt.arrays import Scores
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.scorers.base import Scorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part
from lexsel_rbmt.stage.scorers.vectors import VECTORS, ContextVectors, check_vectors


def _check(check: ArrayChecker, part: str) -> None:
    check.column(part, "biases")
    check.matrix(f"{part}.vectors", REAL, check.rows(part), check_vectors(check))


class Topic(Scorer):
    """A linear discriminant over context vectors."""

    name = "topic"
    parts = (VECTORS, Part("topic", "topic.fit_topic", _check))
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.08)

    def __init__(self, model: Model) -> None:
        self._vectors = ContextVectors(model)
        self._targets = Table(model.section(self.name))
        self._directions = self._targets["vectors"].astype(np.float32)
        self.sentences_before = self._vectors.sentences_before

    def score(self, batch: Batch) -> Scores:
        known, rows = self._targets.find(batch.targets.astype(np.int64))
        contexts = self._vectors(batch).take(batch.owners[known], axis=0)
        scores = np.zeros(len(batch.targets))
        scores[known] = np.einsum("ij,ij->i", self._directions.take(rows, axis=0), contexts)
        scores[known] += self._targets["biases"][rows]
        return scores
