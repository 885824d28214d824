"""Holds lines out, tunes each method's weights on them, and measures its error."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from lexsel_rbmt.arrays import Array, log_softmax, offsets_of
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.features import make_batch
from lexsel_rbmt.selection.filter import sentence_batches
from lexsel_rbmt.selection.mix import TIERS, Mix, ScoredBatch
from lexsel_rbmt.training.examples import Examples

FOLDS = 10
# Small corpora are cross-validated, fold after fold, until this many examples have been held out.
ENOUGH_HELD_OUT = 5000
MAX_HELD_OUT = 40_000
# Lines are held out in blocks, or their neighbours in the same document would give them away.
MAX_BLOCK_LINES = 50
# Where tuning starts, and stays if there is little to tune on.
DEFAULT_WEIGHTS = {"frequency": 1.0, "maxent": 1.0, "memm": 1.0, "hmm1": 0.2, "hmm2": 0.2}
# How firmly a weight is pulled to its default, and to the same scorer's weights in other tiers.
PULL_TO_DEFAULT, PULL_TO_OTHER_TIERS = 3.0, 10.0


class Fold(NamedTuple):
    """Held-out examples, and a model that has not seen them."""

    examples: Examples
    model: Model


class Tuned(NamedTuple):
    weights: dict[str, list[float]]
    # For each held-out example, whether the method got it wrong.
    wrong: Array


def held_out_lines(examples: Examples, seed: int) -> Iterator[Array]:
    """A mask of lines for each fold that is needed."""
    lines = len(examples.used)
    labelled = examples.positions[examples.answers != ABSENT]
    per_line = np.bincount(examples.lines.searchsorted(labelled, "right") - 1, minlength=lines)
    blocks = np.arange(lines) // np.clip(lines // 1000, 1, MAX_BLOCK_LINES)
    count = max(FOLDS, len(labelled) // MAX_HELD_OUT)
    folds = np.random.RandomState(seed).permutation(blocks[-1] + 1)[blocks] % count
    total = 0
    for fold in range(count):
        held = per_line[folds == fold].sum()
        if total < ENOUGH_HELD_OUT and 0 < held < len(labelled):
            total += held
            yield folds == fold


def first_candidate_errors(folds: Sequence[Fold]) -> Array:
    answers = np.concatenate([np.zeros(0, int), *(fold.examples.answers for fold in folds)])
    wrong: Array = answers[answers != ABSENT] != 0
    return wrong


def tune(scorers: Sequence[str], folds: Sequence[Fold], beam: int) -> Tuned:
    """Weights tuned on all the held-out examples, and errors made with weights from other ones."""
    names = sorted(scorers)
    defaults = np.array([[DEFAULT_WEIGHTS[name]] * len(TIERS) for name in names])
    batches = [batch for fold in folds for batch in _held_out_batches(fold, names, defaults)]
    if not batches:
        return Tuned(dict(zip(names, defaults.tolist(), strict=True)), np.zeros(0, bool))
    answers = np.concatenate([answers for _, answers in batches])
    sizes = np.concatenate([np.diff(scored.batch.offsets) for scored, _ in batches])
    evidence = np.concatenate([s.evidence(s.decide(defaults, beam)) for s, _ in batches])
    labelled = answers != ABSENT

    def fit(units: Array) -> Array:
        return _fit_weights(
            evidence[np.repeat(units, sizes)], sizes[units], answers[units], defaults
        )

    wrong = np.zeros(len(answers), bool)
    first_half = np.arange(len(answers)) * 2 * FOLDS // len(answers) % 2 == 0
    for half in (first_half, ~first_half):
        weights = fit(labelled & ~half)
        choices = [s.decide(weights, beam) - s.batch.offsets[:-1] for s, _ in batches]
        wrong[half] = (np.concatenate(choices) != answers)[half]
    return Tuned(dict(zip(names, fit(labelled).round(4).tolist(), strict=True)), wrong[labelled])


def _held_out_batches(
    fold: Fold, names: Sequence[str], weights: Array
) -> Iterator[tuple[ScoredBatch, Array]]:
    examples = fold.examples
    mix = Mix(fold.model, dict(zip(names, weights.tolist(), strict=True)))
    for positions in sentence_batches(examples.text, examples.positions):
        answers = examples.answers[examples.positions.searchsorted(positions)]
        yield ScoredBatch(mix, make_batch(examples.text, positions)), answers


def _fit_weights(evidence: Array, sizes: Array, answers: Array, defaults: Array) -> Array:
    """The weights under which the right candidates are likeliest."""
    if not len(answers):
        return defaults
    matrix = evidence.reshape(len(evidence), -1)
    offsets, rows = offsets_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
    right = offsets[:-1] + answers

    def objective(flat: Array) -> tuple[float, Array]:
        scores = log_softmax(matrix @ flat, rows, offsets)
        errors = np.exp(scores)
        errors[right] -= 1
        drift = flat.reshape(defaults.shape) - defaults
        spread = drift - drift.mean(axis=1, keepdims=True)
        pull = PULL_TO_DEFAULT * drift + PULL_TO_OTHER_TIERS * spread
        return (pull * drift).sum() / 2 - scores[right].sum(), errors @ matrix + pull.ravel()

    # A scorer that is counted on keeps some say, so that it can never turn a choice around.
    bounds = [(default / 20, None) for default in defaults.ravel()]
    result = minimize(objective, defaults.ravel(), jac=True, method="L-BFGS-B", bounds=bounds)
    weights: Array = result.x.reshape(defaults.shape)
    return weights
