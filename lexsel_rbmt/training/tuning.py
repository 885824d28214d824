"""Holds lines out, tunes mixing weights on them, and measures error."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, joined, log_softmax, offsets_of
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.filter import sentence_batches
from lexsel_rbmt.selection.mix import TIERS, Mix, ScoredBatch
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.logistic import fit_shared_weights

FOLDS = 10
# Small corpora are cross-validated, fold after fold, until this many examples have been held out.
ENOUGH_HELD_OUT = 5000
MAX_HELD_OUT, MAX_OPEN_HELD_OUT = 40_000, 15_000
# Lines are held out in blocks, or their neighbours in the same document would give them away.
MAX_BLOCK_LINES = 50
# A mix starts from the first of these that it has, at weight 1: each is a whole distribution.
LEADERS = ("memm", "maxent", "svm", "questions", "frequency", "target-frequency")
# Any other scorer starts from this, and stays near it if there is little to tune on.
FOLLOWER_WEIGHT = 0.1
# How firmly a weight is pulled to its start, and to the same scorer's weights in other tiers.
PULL_TO_START, PULL_TO_OTHER_TIERS = 3.0, 30.0


class Fold(NamedTuple):
    """Held-out examples, and a model that has not seen them."""

    examples: Examples
    model: Model


def held_out_lines(examples: Examples, seed: int) -> Iterator[Array]:
    """A mask of lines for each fold that is needed."""
    labelled = examples.line_of(examples.positions[examples.answers != ABSENT])
    paired = np.cumsum(examples.paired) - examples.paired
    blocks = paired // np.clip(paired[-1] // 1000, 1, MAX_BLOCK_LINES)
    most = MAX_OPEN_HELD_OUT if examples.is_open_vocabulary else MAX_HELD_OUT
    count = max(FOLDS, len(labelled) // most)
    folds = np.random.RandomState(seed).permutation(blocks[-1] + 1)[blocks] % count
    total = 0
    for fold in range(count):
        held = (folds[labelled] == fold).sum()
        if total < ENOUGH_HELD_OUT and 0 < held < len(labelled):
            total += held
            yield (folds == fold) & examples.paired


def starting_weights(mix: Sequence[str]) -> Array:
    leader = next((name for name in LEADERS if name in mix), mix[0])
    return np.array([[1.0 if name == leader else FOLLOWER_WEIGHT] * len(TIERS) for name in mix])


class HeldOut:
    """Every scorer's scores for the held-out examples, from which any mix of them can be judged.

    Losses and errors are cross-validated: each half of the examples gets the other's weights.
    """

    def __init__(self, scorers: Sequence[str], folds: Sequence[Fold], beam: int) -> None:
        self._names = sorted(scorers)
        self._beam = beam
        self._batches = []
        answers = []
        for examples, model in folds:
            mix = Mix(model, dict.fromkeys(self._names, [0.0] * len(TIERS)))
            for positions in sentence_batches(examples.text, examples.positions):
                self._batches.append(ScoredBatch(mix, TextBatch(examples.text, positions)))
                answers.append(examples.answers[examples.positions.searchsorted(positions)])
        self._labelled = joined(answers, np.int64) != ABSENT
        self.answers = joined(answers, np.int64)[self._labelled]
        sizes = joined([np.diff(scored.batch.offsets) for scored in self._batches], np.int64)
        self._sizes = sizes[self._labelled]
        # Neighbours are labelled as the leading scorer would, since the stage knows no better.
        start = starting_weights(self._names)
        start[start < 1] = 0
        evidence = [scored.evidence(scored.decide(start, beam)) for scored in self._batches]
        nothing = np.zeros((0, *start.shape))
        self._evidence = np.concatenate([nothing, *evidence])[np.repeat(self._labelled, sizes)]
        first = np.arange(len(self.answers)) * 2 * FOLDS // max(len(self.answers), 1) % 2 == 0
        self._halves = first, ~first
        self._half_weights: dict[tuple[str, ...], list[Array]] = {}
        self._errors: dict[tuple[str, ...], Array] = {}

    def weights(self, mix: Sequence[str]) -> dict[str, list[float]]:
        """Tuned on all the examples."""
        weights = self._fit(mix, np.ones(len(self.answers), bool))
        return dict(zip(mix, weights.round(5).tolist(), strict=True))

    def losses(self, mix: Sequence[str]) -> Array:
        """Minus the log probability of each right answer."""
        offsets = offsets_of(self._sizes)
        rows = np.repeat(np.arange(len(self._sizes)), self._sizes)
        losses = np.zeros(len(self.answers))
        for half, weights in zip(self._halves, self._cross_weights(mix), strict=True):
            scores = log_softmax(self._columns(mix) @ weights.ravel(), rows, offsets)
            losses[half] = -scores[offsets[:-1] + self.answers][half]
        return losses

    def errors(self, mix: Sequence[str]) -> Array:
        """Whether the stage's own search gets each example wrong."""
        if tuple(mix) in self._errors:
            return self._errors[tuple(mix)]
        wrong = self._errors[tuple(mix)] = np.zeros(len(self.answers), bool)
        for half, weights in zip(self._halves, self._cross_weights(mix), strict=True):
            full = np.zeros((len(self._names), len(TIERS)))
            full[[self._names.index(name) for name in mix]] = weights
            choices = [s.decide(full, self._beam) - s.batch.offsets[:-1] for s in self._batches]
            wrong[half] = (joined(choices, np.int64)[self._labelled] != self.answers)[half]
        return wrong

    def _cross_weights(self, mix: Sequence[str]) -> list[Array]:
        if tuple(mix) not in self._half_weights:
            self._half_weights[tuple(mix)] = [self._fit(mix, ~half) for half in self._halves]
        return self._half_weights[tuple(mix)]

    def _columns(self, mix: Sequence[str]) -> Array:
        columns: Array = self._evidence[:, [self._names.index(name) for name in mix]]
        return columns.reshape(len(columns), len(mix) * len(TIERS))

    def _fit(self, mix: Sequence[str], units: Array) -> Array:
        start = starting_weights(mix)
        apart = np.kron(np.eye(len(mix)), np.eye(len(TIERS)) - 1 / len(TIERS))
        # Some weight is always left, so that a scorer still breaks ties and never inverts a choice.
        weights = fit_shared_weights(
            self._columns(mix)[np.repeat(units, self._sizes)],
            self._sizes[units],
            self.answers[units],
            start.ravel(),
            PULL_TO_START * np.eye(start.size) + PULL_TO_OTHER_TIERS * apart,
            start.ravel() / 50,
        )
        return weights.reshape(start.shape)
