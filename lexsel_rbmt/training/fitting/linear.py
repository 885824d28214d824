"""What fitting any per-word linear classifier takes: its problem, and the packing of weights."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, offsets_of, starts_group
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import ABSENT, Batch
from lexsel_rbmt.training.examples import Examples

# About how many examples a worker gets at once.
GROUP_EXAMPLES = 4000


class Classifier(NamedTuple):
    """One word's labels in class order, and its weights with the key and class of each."""

    word: int
    labels: Array
    keys: Array
    classes: Array
    values: Array


class Problem(NamedTuple):
    """One word's examples, as a slice of a batch."""

    word: int
    units: slice
    labels: Array
    answers: Array
    # By example and class: the batch's candidate, or ABSENT where the class is not on offer.
    candidates: Array


def word_groups(examples: Examples, wanted: Array) -> list[Array]:
    """The examples of the `wanted` words, in groups of whole words, the commonest first."""
    units = np.flatnonzero((examples.answers != ABSENT) & wanted[examples.words])
    units = units[np.argsort(examples.words[units], kind="stable")]
    starts = np.flatnonzero(starts_group(examples.words[units]))
    cuts = starts[starts_group(starts // GROUP_EXAMPLES)]
    return np.split(units, cuts[1:]) if len(units) else []


def problems(batch: Batch, answers: Array) -> Iterator[Problem]:
    """A problem for each word of a group that was seen with more than one label."""
    right = batch.labels[batch.offsets[:-1] + answers]
    starts = np.flatnonzero(starts_group(batch.words)).tolist()
    for start, end in pairwise([*starts, len(answers)]):
        labels, classes = np.unique(right[start:end], return_inverse=True)
        if len(labels) > 1:
            offered = np.arange(batch.offsets[start], batch.offsets[end])
            offered = offered[np.isin(batch.labels[offered], labels)]
            candidates = np.full((end - start, len(labels)), ABSENT)
            cells = batch.owners[offered] - start, labels.searchsorted(batch.labels[offered])
            candidates[cells] = offered
            yield Problem(int(batch.words[start]), slice(start, end), labels, classes, candidates)


def design_matrix(rows: Array, keys: Array, scales: Array, count: int) -> tuple[csr_array, Array]:
    """The features as a matrix, each valued at its template's scale, and the key of each column."""
    distinct, columns = np.unique(keys, return_inverse=True)
    offsets = offsets_of(np.bincount(rows, minlength=count))
    values = template_scales(keys, scales)
    return csr_array((values, columns, offsets), shape=(count, len(distinct))), distinct


def template_scales(keys: Array, scales: Array) -> Array:
    values: Array = scales[keys >> 32 & 0xFF]
    return values


def sparsify(problem: Problem, keys: Array, weights: Array, threshold: float) -> Classifier:
    """Keep the weights that matter."""
    # Adding a constant to a feature's weights changes no choice, and the median zeroes the most.
    middle = (weights.shape[1] - 1) // 2
    weights = weights - np.partition(weights, middle, axis=1)[:, middle, None]
    features, classes = np.nonzero(np.abs(weights) >= threshold)
    values = weights[features, classes].astype(np.float16)
    return Classifier(
        problem.word, problem.labels, keys[features], classes.astype(np.uint16), values
    )


def pack(classifiers: Sequence[Classifier]) -> Arrays:
    """The arrays that `LinearClassifiers` reads."""

    def joined(arrays: list[Array], dtype: type) -> Array:
        return np.concatenate([np.zeros(0, dtype), *arrays]).astype(dtype)

    number = np.uint8 if all(len(c.labels) <= 256 for c in classifiers) else np.uint16
    classes = Table.build(
        joined([pair_key(np.array(c.word), c.labels) for c in classifiers], np.int64),
        numbers=joined([np.arange(len(c.labels)) for c in classifiers], number),
    )
    weights = Table.build(
        joined([c.keys for c in classifiers], np.int64),
        classes=joined([c.classes for c in classifiers], number),
        values=joined([c.values for c in classifiers], np.float16),
    )
    return prefixed("classes", classes) | prefixed("weights", weights)
