"""The most frequent translation: P(label | word), backed off to the target word's frequency."""

from collections.abc import Sequence
from math import log

import numpy as np

from lexsel_rbmt.arrays import Array, Scores, pair_key, row_sums
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.properties import Fallback, Need, Part


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.pairs", "counts", "f4 f8", 0)
    check.array(f"{part}.targets", "f4 f8", check.size("labels"), 0)
    check.array(f"{part}.unlabelled", "f4 f8", check.size("words"), 0)


FREQUENCY = Part("frequency", "frequency.fit_frequency", _check)


class Frequency(Scorer):
    """The log probability of each label given its word, with no context."""

    name = "frequency"
    parts = (FREQUENCY,)
    needs = Need.LABELS
    fallback = Fallback()
    base_priority = 2
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section("frequency.pairs"))
        self._targets = model.arrays["frequency.targets"]
        self._unlabelled = model.arrays["frequency.unlabelled"]

    def score(self, batch: Batch) -> Scores:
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

    def score_unit(self, unit: Unit) -> Sequence[float]:
        return unit.static(self._score_unit, "frequency")

    def _score_unit(self, unit: Unit) -> list[float]:
        shares = [self._targets.item(target) + 0.5 for target in unit.targets]
        total, counts = sum(shares), []
        for label, share in zip(unit.labels, shares, strict=True):
            count = self._pairs.value(unit.word << 32 | label, "counts", None)
            share /= total
            counts.append(
                share + (share * self._unlabelled.item(unit.word) if count is None else count)
            )
        total = sum(counts)
        return [log(count / total) for count in counts]


class TargetFrequency(Scorer):
    """The back-off alone: how common each candidate is in the target language."""

    name = "target-frequency"
    parts = (FREQUENCY,)
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.85, back_translation=0.6, self_training=0.2)
    base_priority = 1
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._targets = model.arrays["frequency.targets"]

    def score(self, batch: Batch) -> Scores:
        scores: Array = np.log(self._targets[batch.targets] + 0.5, dtype=float)
        return scores

    def score_unit(self, unit: Unit) -> Sequence[float]:
        return [log(self._targets.item(target) + 0.5) for target in unit.targets]
