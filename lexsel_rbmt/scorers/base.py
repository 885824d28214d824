"""The scoring contract: a batch of ambiguous units in, one score per candidate out.

Scores are on a log scale, higher is better, and only differences within a unit matter. A unit's
scores may depend on its own context alone, never on what else is in the batch or on the order
of floating-point sums across units: that is what keeps the output the same however reads are cut.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model

# A feature value that says "nothing here".
ABSENT = -1


class Batch(NamedTuple):
    """Ambiguous units in stream order. Their candidates lie flat, unit after unit."""

    # Per unit: the source word, and the index of its first candidate (with one more at the end).
    words: Array
    offsets: Array
    # Per candidate: its unit, its label, and its target word (the label less extra tags).
    owners: Array
    labels: Array
    targets: Array
    # Per unit, the values of a named template; see selection/features.py.
    feature: Callable[[str], Array]


class Step(NamedTuple):
    """Ways to extend search hypotheses: one row per hypothesis, one entry per candidate."""

    rows: Array
    offsets: Array
    # Per entry: the batch's candidate, and the labels one and two places to its left.
    candidates: Array
    previous: Array
    before_previous: Array


class Scorer:
    """Scores candidates from the source text alone."""

    # How many sentences before and after a unit's own it reads.
    sentences_before = 0
    sentences_after = 0

    def __init__(self, model: Model) -> None:
        self.model = model

    def score(self, batch: Batch) -> Array:
        return np.zeros(len(batch.labels))


class SequenceScorer(Scorer):
    """Also reads the two labels to the left, so its units are decided by search."""

    def score_step(self, batch: Batch, scores: Array, step: Step) -> Array:
        """The whole score of each entry of `step`, given what `score` returned for the batch."""
        raise NotImplementedError
