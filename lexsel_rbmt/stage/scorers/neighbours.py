"""PMI between a candidate and the translations of the nearest units, from target text alone.

Order is ignored, because the stream is still in the source language's.
"""

import math
from typing import Final

from lexsel_rbmt.buffers import ABSENT, Floats
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import Values
from lexsel_rbmt.stage.features.columns import LABEL, TARGET
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import UnitScorer
from lexsel_rbmt.stage.scorers.cooccurrence import check_pmi
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

# This many units on each side count.
REACH: Final = 3
DISTANCES = (*range(-REACH, 0), *range(1, REACH + 1))


class Neighbours(UnitScorer):
    """The scorer that sums a candidate's PMI with the three units on each side."""

    name = "neighbours"
    parts = (Part(name, "cooccurrence.fit_neighbours", check_pmi),)
    needs = Need.TARGET_TEXT
    fallback = Fallback(target_text=0.6, back_translation=0.4, self_training=0.3)
    _pmi: Values

    def __init__(self, model: Model) -> None:
        self._pmi = Values(model.buffers(self.name), "values")

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        for number in range(cursor.size):
            cursor.visit(number)
            for offset in range(-REACH, REACH + 1):
                label = cursor.beside(offset, LABEL)
                for own in range(cursor.count if offset and label != ABSENT else 0):
                    pmi = self._pmi.get(cursor.candidate(own, TARGET) << 32 | label, 0.0)
                    scores[cursor.first + own] += pmi / math.sqrt(max(offset, -offset))
