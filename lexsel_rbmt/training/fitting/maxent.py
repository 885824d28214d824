"""Fits each word's MaxEnt classifier, and then the MEMM's weights for the previous two labels.

Fitting in two stages lets one model serve both methods.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, offsets_of, starts_group
from lexsel_rbmt.buffers import from_numpy
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.stage.features.batch import Bag, Batch
from lexsel_rbmt.stage.scorers.maxent import HISTORY_TEMPLATES, history_keys
from lexsel_rbmt.stage.scorers.vectors import ContextVectors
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
from lexsel_rbmt.training.fitting.logistic import fit_logistic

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
    "bag4": 0.4,
    "bag20": 0.3,
}
# The same for the MEMM's templates: the previous label, the one before it, and both together.
HISTORY_SCALES = np.array([0.5, 0.3, 0.3])
# The variance of the Gaussian prior on the weights.
VARIANCE = 0.5
# Smaller weights are dropped, which leaves a fraction of them and changes next to no choice.
THRESHOLD = 0.02
# With this many classes, features seen once are most of the work, and are left out.
MANY_CLASSES = 6
# The most weights that MaxEnt stores.
MAX_WEIGHTS = 330_000
# The most that the MEMM adds.
MAX_HISTORY_WEIGHTS = 20_000
# With learned translations, those limits grow to allow this many weights for each example.
WEIGHTS_AN_EXAMPLE = 2
# They grow by this factor at most.
EXTENDED_ROOM = 3
# The context vectors of about this many examples are in memory together.
HELD_VECTORS = 200_000
# They are computed in batches of this many.
VECTORS_AT_ONCE = 500


def fit_maxent(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    groups = word_groups(examples, inputs.classified[examples.words])
    fitted = fit_words(inputs, groups, _features(inputs, groups), _fit_word)
    inputs.note(templates=list(TEMPLATES))
    dimensions = inputs.model.arrays["vectors.words"].shape[1]
    wanted = WEIGHTS_AN_EXAMPLE * int((examples.answers != ABSENT).sum())
    room = min(max(wanted / MAX_WEIGHTS, 1), EXTENDED_ROOM)
    history = pack([second for _, second in fitted], inputs.budget(MAX_HISTORY_WEIGHTS, room))
    return pack(
        [first for first, _ in fitted], inputs.budget(MAX_WEIGHTS, room), dimensions
    ) | prefixed("history", history)


def _features(inputs: PartInputs, groups: Sequence[Array]) -> Iterator[tuple[Bag, Array, Bag]]:
    """For each group: its features' keys, its context vectors, and the labels before it."""
    examples, compute = inputs.examples, ContextVectors(inputs.model)
    before = offsets_of(np.array([len(group) for group in groups], int))[:-1]
    cuts = np.flatnonzero(starts_group(before // HELD_VECTORS)).tolist()
    for start, end in pairwise([*cuts, len(groups)]):
        # Vectors are made in text order, so that neighbours share their sums.
        units = np.sort(np.concatenate(groups[start:end]))
        pieces = np.array_split(units, -(-len(units) // VECTORS_AT_ONCE))
        vectors = np.concatenate([compute(examples.batch(piece)) for piece in pieces])
        for group in groups[start:end]:
            batch = examples.batch(group)
            labels = (from_numpy(_label_before(examples, batch, n)) for n in (1, 2))
            keys = np.asarray(history_keys(from_numpy(batch.words), *labels))
            history = Bag(np.flatnonzero(keys != ABSENT) // HISTORY_TEMPLATES, keys[keys != ABSENT])
            yield batch.feature_keys(list(TEMPLATES)), vectors[units.searchsorted(group)], history


def _label_before(examples: Examples, batch: Batch, distance: int) -> Array:
    """The label this many places to the left: the stream's own, or else the corpus's answer."""
    given = batch.feature(f"label-{distance}")
    # A label that is not given is an ambiguous unit's, so the search finds that unit.
    answered = examples.answer_labels[examples.positions.searchsorted(batch.positions - distance)]
    return np.where(given == ABSENT, answered, given)


def _fit_word(problem: Problem, values: Bag, vectors: Array, history: Bag) -> list[Classifier]:
    """The word's MaxEnt classifier, and the MEMM's, which is fitted on top of its scores."""
    classifiers, offsets = [], problem.offsets
    for features, scales, dense in [
        (values, np.array(list(TEMPLATES.values())), vectors),
        (history, HISTORY_SCALES, vectors[:, :0]),
    ]:
        sparse, keys = design_matrix(problem, features, scales)
        if len(problem.labels) >= MANY_CLASSES:
            repeated = np.bincount(sparse.indices) > 1
            sparse, keys = sparse[:, repeated], keys[repeated]
        weights = fit_logistic(sparse, dense, offsets, problem.answers, VARIANCE, problem.weights)
        offsets = offsets + sparse @ weights[: len(keys)] + dense @ weights[len(keys) :]
        offsets -= np.logaddexp.reduce(offsets, axis=1, keepdims=True)
        weights[: len(keys)] *= template_scales(keys, scales)[:, None]
        classifiers.append(sparsify(problem, sparse, keys, weights, THRESHOLD))
    return classifiers
