"""Decides a short text a unit at a time, as `ScoredBatch.decide` would in one batch.

The two round differently. So that the output never depends on which of them ran, a close call
raises `CloseCall`, and is left to the batch.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from operator import itemgetter

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.scorers.base import Scorer, SequenceScorer, Unit
from lexsel_rbmt.selection.mix import MIN_SHORTLIST, Mix
from lexsel_rbmt.selection.short_text import ShortUnit

# Far more than rounding to 32 bits comes to.
CLOSE = 2e-5


class CloseCall(Exception):
    """Two scores that rounding could put in either order."""


class _Scored:
    def __init__(self, mix: Mix, unit: ShortUnit, size: int) -> None:
        self.unit = unit
        tier = mix.tiers.item(unit.word)
        totals = unit.static(partial(_static_scores, mix.terms[tier]), "mix")
        self.sequential: list[tuple[SequenceScorer, Sequence[float], float]] = []
        for scorer, weight, sequential in mix.terms[tier]:
            if not scorer.is_static:
                scores = scorer.score_unit(unit)
                totals = [total + weight * n for total, n in zip(totals, scores, strict=True)]
                if sequential:
                    self.sequential.append((sequential, scores, weight))
        self.totals = totals
        ranked = sorted(range(len(totals)), key=totals.__getitem__, reverse=True)
        floor = totals[ranked[0]] - mix.reach[tier]
        self.shortlist = shortlist = [ranked[0]]
        for candidate in ranked[1:]:
            if totals[candidate] < floor - CLOSE:
                break
            if min(totals[candidate] - floor, totals[shortlist[-1]] - totals[candidate]) < CLOSE:
                raise CloseCall
            if len(shortlist) == size:
                break
            shortlist.append(candidate)

    def step(self, previous: int, before_previous: int) -> list[float]:
        """The whole score of each candidate on the shortlist."""
        totals = [self.totals[candidate] for candidate in self.shortlist]
        for scorer, scores, weight in self.sequential:
            whole = scorer.step_unit(self.unit, scores, self.shortlist, previous, before_previous)
            for place, candidate in enumerate(self.shortlist):
                totals[place] += weight * (whole[place] - scores[candidate])
        return totals


def _static_scores(terms: Sequence[tuple[Scorer, float, object]], unit: Unit) -> list[float]:
    scores = [
        [w * n for n in scorer.score_unit(unit)] for scorer, w, _ in terms if scorer.is_static
    ]
    return list(map(sum, zip([0.0] * len(unit.labels), *scores, strict=True)))


def decide_units(mix: Mix, units: Sequence[ShortUnit], beam: int) -> list[int]:
    """For each unit, the chosen one among its own candidates."""
    scored = [_Scored(mix, unit, max(beam, MIN_SHORTLIST)) for unit in units]
    choices = [each.shortlist[0] for each in scored]
    opens = [each.unit.place for each in scored if len(each.shortlist) > 1]
    if not opens:
        return choices
    labels = {unit.place: unit.labels[n] for unit, n in zip(units, choices, strict=True)}
    runs: list[list[int]] = []
    for number, unit in enumerate(units):
        if unit.place - 1 in opens or unit.place - 2 in opens:
            runs[-1].append(number)
        elif unit.place in opens:
            runs.append([number])
    for run in runs:
        path = _search([scored[number] for number in run], labels, beam)
        for number, choice in zip(run, path, strict=True):
            choices[number] = choice
    return choices


def _search(run: list[_Scored], labels: dict[int, int], width: int) -> tuple[int, ...]:
    hypotheses: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    steps = {each.unit.place: step for step, each in enumerate(run)}

    def label(unit: ShortUnit, distance: int, path: tuple[int, ...]) -> int:
        if (step := steps.get(unit.place - distance)) is not None:
            return run[step].unit.labels[path[step]]
        known = unit.feature("label-1" if distance == 1 else "label-2")
        return labels[unit.place - distance] if known == ABSENT else known

    for each in run:
        extended, scores = [], dict[tuple[int, int], list[float]]()
        for total, path in hypotheses:
            history = label(each.unit, 1, path), label(each.unit, 2, path)
            if history not in scores:
                scores[history] = each.step(*history)
            pairs = zip(each.shortlist, scores[history], strict=True)
            extended += [(total + score, (*path, candidate)) for candidate, score in pairs]
        extended.sort(key=itemgetter(0), reverse=True)
        if any(first[0] - second[0] < CLOSE for first, second in pairwise(extended)):
            raise CloseCall
        # Hypotheses that end in the same two candidates have the same future.
        best: dict[tuple[int, ...], tuple[float, tuple[int, ...]]] = {}
        for hypothesis in extended:
            best.setdefault(hypothesis[1][-2:], hypothesis)
        hypotheses = list(best.values())[:width]
    return hypotheses[0][1]
