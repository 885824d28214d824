"""What fitting any per-word linear classifier takes: its problem, and the packing of weights."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import ABSENT, Array, joined, largest, pair_key, rank_in_group, starts_group
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.jobs.workers import Result
from lexsel_rbmt.model.file import Arrays, prefixed, section
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.features.batch import Bag, Batch
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.training.fitting.inputs import PartInputs

# About how many examples a worker gets at once.
GROUP_EXAMPLES = 1200
# A word with more examples learns from an even sample of them, which bounds time and memory.
MAX_EXAMPLES = 50_000
# The same limit in an open vocabulary, where a word has many more labels.
MAX_OPEN_EXAMPLES = 8000
# A weight's worth is its square, times this power of the number of examples with its feature.
# When a tenth of the weights is kept, that loses half as much as ranking them by size alone.
COUNT_POWER = 0.5


class Classifier(NamedTuple):
    """One word's fitted linear classifier, with only the weights that matter."""

    word: int
    # The label of each class.
    labels: Array
    # For each weight: its feature's key, its class and its value.
    keys: Array
    classes: Array
    values: Array
    # How much each weight matters to the loss.
    worth: Array
    # By class, the weights of the context vector.
    vectors: Array


class Problem(NamedTuple):
    """One word's examples, as a task of classification among the labels that it was seen with."""

    word: int
    # The label of each class.
    labels: Array
    # For each example: its class, and for how many examples it counts.
    answers: Array
    weights: Array
    # By example and class: the prior's log probability, or -inf where the class is not on offer.
    offsets: Array


def word_groups(examples: Examples, wanted: Array) -> list[Array]:
    """The `wanted` units that have answers, in groups for the workers. No word is split up."""
    units = np.flatnonzero((examples.answers != ABSENT) & wanted)
    units = units[np.argsort(examples.words[units], kind="stable")]
    words = examples.words[units]
    most = MAX_OPEN_EXAMPLES if examples.is_open_vocabulary else MAX_EXAMPLES
    units = units[rank_in_group(words) * most % np.bincount(words)[words] < most]
    starts = np.flatnonzero(starts_group(examples.words[units]))
    cuts = starts[starts_group(starts // GROUP_EXAMPLES)]
    return np.split(units, cuts[1:]) if len(units) else []


def fit_words(
    inputs: PartInputs,
    groups: Sequence[Array],
    features: Iterable[Sequence[Any]],
    fit_word: Callable[..., Result],
    prior: Callable[[Batch], Array] | None = None,
) -> list[Result]:
    """Calls `fit_word` on a worker, for each word that was seen with more than one label.

    `features` gives further arguments for each group in turn: arrays with a row per unit, or lists
    of those and of bags. `fit_word` gets a Problem, and then that word's rows of each.
    The `prior` gives the scores that the classifier moves, by default those of frequency.
    """
    examples, prior_of = inputs.examples, prior or Frequency(inputs.model).score

    def tasks(units: Array, arguments: Sequence[Any]) -> Iterator[Sequence[Any]]:
        batch, weights = examples.batch(units), examples.units.weights[units]
        right, scores = examples.answer_labels[units], prior_of(batch)
        starts = np.flatnonzero(starts_group(batch.words)).tolist()
        for start, end in pairwise([*starts, len(units)]):
            labels, classes = np.unique(right[start:end], return_inverse=True)
            if len(labels) > 1:
                offered = np.arange(batch.offsets[start], batch.offsets[end])
                offered = offered[np.isin(batch.labels[offered], labels)]
                offsets = np.full((end - start, len(labels)), -np.inf, scores.dtype)
                cells = batch.owners[offered] - start, labels.searchsorted(batch.labels[offered])
                offsets[cells] = scores[offered]
                word = int(batch.words[start])
                problem = Problem(word, labels, classes, weights[start:end], offsets)
                yield problem, *_rows(arguments, start, end)

    work = (list(tasks(*group)) for group in zip(groups, features, strict=True))
    return list(inputs.workers.map_groups(fit_word, work, len(groups)))


def _rows(values: Any, start: int, end: int) -> Any:
    """The rows from `start` to `end` of an array, of a bag, or of each item of a list."""
    if isinstance(values, Bag):
        own = slice(*values.rows.searchsorted([start, end]))
        return Bag(values.rows[own] - start, values.values[own])
    if isinstance(values, np.ndarray):
        return values[start:end]
    return [_rows(each, start, end) for each in values]


def design_matrix(problem: Problem, features: Bag, scales: Array) -> tuple[csr_array, Array]:
    """The features as a matrix, each valued at its template's scale, and the key of each column."""
    count, (rows, keys) = len(problem.answers), features
    distinct, columns = np.unique(keys, return_inverse=True)
    cells = rows.astype(np.int32), columns.astype(np.int32)
    return csr_array((template_scales(keys, scales), cells), (count, len(distinct))), distinct


def template_scales(keys: Array, scales: Array) -> Array:
    """The scale of each feature, by the number of the template that its key holds."""
    values: Array = scales[keys >> 32 & 0xFF]
    return values


def sparsify(
    problem: Problem, features: csr_array, keys: Array, weights: Array, threshold: float
) -> Classifier:
    """The classifier without weights under `threshold`.

    `weights` has a row for each of the `keys`, and then those of the context vector.
    """
    counts = np.bincount(features.indices, minlength=len(keys))
    weights, vectors = weights[: len(keys)], weights[len(keys) :].T
    # Adding a constant to a feature's weights changes no choice, and the median zeroes the most.
    middle = (weights.shape[1] - 1) // 2
    weights = weights - np.partition(weights, middle, axis=1)[:, middle, None]
    rows, classes = np.nonzero(np.abs(weights) >= threshold)
    values = weights[rows, classes].astype(np.float32)
    worth = values**2 * counts[rows] ** COUNT_POWER
    return Classifier(problem.word, problem.labels, keys[rows], classes, values, worth, vectors)


def pack(classifiers: Sequence[Classifier], limit: int, dimensions: int = 0) -> Arrays:
    """The arrays that `LinearClassifiers` reads, with the `limit` weights that matter most."""
    number = np.uint8 if all(len(c.labels) <= 256 for c in classifiers) else np.uint16
    classes = Table.build(
        joined([pair_key(np.array(c.word), c.labels) for c in classifiers], np.int64),
        numbers=joined([np.arange(len(c.labels)) for c in classifiers], number),
        vectors=np.vstack([np.zeros((0, dimensions)), *(c.vectors for c in classifiers)]).astype(
            np.float16
        ),
    )
    values = joined([c.values for c in classifiers], np.float32)
    worth = joined([c.worth for c in classifiers], np.float32)
    kept = largest(worth, limit)
    weights = Table.build(
        joined([c.keys for c in classifiers], np.int64)[kept],
        classes=joined([c.classes for c in classifiers], number)[kept],
        values=values[kept].astype(np.float16),
        worth=worth[kept],
    )
    return prefixed("classes", classes) | prefixed("weights", weights)


def without_classes(arrays: Arrays, unwanted: Array) -> Arrays:
    """Packed classifiers, less the classes with these keys. The others score as they did."""
    classes, weights = section(arrays, "classes"), section(arrays, "weights")
    rows = np.flatnonzero(~np.isin(classes["keys"], unwanted))
    words = classes["keys"][rows] >> 32
    rows = rows[np.bincount(words)[words] > 1]
    rows = rows[np.lexsort((classes["numbers"][rows], classes["keys"][rows] >> 32))]
    words = classes["keys"][rows] >> 32
    numbers = rank_in_group(words).astype(classes["numbers"].dtype)
    old = Table(Table.build(pair_key(words, classes["numbers"][rows]), numbers=numbers))
    kept, found = old.find(pair_key(weights["keys"] >> 40, weights["classes"]))
    return prefixed(
        "classes",
        Table.build(classes["keys"][rows], numbers=numbers, vectors=classes["vectors"][rows]),
    ) | prefixed(
        "weights",
        Table.build(
            weights["keys"][kept], classes=old["numbers"][found], values=weights["values"][kept]
        ),
    )
