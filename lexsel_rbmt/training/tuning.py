"""Tunes mixing weights on held-out lines, and measures their error."""

from collections.abc import Iterable, Sequence

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Mask, joined, log_softmax, offsets_of
from lexsel_rbmt.jobs.workers import Workers, single_threaded
from lexsel_rbmt.model.metadata import TIERS, Weights
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.search.decoding import decode
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.training.fitting.logistic import fit_shared_weights
from lexsel_rbmt.training.folds import FOLDS, Fold

# All but a mix's leader start from this, and stay near it if there is little to tune on.
FOLLOWER_WEIGHT = 0.1
# How firmly a weight is pulled to its start.
PULL_TO_START = 3.0
# How firmly it is pulled to the same scorer's weights in other tiers.
PULL_TO_OTHER_TIERS = 30.0
# Fits to this many candidates in all are as much work as one of `Workers.map_groups`' groups.
CANDIDATES_A_GROUP = 100_000


def starting_weights(mix: Sequence[str]) -> Array:
    leader = max(mix, key=lambda name: all_scorers()[name].base_priority)
    return np.array([[1.0 if name == leader else FOLLOWER_WEIGHT] * len(TIERS) for name in mix])


class HeldOut:
    """Every scorer's scores for the held-out examples, from which any mix of them can be judged.

    Losses and errors are cross-validated: each half of the examples gets the other's weights.
    """

    def __init__(
        self,
        scorers: Sequence[str],
        folds: Sequence[Fold],
        beam: int,
        workers: Workers | None = None,
    ) -> None:
        self._names = sorted(scorers)
        self._beam, self._workers = beam, workers or Workers(1)
        self._batches = []
        # Neighbours are labelled as the leading scorer would, since the stage knows no better.
        start = starting_weights(self._names)
        start[start < 1] = 0
        answers, evidence = [], []
        for examples, model, _ in folds:
            mix = Mix(model, dict(zip(self._names, start.tolist(), strict=True)))
            for scored, _, choices in decode(mix, examples.text, examples.positions, beam):
                self._batches.append(scored)
                answers.append(
                    examples.answers[examples.positions.searchsorted(scored.batch.positions)]
                )
                evidence.append(scored.evidence(choices))
        self._labelled = joined(answers, np.int64) != ABSENT
        self.answers = joined(answers, np.int64)[self._labelled]
        sizes = joined([np.diff(scored.batch.offsets) for scored in self._batches], np.int64)
        self._sizes = sizes[self._labelled]
        nothing = np.zeros((0, *start.shape))
        self._evidence = np.concatenate([nothing, *evidence])[np.repeat(self._labelled, sizes)]
        first = np.arange(len(self.answers)) * 2 * FOLDS // max(len(self.answers), 1) % 2 == 0
        self._halves = first, ~first
        self._half_weights: dict[tuple[str, ...], list[Array]] = {}
        self._errors: dict[tuple[str, ...], Array] = {}

    def weights(self, mixes: Sequence[Sequence[str]]) -> list[Weights]:
        """Each mix's weights, tuned on all the examples."""
        fitted = self._fit([(mix, np.ones(len(self.answers), bool)) for mix in mixes])
        return [
            dict(zip(mix, weights.round(5).tolist(), strict=True))
            for mix, weights in zip(mixes, fitted, strict=True)
        ]

    def cross_validate(self, mixes: Iterable[Sequence[str]]) -> None:
        """Tune these mixes side by side, before their losses or errors are asked for one by one."""
        new = [mix for mix in dict.fromkeys(map(tuple, mixes)) if mix not in self._half_weights]
        fitted = self._fit([(mix, ~half) for mix in new for half in self._halves])
        self._half_weights |= {mix: fitted[2 * n : 2 * n + 2] for n, mix in enumerate(new)}

    def losses(self, mix: Sequence[str]) -> Array:
        """Minus the log probability of each right answer."""
        offsets = offsets_of(self._sizes)
        rows = np.repeat(np.arange(len(self._sizes)), self._sizes)
        losses = np.zeros(len(self.answers))
        for half, weights in zip(self._halves, self._cross_weights(mix), strict=True):
            scores = log_softmax(self._columns(mix) @ weights.ravel(), rows, offsets)
            losses[half] = -scores[offsets[:-1] + self.answers][half]
        return losses

    def errors(self, mix: Sequence[str]) -> Mask:
        """Whether the stage's own search gets each example wrong."""
        if tuple(mix) not in self._errors:
            first, second = (
                self.errors_with(dict(zip(mix, weights, strict=True)))
                for weights in self._cross_weights(mix)
            )
            self._errors[tuple(mix)] = np.where(self._halves[0], first, second)
        return self._errors[tuple(mix)]

    def errors_with(self, weights: Weights) -> Mask:
        """As `errors`, for weights that are given."""
        full = np.array([weights.get(name, [0.0] * len(TIERS)) for name in self._names])
        choices = [s.decide(full, self._beam) - s.batch.offsets[:-1] for s in self._batches]
        wrong: Mask = joined(choices, np.int64)[self._labelled] != self.answers
        return wrong

    def _cross_weights(self, mix: Sequence[str]) -> list[Array]:
        if tuple(mix) not in self._half_weights:
            self.cross_validate([mix])
        return self._half_weights[tuple(mix)]

    def _columns(self, mix: Sequence[str]) -> Array:
        columns: Array = self._evidence[:, [self._names.index(name) for name in mix]]
        return columns.reshape(len(columns), len(mix) * len(TIERS))

    def _fit(self, asked: Sequence[tuple[Sequence[str], Mask]]) -> list[Array]:
        """For each mix, its weights by some of the examples."""
        tasks = (
            (
                starting_weights(mix),
                self._columns(mix)[np.repeat(units, self._sizes)],
                self._sizes[units],
                self.answers[units],
            )
            for mix, units in asked
        )
        workers = self._workers.for_groups(len(asked) * len(self._evidence) // CANDIDATES_A_GROUP)
        return list(workers.map(single_threaded, ((_fit_weights, *task) for task in tasks)))


def _fit_weights(start: Array, evidence: Array, sizes: Array, answers: Array) -> Array:
    apart = np.kron(np.eye(len(start)), np.eye(len(TIERS)) - 1 / len(TIERS))
    precision = PULL_TO_START * np.eye(start.size) + PULL_TO_OTHER_TIERS * apart
    # Some weight is always left, so that a scorer still breaks ties and never inverts a choice.
    least = start.ravel() / 50
    weights = fit_shared_weights(evidence, sizes, answers, start.ravel(), precision, least)
    return weights.reshape(start.shape)
