"""The most frequent translation: P(label | word), backed off to the target word's frequency."""

import math

from lexsel_rbmt.buffers import ABSENT, Column, Floats
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import Values
from lexsel_rbmt.stage.features.columns import LABEL, TARGET
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import TypeScorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.pairs", "counts", "f4 f8", 0)
    check.array(f"{part}.targets", "f4 f8", check.size("labels"), 0)
    check.array(f"{part}.unlabelled", "f4 f8", check.size("words"), 0)


FREQUENCY = Part("frequency", "frequency.fit_frequency", _check)


class Frequency(TypeScorer):
    """The log probability of each label given its word, with no context."""

    name = "frequency"
    parts = (FREQUENCY,)
    needs = Need.LABELS
    fallback = Fallback()
    base_priority = 2
    _counts: Values
    _targets: Column
    _unlabelled: Column

    def __init__(self, model: Model) -> None:
        arrays = model.buffers("frequency")
        self._counts = Values(model.buffers("frequency.pairs"), "counts")
        self._targets, self._unlabelled = Column(arrays["targets"]), Column(arrays["unlabelled"])

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        in_target, total = 0.0, 0.0
        for own in range(cursor.count):
            in_target += self._targets.at(cursor.candidate(own, TARGET)) + 0.5
        for own in range(cursor.count):
            share = (self._targets.at(cursor.candidate(own, TARGET)) + 0.5) / in_target
            count = self._counts.get(cursor.word << 32 | cursor.candidate(own, LABEL), ABSENT)
            if count == ABSENT:
                # A label that the dictionary has gained since training was never counted
                # against. It gets its share of what the old candidates left unexplained.
                count = share * self._unlabelled.at(cursor.word)
            scores[first + own] = count + share
            total += count + share
        for own in range(cursor.count):
            scores[first + own] = math.log(scores[first + own] / total)


class TargetFrequency(TypeScorer):
    """The back-off alone: how common each candidate is in the target language."""

    name = "target-frequency"
    parts = (FREQUENCY,)
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.85, back_translation=0.6, self_training=0.2)
    base_priority = 1
    _targets: Column

    def __init__(self, model: Model) -> None:
        self._targets = Column(model.buffers("frequency")["targets"])

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        for own in range(cursor.count):
            scores[first + own] = math.log(self._targets.at(cursor.candidate(own, TARGET)) + 0.5)
