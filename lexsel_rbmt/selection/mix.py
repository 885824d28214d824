"""Joins scorers log-linearly. A word's tier says which of a scorer's weights it takes."""

from collections.abc import Iterable, Sequence

import numpy as np

from lexsel_rbmt.arrays import Array, first_best, rank_in_group
from lexsel_rbmt.errors import ModelError, UsageError
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import CLASSIFIED, TIERS, Weights
from lexsel_rbmt.scorers import SCORERS
from lexsel_rbmt.scorers.base import Batch, Scorer, SequenceScorer, Step
from lexsel_rbmt.scorers.order import Order
from lexsel_rbmt.selection.beam import Lattice, search

# Search tries as many of a unit's candidates as the beam is wide, or this many: the best, going
# by the scores that need no history.
MIN_SHORTLIST = 6
# What a candidate may gain through the scores of the words after it, whose weights may be higher.
ONWARD_REACH = 0.5
BACKOFF = "memm-backoff"


def backoff_weights(scorers: Iterable[str]) -> dict[str, list[float]]:
    """Rudnick and Gasser's (2013) rule: a word's classifier if it has one, else the HMM alone."""
    classified = [float(tier >= CLASSIFIED) for tier in range(len(TIERS))]
    others = [1 - weight for weight in classified]
    return {name: classified if name == "memm" else others for name in scorers}


def methods_of(model: Model) -> dict[str, Weights]:
    """The back-off has no tuned weights, so a model that lacks them has it all the same."""
    methods = model.metadata["methods"]
    if "memm" not in methods or BACKOFF in methods:
        return methods
    hmm = [name for name in methods["memm"] if name.startswith("hmm")]
    return methods | {BACKOFF: {**methods["memm"], **backoff_weights(["memm", "frequency", *hmm])}}


def method_weights(model: Model, method: str) -> Weights:
    methods = methods_of(model)
    if method not in methods:
        raise UsageError(f"{model.path} has no method {method!r}. It has: {', '.join(methods)}.")
    return methods[method]


def stored_scorers(model: Model) -> list[str]:
    """The scorers that can be asked for, which are those of the largest mix."""
    largest = max(model.metadata["mixes"], key=len)
    return list(largest)


def scorer_weights(model: Model, names: Sequence[str]) -> Weights:
    """The weights tuned for just these scorers, or else for the fewest that include them."""
    mixes: list[Weights] = model.metadata["mixes"]
    stored = stored_scorers(model)
    if missing := [name for name in names if name not in stored]:
        raise UsageError(
            f"{model.path} lacks the scorer {missing[0]}; it has {', '.join(stored)}. "
            f"Train a model with `--scorers {','.join(names)}`."
        )
    closest = min((mix for mix in mixes if set(names) <= set(mix)), key=len)
    return {name: closest[name] for name in names}


class Mix:
    """A model's scorers, each with a weight for every tier."""

    def __init__(self, model: Model, weights: Weights) -> None:
        if unknown := sorted(set(weights) - set(SCORERS)):
            raise ModelError(
                f"{model.path}: the model uses a scorer that this lexsel lacks "
                f"({', '.join(unknown)}). Upgrade lexsel."
            )
        self.names = sorted(weights)
        self.scorers = [SCORERS[name](model) for name in self.names]
        self.weights = np.array([weights[name] for name in self.names], float)
        self.order = next((each for each in self.scorers if isinstance(each, Order)), None)
        self.tiers = model.arrays["mix.tiers"]
        self.sentences_before = max(scorer.sentences_before for scorer in self.scorers)
        self.sentences_after = max(scorer.sentences_after for scorer in self.scorers)
        self.scores_units = all(scorer.scores_units for scorer in self.scorers)
        self.reach: list[float] = reach_of(self.scorers, self.weights).tolist()
        # By tier: each scorer that counts, its weight, and the scorer again if it is sequential.
        self.terms = [
            [
                (scorer, weight, scorer if isinstance(scorer, SequenceScorer) else None)
                for scorer, weight in zip(self.scorers, column, strict=True)
                if weight
            ]
            for column in self.weights.T.tolist()
        ]


def reach_of(scorers: Sequence[Scorer], weights: Array) -> Array:
    """By tier: how far a candidate may trail before search, and still win."""
    reaches = np.array([each.reach if isinstance(each, SequenceScorer) else 0 for each in scorers])
    own: Array = (reaches[:, None] * np.abs(weights)).sum(axis=0)
    return own + ONWARD_REACH if own.any() else own


class ScoredBatch:
    """A batch with each scorer's view of it, ready to be decided under any weights."""

    def __init__(self, mix: Mix, batch: Batch) -> None:
        self.batch, self.order = batch, mix.order
        self._scorers = mix.scorers
        self._scores = [batch.shared(s.score, f"scores of {s.name}") for s in mix.scorers]
        self._tiers = mix.tiers[batch.words][batch.owners]

    def decide(self, weights: Array, beam: int) -> Array:
        """The index of the chosen candidate of each unit."""
        fixed = np.zeros(len(self._tiers))
        sequential = []
        for scorer, scores, weight in zip(self._scorers, self._scores, weights, strict=True):
            if isinstance(scorer, SequenceScorer) and weight.any():
                sequential.append((scorer, scores, weight[self._tiers]))
            else:
                fixed += weight[self._tiers] * scores
        if not sequential:
            return first_best(fixed, self.batch.owners, self.batch.offsets)

        def score(step: Step) -> Array:
            total: Array = fixed[step.candidates]
            for scorer, scores, weight in sequential:
                total += weight[step.candidates] * scorer.score_step(self.batch, scores, step)
            return total

        owners, offsets = self.batch.owners, self.batch.offsets
        totals = fixed + sum(scores * weight for _, scores, weight in sequential)
        leaders = first_best(totals, owners, offsets)
        floors = totals[leaders][owners] - reach_of(self._scorers, weights)[self._tiers]
        shortlist, size = np.flatnonzero(totals >= floors), max(beam, MIN_SHORTLIST)
        if len(shortlist) == len(leaders):
            return leaders
        if np.bincount(owners[shortlist]).max() > size:
            ranked = shortlist[np.lexsort((-totals[shortlist], owners[shortlist]))]
            shortlist = np.sort(ranked[rank_in_group(owners[ranked]) < size])
        return search(Lattice(self.batch, shortlist), score, beam)

    def evidence(self, choices: Array) -> Array:
        """Unweighted scores by candidate, scorer and tier, with the other units as chosen.

        A candidate is also credited with what it does to the scores of the next two units.
        """
        evidence = np.zeros((len(self._tiers), len(self._scorers), len(TIERS)))
        steps = self._steps_around(choices)
        for index, (scorer, scores) in enumerate(zip(self._scorers, self._scores, strict=True)):
            if not isinstance(scorer, SequenceScorer):
                evidence[np.arange(len(scores)), index, self._tiers] = scores
                continue
            for credited, step, entries in steps:
                values = scorer.score_step(self.batch, scores, step)[entries]
                evidence[credited, index, self._tiers[step.candidates[entries]]] += values
        return evidence

    def shares(self, weights: Array, choices: Array) -> Array:
        """What each scorer adds to each candidate's score, by candidate and scorer."""
        shares: Array = (self.evidence(choices) * weights).sum(axis=2)
        return shares

    def _steps_around(self, choices: Array) -> list[tuple[Array, Step, Array]]:
        """The steps that each candidate takes part in: whom to credit, and with which entry."""
        owners, offsets = self.batch.owners, self.batch.offsets
        lattice = Lattice(self.batch)
        linked = np.append(lattice.linked, [False, False])
        last = np.roll(choices, 1)
        everyone = np.arange(len(owners))
        own = lattice.step(np.arange(len(choices)), last, np.roll(choices, 2))
        steps = [(everyone, own, everyone)]
        credited = everyone
        for distance in (1, 2):
            credited = credited[linked[owners[credited] + distance]]
            if len(credited):
                units = owners[credited] + distance
                history = (credited, last[units - 1]) if distance == 1 else (last[units], credited)
                step = lattice.step(units, *history)
                steps.append((credited, step, step.offsets[:-1] + choices[units] - offsets[units]))
        return steps
