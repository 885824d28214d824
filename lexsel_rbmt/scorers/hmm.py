"""The HMM of Rudnick and Gasser (2013), of order 1 or 2.

P(t | history) P(s | t) / P(s) equals P(t | s) times P(t | history) / P(t). The first factor is
the frequency scorer's, and this one gives the second, so that the mix can weigh them apart.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Scores, pair_key
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, SequenceScorer, Step, Unit
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# Three label ids fit one key. Rarer labels than this have no trigrams.
TRIGRAM_BITS = 21
# Products of these stay above 0, and so have logarithms.
_POSITIVE = 1e-30


def trigram_key(first: Array, second: Array, third: Array) -> Array:
    key = (first.astype(np.int64) << TRIGRAM_BITS | second) << TRIGRAM_BITS | third
    return np.where((first | second | third) >> TRIGRAM_BITS, ABSENT, key)


def _check(check: ArrayChecker, part: str) -> None:
    check.array(f"{part}.backoff", REAL, check.size("labels"), _POSITIVE)
    check.column(f"{part}.histories", "backoff", REAL, _POSITIVE)
    check.column(f"{part}.bigrams", "ratios", REAL, 0)
    check.column(f"{part}.trigrams", "ratios", REAL, 0)


class Hmm1(SequenceScorer):
    """The scorer of transitions from the previous label."""

    name = "hmm1"
    parts = (Part("hmm", "hmm.fit_hmm", _check),)
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.16)
    order = 1
    reach = 14.0
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._bigrams = Table(model.section("hmm.bigrams"))
        self._backoff = model.arrays["hmm.backoff"]

    def score(self, batch: Batch) -> Scores:
        return np.zeros(len(batch.labels))

    def score_step(self, batch: Batch, scores: Scores, step: Step) -> Scores:
        units = batch.owners[step.candidates]
        labels = [step.before_previous, step.previous, batch.labels[step.candidates]]
        total = np.log(self._ratio(*labels))
        # Unambiguous words are no steps of the search, so the transitions into those that
        # follow are scored here. An ambiguous one will score its own.
        entries = np.arange(len(units))
        for distance in range(1, self.order + 1):
            following = batch.feature(f"label+{distance}")[units[entries]]
            known = np.flatnonzero(following != ABSENT)
            entries = entries[known]
            labels = [labels[1][known], labels[2][known], following[known]]
            total[entries] += np.log(self._ratio(*labels))
        result: Array = total
        return result

    def _ratio(self, first: Array, second: Array, label: Array) -> Array:
        """P(label | history) / P(label)."""
        ratio: Array = self._bigrams.get(pair_key(second, label), "ratios") + self._backoff[second]
        return ratio

    def score_unit(self, unit: Unit) -> Sequence[float]:
        return [0.0] * len(unit.labels)

    def step_unit(
        self,
        unit: Unit,
        scores: Sequence[float],
        candidates: Sequence[int],
        previous: int,
        before_previous: int,
    ) -> Sequence[float]:
        following = unit.feature("label+1")
        after = unit.feature("label+2") if following != ABSENT and self.order > 1 else ABSENT
        totals = []
        for candidate in candidates:
            label = unit.labels[candidate]
            total = log(self._one_ratio(before_previous, previous, label))
            if following != ABSENT:
                total += log(self._one_ratio(previous, label, following))
            if after != ABSENT:
                total += log(self._one_ratio(label, following, after))
            totals.append(total)
        return totals

    def _one_ratio(self, first: int, second: int, label: int) -> float:
        ratio: float = self._bigrams.value(second << 32 | label, "ratios")
        return ratio + float(self._backoff.item(second))


class Hmm2(Hmm1):
    """The scorer of transitions from the previous two labels."""

    name = "hmm2"
    order = 2

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._trigrams = Table(model.section("hmm.trigrams"))
        self._histories = Table(model.section("hmm.histories"))

    def _ratio(self, first: Array, second: Array, label: Array) -> Array:
        ratio = super()._ratio(first, second, label)
        seen, rows = self._histories.find(pair_key(first, second))
        ratio[seen] *= self._histories["backoff"][rows]
        ratio[seen] += self._trigrams.get(
            trigram_key(first[seen], second[seen], label[seen]), "ratios"
        )
        return ratio

    def _one_ratio(self, first: int, second: int, label: int) -> float:
        ratio = super()._one_ratio(first, second, label)
        if backoff := self._histories.value(first << 32 | second, "backoff"):
            ratio *= backoff
            if not (first | second | label) >> TRIGRAM_BITS:
                key = (first << TRIGRAM_BITS | second) << TRIGRAM_BITS | label
                ratio += self._trigrams.value(key, "ratios")
        return ratio
