"""The most frequent translation: P(label | word), backed off to the target word's frequency."""

import numpy as np

from lexsel_rbmt.arrays import Array, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import Batch, Scorer


class Frequency(Scorer):
    def __init__(self, model: Model, name: str = "frequency") -> None:
        super().__init__(model, name)
        self._pairs = Table(model.section("frequency.pairs"))
        self._targets = model.arrays["frequency.targets"]
        self._unlabelled = model.arrays["frequency.unlabelled"]

    def score(self, batch: Batch) -> Array:
        return batch.shared(self._score, "frequency")

    def _score(self, batch: Batch) -> Array:
        owners = batch.owners
        words = batch.words[owners]
        share = self._targets[batch.targets] + 0.5
        share /= row_sums(share, owners)[owners]
        counts = self._pairs.get(pair_key(words, batch.labels), "counts", -1.0)
        # A label that the dictionary has gained since training was never counted against.
        # It gets its share of the occurrences that the old candidates left unexplained.
        counts = np.where(counts < 0, share * self._unlabelled[words], counts) + share
        scores: Array = np.log(counts / row_sums(counts, owners)[owners])
        return scores


class TargetFrequency(Scorer):
    """The back-off alone: how common each candidate is in the target language."""

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._targets = model.arrays["frequency.targets"]

    def score(self, batch: Batch) -> Array:
        scores: Array = np.log(self._targets[batch.targets] + 0.5, dtype=float)
        return scores
