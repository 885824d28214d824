"""The scoring contract: a batch of ambiguous units in, one score per candidate out.

Scores are on a log scale, higher is better, and only differences within a unit matter. A unit's
scores may depend on its own context alone, never on what else is in the batch, not even through
rounding: that is what keeps the output the same however reads are cut.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model

# A feature value that says "nothing here".
ABSENT = -1
Shared = TypeVar("Shared")


class Bag(NamedTuple):
    """A feature with any number of values for each unit."""

    rows: Array
    values: Array


class Window(NamedTuple):
    """The open-class words around a batch's units, in text order and each only once."""

    # Per word: its position in the text, and its id.
    positions: Array
    words: Array
    # Per unit: the range of these words that it may see.
    starts: Array
    ends: Array


class Batch(Protocol):
    """Ambiguous units. Their candidates lie flat, unit after unit."""

    # Per unit: its position, its source word, and its first candidate (and one more at the end).
    positions: Array
    words: Array
    offsets: Array
    # Per candidate: its unit, its label, and its target word (the label less extra tags).
    owners: Array
    labels: Array
    targets: Array

    def label_keys(self) -> Array:
        """As `labels`, with a hash for each that the model does not know."""

    def feature(self, template: str) -> Array:
        """A value per unit. selection/features.py lists the templates."""

    def bag(self, template: str) -> Bag: ...

    def window(self, before: int, after: int) -> Window:
        """Each unit's sentence, and so many more on either side."""

    def neighbours(self, before: int = 0, after: int = 0) -> tuple[Array, Array]:
        """Each pair of a unit and another word of its window, as indices."""

    def translations(self, positions: Array) -> Bag:
        """The target words that the stream offers at each position."""

    def shared(self, compute: Callable[["Batch"], Shared], key: str) -> Shared:
        """`compute(self)`, done once for all the scorers that ask under this key."""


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
    # Roughly what it adds to the stage's run time. A dearer scorer must gain more to be mixed in.
    cost = 1

    def __init__(self, model: Model, name: str) -> None:
        """Read the arrays that training stored under `name`."""

    def score(self, batch: Batch) -> Array:
        return np.zeros(len(batch.labels))


class SequenceScorer(Scorer):
    """Also reads the two labels to the left, so its units are decided by search."""

    def score_step(self, batch: Batch, scores: Array, step: Step) -> Array:
        """The whole score of each entry of `step`, given what `score` returned for the batch."""
        raise NotImplementedError
