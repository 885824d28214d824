"""Fits each word's SVM as Chan, Ng and Chiang (2007) do, and calibrates it by cross-validation."""

import warnings
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import LinearSVC

from lexsel_rbmt.arrays import ABSENT, Array, pair_key
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.stage.features.batch import Bag
from lexsel_rbmt.stage.scorers.svm import TEMPLATES
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.fitting.linear import (
    Classifier,
    Problem,
    design_matrix,
    fit_words,
    pack,
    sparsify,
    template_scales,
    word_groups,
)
from lexsel_rbmt.training.fitting.logistic import fit_shared_weights

# The paper's three thresholds. A word needs this many examples.
MIN_EXAMPLES = 10
# A translation needs this many.
MIN_TRANSLATION_COUNT = 2
# A surrounding word must occur this often with some one translation.
MIN_SURROUNDING_COUNT = 3
# The SVM's C: what an example inside the margin costs.
COST = 0.2
# Each template's feature value. Surrounding words are many, and at 1 would drown the others.
SCALES = np.array([0.25 if name == "sentences1" else 1.0 for name in TEMPLATES])
# Margins are turned into probabilities by cross-validation with this many folds.
CALIBRATION_FOLDS = 3
# Smaller weights are dropped.
THRESHOLD = 0.01
# The most weights that are stored.
MAX_WEIGHTS = 120_000


def fit_svm(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    labelled = examples.answers != ABSENT
    pairs = pair_key(examples.words, np.maximum(examples.answer_labels, 0))
    _, numbers = np.unique(pairs, return_inverse=True)
    wanted = np.bincount(numbers, labelled)[numbers] >= MIN_TRANSLATION_COUNT
    wanted &= np.bincount(examples.words, labelled)[examples.words] >= MIN_EXAMPLES
    groups = word_groups(examples, wanted & inputs.classified[examples.words])
    features = ([examples.batch(units).feature_keys(TEMPLATES)] for units in groups)
    fitted = fit_words(inputs, groups, features, partial(_fit_word, seed=inputs.seed))
    return pack(fitted, inputs.budget(MAX_WEIGHTS))


def _fit_word(problem: Problem, values: Bag, seed: int) -> Classifier:
    features, keys = design_matrix(problem, values, SCALES)
    answers, classes = problem.answers, len(problem.labels)
    by_translation = (features > 0).T.astype(float) @ np.eye(classes)[answers]
    kept = keys >> 32 & 0xFF != TEMPLATES.index("sentences1")
    kept |= by_translation.max(axis=1) >= MIN_SURROUNDING_COUNT
    features, keys = features[:, kept], keys[kept]

    margins = np.zeros(problem.offsets.shape)
    # Examples next to each other share surrounding words, so folds are made of stretches.
    folds = np.arange(len(answers)) * 4 * CALIBRATION_FOLDS // len(answers) % CALIBRATION_FOLDS
    for fold in range(CALIBRATION_FOLDS):
        rest = folds != fold
        weights = separate(features[rest], answers[rest], classes, seed, problem.weights[rest])
        margins[~rest] = features[~rest] @ weights
    slope, biases = _calibrate(margins, problem.offsets, answers)

    weights = slope * separate(features, answers, classes, seed, problem.weights)
    weights *= template_scales(keys, SCALES)[:, None]
    # The first key is the bias.
    weights[0] += biases
    return sparsify(problem, features, keys, weights, THRESHOLD)


def separate(
    features: csr_array, answers: Array, classes: int, seed: int, counts: Array | None = None
) -> Array:
    """One-against-the-rest weights by feature and class. The first feature is the bias."""
    weights = np.zeros((features.shape[1], classes))
    weights[0] = -1
    seen = np.unique(answers)
    if len(seen) < 2:
        weights[0, seen] = 1
        return weights
    machine = LinearSVC(C=COST, dual=True, fit_intercept=False, tol=1e-2, random_state=seed)
    with warnings.catch_warnings():
        # Calibration measures whatever solution there is.
        warnings.simplefilter("ignore", ConvergenceWarning)
        found = machine.fit(features, answers, counts).coef_
    weights[:, seen] = (np.vstack([-found, found]) if len(seen) == 2 else found).T
    return weights


def _calibrate(margins: Array, offsets: Array, answers: Array) -> tuple[float, Array]:
    """Platt's scaling for many classes: P is the softmax of prior + slope * margin + bias."""
    count, classes = margins.shape
    # The prior goes in as evidence whose weight is pinned at 1.
    evidence = np.column_stack(
        [np.maximum(offsets, -50).ravel(), margins.ravel(), np.tile(np.eye(classes), (count, 1))]
    )
    mean = np.array([1.0, 1.0] + [0.0] * classes)
    precision = np.diag([1e6, 1.0] + [0.2] * classes)
    least = np.array([1.0, 0.0] + [-np.inf] * classes)
    found = fit_shared_weights(evidence, np.full(count, classes), answers, mean, precision, least)
    return float(found[1]), found[2:]
