"""Pointwise mutual information between a candidate and the other words of its sentence."""

from typing import ClassVar, Final

from lexsel_rbmt.buffers import ABSENT, Column, Floats
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import Values
from lexsel_rbmt.stage.features.columns import CONTEXT, COUNT, FIRST, LABEL, TARGET, WORD
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import UnitScorer
from lexsel_rbmt.stage.scorers.frequency import FREQUENCY
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

# A word within this many places is near.
NEAR: Final = 3
# A near word counts this many times as much as the rest.
NEAR_WEIGHT: Final = 2.5


def check_pmi(check: ArrayChecker, part: str) -> None:
    check.column(part, "values")


class Association(UnitScorer):
    """PMI with the source words, as counted in bitext."""

    name = "association"
    parts: ClassVar[tuple[Part, ...]] = (Part(name, "cooccurrence.fit_association", check_pmi),)
    needs = Need.TRANSLATIONS
    fallback = Fallback(back_translation=0.06)
    cost = 3
    _pmi: Values

    def __init__(self, model: Model) -> None:
        self._pmi = Values(model.buffers(self.name), "values")

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        near, near_weight = NEAR, NEAR_WEIGHT
        for number in range(cursor.size):
            cursor.visit(number)
            for position in range(cursor.start, cursor.end):
                if cursor.at(position, CONTEXT) != ABSENT and position != cursor.position:
                    weight = near_weight if -near <= position - cursor.position <= near else 1.0
                    context = self.context_of(cursor, position)
                    for own in range(cursor.count):
                        pmi = self._pmi.get(cursor.candidate(own, TARGET) << 32 | context, 0.0)
                        scores[cursor.first + own] += weight * pmi

    def context_of(self, cursor: Cursor, position: int) -> int:
        return cursor.at(position, WORD)


class Cooccurrence(Association):
    """PMI with those words' translations, as counted in target-language text alone."""

    name = "cooccurrence"
    parts = (FREQUENCY, Part(name, "cooccurrence.fit_cooccurrence", check_pmi))
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.17, back_translation=0.07)
    _counts: Column

    def __init__(self, model: Model) -> None:
        Association.__init__(self, model)
        self._counts = Column(model.buffers("frequency")["targets"])

    def context_of(self, cursor: Cursor, position: int) -> int:
        """The other word's translation, or its commonest one."""
        best, first = cursor.at(position, LABEL), cursor.at(position, FIRST)
        for row in range(first, first + cursor.at(position, COUNT)):
            target = cursor.text.table.candidates.at(row, TARGET)
            if row == first or self._counts.at(target) > self._counts.at(best):
                best = target
        return best
