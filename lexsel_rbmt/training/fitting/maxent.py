"""Fits each word's MaxEnt classifier, and then the MEMM's weights for the previous two labels.

Fitting in two stages lets one model serve both methods.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.linear import feature_keys
from lexsel_rbmt.scorers.maxent import history_values
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.linear import (
    Classifier,
    Problem,
    design_matrix,
    pack,
    problems,
    sparsify,
    template_scales,
    word_groups,
)
from lexsel_rbmt.training.fitting.logistic import fit_logistic
from lexsel_rbmt.training.workers import Workers

# Each template's feature value. A lower one is a tighter prior on its weights.
TEMPLATES = {
    "bias": 1.0,
    "tags+0": 1.0,
    "case+0": 1.0,
    "word-1": 1.0,
    "word+1": 1.0,
    "word-2": 0.7,
    "word+2": 0.7,
    "word-3": 0.5,
    "word+3": 0.5,
    "pos-1": 0.7,
    "pos+1": 0.7,
    "pos-2": 0.5,
    "pos+2": 0.5,
    "pos-3": 0.3,
    "pos+3": 0.3,
    "word-2 word-1": 0.7,
    "word-1 word+1": 0.7,
    "word+1 word+2": 0.7,
    "noun-": 0.7,
    "noun+": 0.7,
    "verb-": 0.7,
    "verb+": 0.7,
    "bag10": 0.5,
}
HISTORY_SCALES = np.array([0.5, 0.3, 0.3])
VARIANCE = 0.7
# Smaller weights are dropped, which leaves a fraction of them and changes next to no choice.
THRESHOLD = 0.03


def fit_maxent(examples: Examples, wanted: Array, model: Model, workers: Workers) -> Arrays:
    """`wanted` marks the words that get classifiers; `model` holds the frequency counts."""
    prior = Frequency(model)
    scales = np.array(list(TEMPLATES.values()))

    def tasks(units: Array) -> Iterator[Any]:
        batch = examples.batch(units)
        scores = prior.score(batch)
        values = [batch.feature(template) for template in TEMPLATES]
        history = history_values(
            *(_label_before(examples, units, batch.feature, n) for n in (1, 2))
        )
        for problem in problems(batch, examples.answers[units]):
            offsets = np.where(problem.candidates == ABSENT, -np.inf, scores[problem.candidates])
            stages = [[v[problem.units] for v in stage] for stage in (values, history)]
            yield problem, offsets, stages, [scales, HISTORY_SCALES], VARIANCE, THRESHOLD

    groups = word_groups(examples, wanted)
    fitted = list(workers.map_groups(_fit_word, (list(tasks(g)) for g in groups), len(groups)))
    return prefixed("maxent", pack([f[0] for f in fitted])) | prefixed(
        "memm", pack([f[1] for f in fitted])
    )


def _label_before(examples: Examples, units: Array, feature: Any, distance: int) -> Array:
    """The label so many places to the left: the stream's own, or else the corpus's answer."""
    given = feature(f"label-{distance}")
    answered = examples.label_sequence.take(examples.positions[units] - distance, mode="clip")
    return np.where(given == ABSENT, answered, given)


def _fit_word(
    problem: Problem,
    offsets: Array,
    stages: list[list[Array]],
    scales: list[Array],
    variance: float,
    threshold: float,
) -> list[Classifier]:
    words = np.full(len(offsets), problem.word)
    classifiers = []
    for values, scale in zip(stages, scales, strict=True):
        features, keys = design_matrix(*feature_keys(words, values), scale, len(words))
        weights = fit_logistic(features, offsets, problem.answers, variance)
        offsets = offsets + features @ weights
        offsets -= np.logaddexp.reduce(offsets, axis=1, keepdims=True)
        weights *= template_scales(keys, scale)[:, None]
        classifiers.append(sparsify(problem, keys, weights, threshold))
    return classifiers
