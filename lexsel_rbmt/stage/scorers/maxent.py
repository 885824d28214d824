"""A MaxEnt classifier per word, and the MEMM built on it (Rudnick and Gasser 2013).

Features move a word's prior, P(label | word). So a word without a classifier keeps its prior,
and so does a label that is new to the dictionary.
"""

from typing import Any, Final

from lexsel_rbmt.buffers import FloatArray, Int64s, Ints, ints
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.features.cursor import Cursor, feature_key
from lexsel_rbmt.stage.features.templates import pair_value
from lexsel_rbmt.stage.scorers.base import SequenceScorer, Step
from lexsel_rbmt.stage.scorers.frequency import FREQUENCY
from lexsel_rbmt.stage.scorers.linear import (
    LinearClassifiers,
    LinearScorer,
    check_classifiers,
    move_prior,
)
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part
from lexsel_rbmt.stage.scorers.vectors import VECTORS, ContextVectors, check_vectors

HISTORY_TEMPLATES: Final = 3


def history_key(word: int, template: int, previous: int, before_previous: int) -> int:
    """The key of one of the MEMM's own features, or ABSENT: each of the two labels, and both."""
    if template < 2:
        return feature_key(word, template, before_previous if template else previous)
    return feature_key(word, template, pair_value(before_previous, previous))


def history_keys(words: Int64s, previous: Int64s, before_previous: Int64s) -> Any:
    """All the keys of many units, unit after unit."""
    size = HISTORY_TEMPLATES
    keys: Ints = ints(size * len(words))
    for unit in range(len(words)):
        for template in range(size):
            key = history_key(words[unit], template, previous[unit], before_previous[unit])
            keys[size * unit + template] = key
    return keys


def _check(check: ArrayChecker, part: str) -> None:
    check_classifiers(check, part, check_vectors(check))
    check_classifiers(check, f"{part}.history")


class MaxEnt(LinearScorer):
    """The scorer that moves a word's prior by the features of its context."""

    name = "maxent"
    parts = (FREQUENCY, VECTORS, Part("maxent", "maxent.fit_maxent", _check))
    needs = Need.LABELS
    fallback = Fallback()
    base_priority = 5
    sentences_before: int

    def __init__(self, model: Model) -> None:
        LinearScorer.__init__(self, model, model.metadata["parts"]["maxent"]["templates"])
        self.vectors = ContextVectors(model)
        self.sentences_before = self.vectors.sentences_before


class Memm(SequenceScorer):
    """MaxEnt, moved again by the previous two labels."""

    name = "memm"
    parts = MaxEnt.parts
    needs = Need.LABELS
    fallback = Fallback(back_translation=0.26, self_training=0.37)
    base_priority = 6
    reach = 3.0
    sentences_before: int
    _maxent: MaxEnt
    _history: LinearClassifiers

    def __init__(self, model: Model) -> None:
        self._maxent, self._history = MaxEnt(model), LinearClassifiers(model, "maxent.history")
        self.sentences_before = self._maxent.sentences_before

    def scores_in(self, cursor: Cursor) -> FloatArray:
        return self._maxent.scores_in(cursor)

    def score_step(self, cursor: Cursor, step: Step) -> None:
        if step.size > 1 and self._history.begin(cursor, step):
            for template in range(HISTORY_TEMPLATES):
                key = history_key(cursor.word, template, step.previous, step.before_previous)
                self._history.add_feature(step, key)
            move_prior(step)
