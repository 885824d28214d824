"""Beam search over second-order label sequences, for many short runs of units at once.

A unit that is unambiguous, or has one candidate left to try, has one label. Two in a row make
the search forget all that came before, so text falls into runs that are searched apart.
Step k extends every run longer than k.
"""

from collections.abc import Callable

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, expand, offsets_of, rank_in_group, starts_group
from lexsel_rbmt.scorers.base import Batch, Step


class Lattice:
    """How a batch's units follow each other. It must hold all of its sentences' ambiguous units."""

    def __init__(self, batch: Batch, shortlist: Array | None = None) -> None:
        """`shortlist` names the candidates to try, in order. By default that is all."""
        self.batch = batch
        self._shortlist = np.arange(len(batch.owners)) if shortlist is None else shortlist
        self._starts = self._shortlist.searchsorted(batch.offsets)
        self._counts = np.diff(self._starts)
        self._previous = batch.feature("label-1")
        self._before_previous = batch.feature("label-2")
        self.firsts = self._shortlist[self._starts[:-1]]
        self.is_open = (
            self._counts > 1 if shortlist is not None else np.ones(len(self._counts), bool)
        )
        # Whether a unit's history depends on an open one, which is one or two units before it.
        adjacent, two_back = self._previous == ABSENT, self._before_previous == ABSENT
        after_open = np.roll(self.is_open, 1)
        self.linked = ((adjacent | two_back) & after_open) | (
            adjacent & two_back & np.roll(after_open, 1)
        )

    def step(self, units: Array, last: Array, second_last: Array) -> Step:
        """All the candidates of each unit, after those chosen for the two units before it."""
        labels = self.batch.labels
        previous, before_previous = self._previous[units], self._before_previous[units]
        adjacent = previous == ABSENT
        two_back = labels[np.where(adjacent, second_last, last)]
        before_previous = np.where(before_previous == ABSENT, two_back, before_previous)
        previous = np.where(adjacent, labels[last], previous)
        counts = self._counts[units]
        rows, entries = expand(self._starts[units], counts)
        candidates = self._shortlist[entries]
        return Step(rows, offsets_of(counts), candidates, previous[rows], before_previous[rows])


def search(lattice: Lattice, score: Callable[[Step], Array], width: int) -> Array:
    """The best candidate for each unit. Ties go to earlier candidates."""
    owners = lattice.batch.owners
    goes_on = np.append(lattice.linked[1:], False)
    # Per hypothesis: the next unit, the last two candidates, and the score so far.
    units = np.flatnonzero(lattice.is_open & ~lattice.linked)
    last, second_last = (lattice.firsts.take(units - back, mode="clip") for back in (1, 2))
    totals = np.zeros(len(units))
    alive = np.arange(len(units))
    trail = []
    while len(units):
        step = lattice.step(units, last, second_last)
        scores = totals[step.rows] + score(step)
        kept = _prune(step, scores, units[step.rows], last[step.rows], width)
        parents, candidates = step.rows[kept], step.candidates[kept]
        unfinished = goes_on[owners[candidates]]
        winners = np.flatnonzero(starts_group(owners[candidates]) & ~unfinished)
        trail.append((candidates, alive[parents], winners))
        alive = np.flatnonzero(unfinished)
        last, second_last = candidates[alive], last[parents[alive]]
        units, totals = owners[last] + 1, scores[kept[alive]]

    choices = lattice.firsts.copy()
    path = np.zeros(0, np.int64)
    for candidates, parents, winners in reversed(trail):
        path = np.concatenate([path, winners])
        choices[owners[candidates[path]]] = candidates[path]
        path = parents[path]
    return choices


def _prune(step: Step, scores: Array, units: Array, last: Array, width: int) -> Array:
    """The entries that survive, grouped by unit with the best first."""
    ranked = np.lexsort((-scores, units))
    # Hypotheses that end in the same two candidates have the same future: the best one serves.
    states = (step.candidates << 32 | last)[ranked]
    by_state = np.argsort(states, kind="stable")
    ranked = ranked[np.sort(by_state[starts_group(states[by_state])])]
    kept: Array = ranked[rank_in_group(units[ranked]) < width]
    return kept
