"""Sparse linear classifiers, one per source word, as the MaxEnt and SVM scorers store them."""

from collections.abc import Sequence
from math import exp, log
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, log_softmax, offsets_of, pair_key, row_sums
from lexsel_rbmt.model.checks import MAX_PROBES, REAL, ArrayChecker
from lexsel_rbmt.model.file import Arrays, section
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Bag, Batch, Unit

Values = Sequence[Array | Bag]
_SCALED = ("values", "vectors")


def template_values(batch: Batch, templates: Sequence[str]) -> Values:
    return [
        batch.bag(name) if name.startswith(("bag", "sentences")) else batch.feature(name)
        for name in templates
    ]


def feature_keys(words: Array, values: Values, wanted: Array) -> tuple[Array, Array]:
    """Each feature of the `wanted` rows: its row, and a key of word, template and value."""
    prefixes = words.astype(np.int64) << 40
    everyone = np.flatnonzero(wanted)
    own = prefixes[everyone]
    rows, keys = [], []
    for template, value in enumerate(values):
        if isinstance(value, Bag):
            kept = np.flatnonzero(wanted.take(value.rows))
            rows.append(value.rows.take(kept))
            keys.append(prefixes.take(rows[-1]) | template << 32 | value.values.take(kept))
        else:
            rows.append(everyone)
            keys.append(own | template << 32 | value.take(everyone))
    all_rows, all_keys = np.concatenate(rows), np.concatenate(keys)
    # ABSENT has every bit set, and so has a key made of it.
    present = all_keys != ABSENT
    return (all_rows, all_keys) if present.all() else (all_rows[present], all_keys[present])


def move_prior(prior: Array, logits: Array, known: Array, rows: Array, offsets: Array) -> Array:
    """Share out the prior mass of the `known` labels anew. Any other label keeps its own.

    So a classifier cannot rule out a label that it has never met, and other scorers can pick it.
    """
    moved = log_softmax(np.where(known, prior + logits, -1e9), rows, offsets)
    mass = np.log(row_sums(np.exp(prior) * known, rows) + 1e-300)
    return np.where(known, moved + mass[rows], prior)


def move_unit_prior(prior: Sequence[float], logits: Sequence[float | None]) -> Sequence[float]:
    """As `move_prior`, for one unit. A label that is not known has no logit."""
    known = [(p, p + logit) for p, logit in zip(prior, logits, strict=True) if logit is not None]
    if len(known) < 2:
        return prior
    top = max([moved for _, moved in known])
    mass = sum([exp(p) for p, _ in known]) + 1e-300
    shift = log(mass / sum([exp(moved - top) for _, moved in known])) - top
    return [p if n is None else p + n + shift for p, n in zip(prior, logits, strict=True)]


def scales_of(arrays: Arrays) -> tuple[float, float]:
    """What packed classifiers' sparse weights, and their vectors, must be multiplied by.

    Quantised ones state it. The others, and all of format 1, are stored as they are.
    """
    values, vectors = (float(arrays.get(f"scales.{name}", [1.0])[0]) for name in _SCALED)
    return values, vectors


class Classes(NamedTuple):
    """For each candidate of a unit: its class or ABSENT, and its row among the classes."""

    numbers: list[int]
    rows: list[int]
    width: int


class LinearClassifiers:
    """A word's labels are numbered as its classes; each feature has a weight for some of them."""

    def __init__(self, arrays: Arrays) -> None:
        self._classes = Table(section(arrays, "classes"))
        self._weights = Table(section(arrays, "weights"))
        self._value_scale, self._vector_scale = scales_of(arrays)

    def score(
        self,
        prior: Array,
        labels: Array,
        rows: Array,
        offsets: Array,
        words: Array,
        values: Values,
        vectors: Array | None = None,
    ) -> Array:
        """Log probabilities of `labels`. The last three arguments describe each row."""
        known, found = self._classes.find(pair_key(words[rows], labels))
        if not len(known):
            return prior
        classes = np.full(len(labels), -1)
        classes[known] = self._classes["numbers"][found]
        widths = np.maximum.reduceat(classes, offsets[:-1]) + 1
        starts = offsets_of(widths)

        owners, keys = feature_keys(words, values, widths > 1)
        features, weights = self._weights.find(keys)
        owners = owners.take(features)
        numbers = self._weights["classes"].take(weights)
        # Classes that the dictionary no longer offers are summed in a cell that nobody reads.
        cells = np.where(numbers < widths.take(owners), starts.take(owners) + numbers, starts[-1])
        sums = row_sums(self._weights["values"].take(weights), cells, starts[-1] + 1)

        logits = np.zeros(len(labels))
        logits[known] = sums[starts[rows[known]] + classes[known]] * self._value_scale
        if vectors is not None:
            # They are stored in few bits, and a batch has few distinct ones to widen.
            used, places = np.unique(found, return_inverse=True)
            dense = self._classes["vectors"].take(used, 0).astype(np.float32).take(places, 0)
            dense *= self._vector_scale
            logits[known] += np.einsum("ij,ij->i", dense, vectors.take(rows[known], axis=0))
        return move_prior(prior, logits, classes >= 0, rows, offsets)

    def classes(self, unit: Unit) -> Classes:
        rows = [
            (self._classes.matches([label], unit.word << 32) or [ABSENT])[-1]
            for label in unit.labels
        ]
        numbers = [ABSENT if row == ABSENT else self._classes["numbers"].item(row) for row in rows]
        return Classes(numbers, rows, max(numbers) + 1)

    def logits(
        self, word: int, classes: Classes, features: list[int], vector: Array | None = None
    ) -> list[float | None]:
        """As `score` sums them, for one unit."""
        numbers, rows, width = classes
        sums = [0.0] * width
        number_of, value_of = self._weights["classes"].item, self._weights["values"].item
        for row in self._weights.matches(features, word << 40):
            if (number := number_of(row)) < width:
                sums[number] += value_of(row) * self._value_scale
        if vector is None:
            return [None if number == ABSENT else sums[number] for number in numbers]
        dense = (self._classes["vectors"].take(rows, 0).dot(vector) * self._vector_scale).tolist()
        return [None if n == ABSENT else sums[n] + d for n, d in zip(numbers, dense, strict=True)]


def check_classifiers(check: ArrayChecker, part: str, dimensions: int | None = None) -> None:
    check.column(f"{part}.classes", "numbers", "u1 u2", 0, MAX_PROBES)
    check.matrix(f"{part}.classes.vectors", f"{REAL} i1", check.rows(f"{part}.classes"), dimensions)
    check.column(f"{part}.weights", "classes", "u1 u2", 0)
    check.column(f"{part}.weights", "values", f"{REAL} i1")
    for name in (f"{part}.scales.{each}" for each in _SCALED):
        if check.has(name):
            check.array(name, "f4", 1, 0)
