"""A candidate that the pair cannot generate loses to any that it can.

A fault is known by the candidate's own tags, so it ends when the dictionary is mended.
"""

import json
from typing import Final

from lexsel_rbmt.buffers import ABSENT, Floats
from lexsel_rbmt.model.faults import FAULTS, Fault
from lexsel_rbmt.model.file import Model, damaged
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.type_table import ENTRY, FORM
from lexsel_rbmt.stage.scorers.base import TypeScorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

# More than any other scorer puts between two candidates, but for a correction.
FAULT_PENALTY: Final = 60.0


def faults_of(model: Model) -> list[Fault]:
    """List a model's faults, which the table itself has only hashes of."""
    if not (arrays := model.section(Faults.name)):
        return []
    try:
        return [Fault(*map(str, row)) for row in json.loads(arrays["names"].tobytes())]
    except (ValueError, TypeError, RecursionError) as error:
        raise damaged(model.path, "the names of its faults") from error


class Faults(TypeScorer):
    """The guard that puts a candidate which cannot be generated behind all others."""

    name = FAULTS
    parts = (Part(name, None, lambda check, part: check.rows(part)),)
    needs = Need.GUARD
    fallback = Fallback()
    _faults: KeyIndex

    def __init__(self, model: Model) -> None:
        self._faults = KeyIndex(model.buffers(self.name))

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        for own in range(cursor.count):
            entry, form = cursor.candidate(own, ENTRY) << 32, cursor.candidate(own, FORM)
            is_faulty = max(self._faults.first(entry), self._faults.first(entry | form)) != ABSENT
            scores[first + own] = -FAULT_PENALTY if is_faulty else 0.0
