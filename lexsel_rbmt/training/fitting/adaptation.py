"""Fits what new text adds to a starting model's scores, after Chelba and Acero (2004).

The starting model is the prior twice over. Its share of each label is smoothed with the new counts,
which gives the biases. On top of those, a word with several labels gets a MaxEnt classifier.
"""

from collections.abc import Callable

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, joined, log_softmax, pair_key, starts_group
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.metadata import Weights
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.features.batch import Bag, Batch
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.fitting.linear import (
    Classifier,
    Problem,
    design_matrix,
    fit_words,
    sparsify,
    template_scales,
    word_groups,
)
from lexsel_rbmt.training.fitting.logistic import fit_logistic
from lexsel_rbmt.training.fitting.maxent import TEMPLATES, THRESHOLD

# The starting model's opinion of a word counts for this many new examples.
PRIOR_EXAMPLES = 1.0
# The variance of the Gaussian prior on the classifiers' weights.
VARIANCE = 0.5

Prior = Callable[[Batch], Array]


def fit_adaptation(inputs: PartInputs, weights: Weights) -> Arrays:
    """`weights` are those of the starting model's mix. An adaptation that it has is summed in."""
    examples, start = inputs.examples, _scores_of(Mix(inputs.model, weights), inputs)
    biases = Table(_biases(examples, start))

    def prior(batch: Batch) -> Array:
        keys = pair_key(batch.words[batch.owners], batch.labels)
        scores: Array = start(batch) + biases.get(keys, "values")
        return scores

    groups = word_groups(examples, inputs.classified[examples.words])
    features = ([examples.batch(group).feature_keys(list(TEMPLATES))] for group in groups)
    rows = [(biases.keys >> 32 << 40, biases.keys & 0xFFFFFFFF, biases["values"])]
    for each in fit_words(inputs, groups, features, _fit_word, prior):
        rows.append((each.keys, each.labels[each.classes], each.values))
    if earlier := inputs.model.section(f"{inputs.name}.weights"):
        rows.append((earlier["keys"], earlier["labels"], earlier["values"]))
    inputs.note(templates=list(TEMPLATES))
    keys, labels = (joined((row[n] for row in rows), np.int64) for n in (0, 1))
    return prefixed("weights", _summed(keys, labels, joined((row[2] for row in rows), np.float64)))


def _scores_of(mix: Mix, inputs: PartInputs) -> Prior:
    """The mix's log probabilities, without the history."""
    weights = np.reshape(mix.weights, (len(mix.scorers), -1))

    def scores(batch: Batch) -> Array:
        own = weights[:, inputs.model.arrays["mix.tiers"][batch.words[batch.owners]]]
        totals = (own * [scorer.score(batch) for scorer in mix.scorers]).sum(axis=0)
        return log_softmax(totals, batch.owners, batch.offsets)

    return scores


def _biases(examples: Examples, start: Prior) -> Arrays:
    """By word and label. One with no example keeps 0, and so falls behind those that have some."""
    keys, expected, counts = [], [], []
    for units in word_groups(examples, examples.answers != ABSENT):
        batch = examples.batch(units)
        weights = examples.units.weights[units][batch.owners]
        is_right = batch.labels == examples.answer_labels[units][batch.owners]
        own, rows = np.unique(
            pair_key(batch.words[batch.owners], batch.labels), return_inverse=True
        )
        keys.append(own)
        expected.append(
            np.bincount(rows, weights * np.exp(start(batch))) / np.bincount(rows, weights)
        )
        counts.append(np.bincount(rows, weights * is_right))
    shares, seen = joined(expected, np.float64), joined(counts, np.float64)
    values = np.log1p(seen / (PRIOR_EXAMPLES * np.maximum(shares, 1e-12)))
    return Table.build(joined(keys, np.int64)[seen > 0], values=values[seen > 0])


def _fit_word(problem: Problem, features: Bag) -> Classifier:
    scales = np.array(list(TEMPLATES.values()))
    sparse, keys = design_matrix(problem, features, scales)
    offsets = problem.offsets - np.logaddexp.reduce(problem.offsets, axis=1, keepdims=True)
    no_vectors = np.zeros((len(offsets), 0))
    weights = fit_logistic(sparse, no_vectors, offsets, problem.answers, VARIANCE, problem.weights)
    return sparsify(
        problem, sparse, keys, weights * template_scales(keys, scales)[:, None], THRESHOLD
    )


def _summed(keys: Array, labels: Array, values: Array) -> Arrays:
    """A table with one row for each feature and label."""
    order = np.lexsort((labels, keys))
    keys, labels = keys[order], labels[order]
    is_first = starts_group(keys) | starts_group(labels)
    totals = np.bincount(np.cumsum(is_first) - 1, values[order])
    return Table.build(
        keys[is_first], labels=labels[is_first].astype(np.int32), values=totals.astype(np.float16)
    )
