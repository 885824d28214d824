"""The HMM of Rudnick and Gasser (2013), of order 1 or 2.

P(t | history) P(s | t) / P(s) equals P(t | s) times P(t | history) / P(t). The first factor is
the frequency scorer's, and this one gives the second, so that the mix can weigh them apart.
"""

import math
from typing import Final

from lexsel_rbmt.buffers import ABSENT, Column, Floats
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import Values
from lexsel_rbmt.stage.features.columns import LABEL
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import SequenceScorer, Step
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

# Three label ids fit one key. Rarer labels than this have no trigrams.
TRIGRAM_BITS: Final = 21
# Products of these stay above 0, and so have logarithms.
_POSITIVE = 1e-30


def _check(check: ArrayChecker, part: str) -> None:
    check.array(f"{part}.backoff", REAL, check.size("labels"), _POSITIVE)
    check.column(f"{part}.histories", "backoff", REAL, _POSITIVE)
    check.column(f"{part}.bigrams", "ratios", REAL, 0)
    check.column(f"{part}.trigrams", "ratios", REAL, 0)


class Hmm1(SequenceScorer):
    """The scorer of transitions from the previous label."""

    name = "hmm1"
    parts = (Part("hmm", "hmm.fit_hmm", _check),)
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.16)
    order = 1
    reach = 14.0
    _bigrams: Values
    _backoff: Column
    _order: int

    def __init__(self, model: Model) -> None:
        self._bigrams, self._order = Values(model.buffers("hmm.bigrams"), "ratios"), self.order
        self._backoff = Column(model.buffers("hmm")["backoff"])

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        """All of its evidence depends on the history."""

    def score_step(self, cursor: Cursor, step: Step) -> None:
        # Unambiguous words are no steps of the search, so the transitions into those that
        # follow are scored here. An ambiguous one will score its own.
        following = cursor.beside(1, LABEL)
        after = cursor.beside(2, LABEL) if following != ABSENT and self._order > 1 else ABSENT
        for own in range(step.size):
            label = cursor.labels[step.candidates[own]]
            ratio = self.ratio(step.before_previous, step.previous, label)
            if following != ABSENT:
                ratio *= self.ratio(step.previous, label, following)
            if after != ABSENT:
                ratio *= self.ratio(label, following, after)
            step.scores[own] = math.log(ratio)

    def ratio(self, first: int, second: int, label: int) -> float:
        """P(label | history) / P(label)."""
        return self._bigrams.get(second << 32 | label, 0.0) + self._backoff.at(second)


class Hmm2(Hmm1):
    """The scorer of transitions from the previous two labels."""

    name = "hmm2"
    order = 2
    _trigrams: Values
    _histories: Values

    def __init__(self, model: Model) -> None:
        Hmm1.__init__(self, model)
        self._trigrams = Values(model.buffers("hmm.trigrams"), "ratios")
        self._histories = Values(model.buffers("hmm.histories"), "backoff")

    def ratio(self, first: int, second: int, label: int) -> float:
        ratio = Hmm1.ratio(self, first, second, label)
        backoff = self._histories.get(first << 32 | second, ABSENT)
        if backoff == ABSENT:
            return ratio
        bits = TRIGRAM_BITS
        if (first | second | label) >> bits:
            return ratio * backoff
        return ratio * backoff + self._trigrams.get((first << bits | second) << bits | label, 0.0)
