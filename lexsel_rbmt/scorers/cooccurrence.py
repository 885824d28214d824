"""Pointwise mutual information between a candidate and the other words of its sentence."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from lexsel_rbmt.arrays import (
    Array,
    Scores,
    expand,
    first_best,
    offsets_of,
    pair_key,
    row_sums,
    starts_group,
)
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit, Window
from lexsel_rbmt.scorers.frequency import FREQUENCY
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# A word within so many places is near.
NEAR = 3
# A near word counts this many times as much as the rest.
NEAR_WEIGHT = 2.5
PAIRS_AT_ONCE = 1 << 17


def check_pmi(check: ArrayChecker, part: str) -> None:
    check.column(part, "values")


class Association(Scorer):
    """PMI with the source words, as counted in bitext."""

    name = "association"
    parts: ClassVar[tuple[Part, ...]] = (Part(name, "cooccurrence.fit_association", check_pmi),)
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.06)
    cost = 2
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section(self.name))

    def score(self, batch: Batch) -> Scores:
        window = batch.window(0, 0)
        units, others = batch.neighbours(0, 0)
        near = np.abs(window.positions[others] - batch.positions[units]) <= NEAR
        weights, contexts = np.where(near, NEAR_WEIGHT, 1.0), self._contexts(batch, window)[others]
        starts, sizes = batch.offsets[units], np.diff(batch.offsets)[units]
        scores = np.zeros(len(batch.targets))
        # One sentence may have millions of pairs. A unit's pairs stay together, for the same sums.
        firsts = np.flatnonzero(starts_group(units))
        cuts = firsts[starts_group(offsets_of(sizes)[firsts] // PAIRS_AT_ONCE)]
        for part in map(slice, cuts, [*cuts[1:], None]):
            pairs, candidates = expand(starts[part], sizes[part])
            keys = pair_key(batch.targets.take(candidates), contexts[part].take(pairs))
            found, rows = self._pairs.find(keys)
            values = self._pairs["values"].take(rows) * weights[part].take(pairs[found])
            scores += row_sums(values, candidates[found], len(scores))
        return scores

    def _contexts(self, batch: Batch, window: Window) -> Array:
        return window.words

    def score_unit(self, unit: Unit) -> Sequence[float]:
        pairs = self._unit_contexts(unit)
        near = [word for distance, word in pairs if distance <= NEAR]
        far = [word for distance, word in pairs if distance > NEAR]
        rows, value = self._pairs.matches, self._pairs["values"].item
        return [
            NEAR_WEIGHT * sum(map(value, rows(near, target << 32)))
            + sum(map(value, rows(far, target << 32)))
            for target in unit.targets
        ]

    def _unit_contexts(self, unit: Unit) -> list[tuple[int, int]]:
        return unit.neighbours()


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

    def _unit_contexts(self, unit: Unit) -> list[tuple[int, int]]:
        pairs = zip(unit.neighbours(), unit.translations(), strict=True)
        return [(distance, max(targets, key=self._counts.item)) for (distance, _), targets in pairs]
