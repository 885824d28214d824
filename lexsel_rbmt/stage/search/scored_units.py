"""Decides a batch of units under any weights, once each scorer has given its scores."""

import math
from typing import Any, Final

from lexsel_rbmt.buffers import (
    Column,
    Float64s,
    FloatArray,
    Floats,
    Int64s,
    Ints,
    floats,
    from_numpy,
    ints,
)
from lexsel_rbmt.stage.features.columns import WORD
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import SequenceScorer, Step, UnitScorer, step_for
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stage.search.beam import Beam, Hypothesis
from lexsel_rbmt.stream.units import MAX_CANDIDATES

# Each scorer has this many weights, one for each of `TIERS`. Weights lie flat, scorer after scorer.
WEIGHTS_EACH: Final = 4
# Search tries as many of a unit's candidates as the beam is wide, or this many: the best, going
# by the scores that need no history.
MIN_SHORTLIST: Final = 6
# What a candidate may gain through the scores of the words after it, whose weights may be higher.
ONWARD_REACH: Final = 0.5


class ScoredUnits:
    """A cursor's units, with each scorer's scores.

    The cursor must have all the ambiguous units of its sentences. `batch` has the same units, and
    is needed only by scorers that are written in numpy.
    """

    cursor: Cursor
    _scorers: list[Any]
    _scores: list[FloatArray]
    # The numbers of the scorers that read the history.
    _sequential: list[int]
    _order: Order | None
    _tiers: Column
    _step: Step

    def __init__(self, mix: Any, cursor: Cursor, batch: Any = None) -> None:
        self.cursor, self._step = cursor, step_for(cursor)
        self._scorers, self._order, self._tiers = mix.scorers, mix.order, mix.tiers
        self._sequential = mix.sequential
        self._scores = [
            each.scores_in(cursor)
            if isinstance(each, UnitScorer)
            else FloatArray(from_numpy(batch.shared(each.score, each.name).copy(), "f8"))
            for each in self._scorers
        ]

    def decide(self, weights: Float64s, beam_width: Any) -> Any:
        """The chosen candidate of each unit, by its number among all."""
        # No run has more states than this, and a user may ask for more than C's numbers hold.
        width: int = min(beam_width, MAX_CANDIDATES**2)
        cursor, step, beam = self.cursor, self._step, Beam(width)
        choices: Ints = ints(cursor.size)
        totals: Floats = self._totals(weights)
        reach: Floats = self._reach(weights)
        gains: Floats = floats(cursor.most)
        # The position of the last unit that had more than one candidate to try.
        last_open = 0
        for number in range(cursor.size):
            cursor.visit(number)
            tier = self._tiers.whole_at(cursor.word)
            if beam.hypotheses and (last_open < cursor.start or cursor.position - last_open > 2):
                beam.finish(choices, number)
            self._shortlist(totals, reach[tier], max(width, MIN_SHORTLIST))
            choices[number] = step.candidates[0]
            if step.size > 1:
                last_open = cursor.position
                if not beam.hypotheses:
                    beam.start(choices[max(number - 1, 0)], choices[max(number - 2, 0)])
            if beam.hypotheses:
                parent: Hypothesis
                for parent in beam.take():
                    self._score_step(parent, weights, tier, totals, gains)
                    for own in range(step.size):
                        beam.offer(parent, step.candidates[own], parent.score + gains[own])
        if beam.hypotheses:
            beam.finish(choices, cursor.size)
        return choices

    def evidence(self, choices: Int64s) -> Any:
        """Unweighted scores by candidate, scorer and tier, with the other units as chosen.

        A candidate is also credited with what it does to the scores of the next two units.
        """
        cursor, size = self.cursor, len(self._scorers) * WEIGHTS_EACH
        evidence: Floats = floats(len(cursor.labels) * size)
        for index in range(len(self._scorers)):
            scores: FloatArray = self._scores[index]
            is_sequential: bool = index in self._sequential
            for number in range(cursor.size):
                cursor.visit(number)
                column = index * WEIGHTS_EACH + self._tiers.whole_at(cursor.word)
                self._step.take_all(cursor)
                self._step.read(scores.values)
                if is_sequential:
                    self._after(index, choices[max(number - 1, 0)], choices[max(number - 2, 0)])
                for own in range(self._step.size):
                    evidence[(cursor.first + own) * size + column] += self._step.scores[own]
                if is_sequential:
                    self._credit_earlier(index, number, choices, evidence, column)
        return evidence

    def probabilities(self, weights: Float64s, choices: Int64s) -> Any:
        """Each candidate's probability, given the choices made for the other units."""
        cursor, size = self.cursor, len(weights)
        evidence: Floats = self.evidence(choices)
        shares: Floats = floats(len(cursor.labels))
        for number in range(cursor.size):
            cursor.visit(number)
            first, end = cursor.first, cursor.first + cursor.count
            # Keeping the pair's choice for want of evidence is no confidence.
            if self._order is None or not self._order.is_blind(cursor):
                for candidate in range(first, end):
                    for column in range(size):
                        shares[candidate] += weights[column] * evidence[candidate * size + column]
            top, total = shares[_best(shares, first, end)], 0.0
            for candidate in range(first, end):
                shares[candidate] = math.exp(shares[candidate] - top)
                total += shares[candidate]
            for candidate in range(first, end):
                shares[candidate] /= total
        return shares

    def _totals(self, weights: Float64s) -> Any:
        """Each candidate's weighted scores, without the history."""
        cursor = self.cursor
        totals: Floats = floats(len(cursor.labels))
        for number in range(cursor.size):
            tier = self._tiers.whole_at(cursor.of_unit(number, WORD))
            for index in range(len(self._scores)):
                scores: FloatArray = self._scores[index]
                weight = weights[index * WEIGHTS_EACH + tier]
                for candidate in range(cursor.offsets[number], cursor.offsets[number + 1]):
                    totals[candidate] += weight * scores.values[candidate]
        return totals

    def _reach(self, weights: Float64s) -> Any:
        """By tier: how far a candidate may trail before search, and still win."""
        reach = floats(WEIGHTS_EACH)
        index: int
        for index in self._sequential:
            most: float = self._scorers[index].reach
            for tier in range(WEIGHTS_EACH):
                reach[tier] += most * abs(weights[index * WEIGHTS_EACH + tier])
        if any(reach):
            for tier in range(WEIGHTS_EACH):
                reach[tier] += ONWARD_REACH
        return reach

    def _shortlist(self, totals: Floats, reach: float, most: int) -> None:
        """Put in the step the unit's best candidates that are within reach, in their own order."""
        step, first = self._step, self.cursor.first
        end = first + self.cursor.count
        best = _best(totals, first, end)
        step.size = 0
        for candidate in range(first, end):
            if candidate == best or (reach and totals[candidate] >= totals[best] - reach):
                step.candidates[step.size] = candidate
                step.size += 1
        while step.size > most:
            worst = 0
            for own in range(1, step.size):
                if totals[step.candidates[own]] <= totals[step.candidates[worst]]:
                    worst = own
            step.size -= 1
            for own in range(worst, step.size):
                step.candidates[own] = step.candidates[own + 1]

    def _score_step(
        self, parent: Hypothesis, weights: Float64s, tier: int, totals: Floats, gains: Floats
    ) -> None:
        """Write to `gains` the whole score of each candidate of the step, after this hypothesis."""
        step = self._step
        for own in range(step.size):
            gains[own] = totals[step.candidates[own]]
        index: int
        for index in self._sequential:
            weight = weights[index * WEIGHTS_EACH + tier]
            if weight:
                scores: FloatArray = self._scores[index]
                step.read(scores.values)
                self._after(index, parent.last, parent.second_last)
                for own in range(step.size):
                    gains[own] += weight * (step.scores[own] - scores.values[step.candidates[own]])

    def _after(self, index: int, last: int, second_last: int) -> None:
        """Have a scorer complete the step's scores, after these candidates."""
        scorer: SequenceScorer = self._scorers[index]
        self._step.follow(self.cursor, last, second_last)
        scorer.score_step(self.cursor, self._step)

    def _credit_earlier(
        self, index: int, number: int, choices: Int64s, evidence: Floats, column: int
    ) -> None:
        """Credit each candidate that could be in this unit's history with the choice's score."""
        cursor, size = self.cursor, len(self._scorers) * WEIGHTS_EACH
        scores: FloatArray = self._scores[index]
        for earlier in range(max(number - 2, 0), number):
            if cursor.positions[earlier] >= max(cursor.position - 2, cursor.start):
                for candidate in range(cursor.offsets[earlier], cursor.offsets[earlier + 1]):
                    self._step.read(scores.values)
                    if earlier == number - 1:
                        self._after(index, candidate, choices[max(number - 2, 0)])
                    else:
                        self._after(index, choices[number - 1], candidate)
                    score = self._step.scores[choices[number] - cursor.first]
                    evidence[candidate * size + column] += score


def _best(scores: Floats, first: int, end: int) -> int:
    """The index of the highest score in a range. The earliest wins a tie."""
    best = first
    for index in range(first + 1, end):
        if scores[index] > scores[best]:
            best = index
    return best
