"""Scores the edits that forbid a candidate which the pair cannot generate.

An edit names the candidate with its tags, so it ceases to match when the dictionary is mended.
"""

from typing import Any, Final

from lexsel_rbmt.buffers import Floats
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.features.columns import KEY, PLACE
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import TypeScorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need
from lexsel_rbmt.stream.units import entry_of, form_of, parse_unit

# In nats. It is more than any other scorer puts between two candidates, but for a correction.
FAULT_PENALTY: Final = 60.0


def has_faults(edits: EditTable) -> bool:
    return any(edit.candidate for edit in edits.select(Force.FORBID, Origin.PAIR))


class Faults(TypeScorer):
    """The guard that puts a candidate which cannot be generated behind all others."""

    name = "faults"
    parts = ()
    needs = Need.GUARD
    fallback = Fallback()
    _edits: Any

    def __init__(self, model: Model) -> None:
        self._edits = EditTable(model)

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        for own in range(cursor.count):
            scores[first + own] = 0.0
        if not (edits := self._edits.with_key(cursor.beside(0, KEY), Force.FORBID)):
            return
        source, *candidates = parse_unit(cursor.text.table.offered[cursor.row]).readings
        faults = [e for e in edits if e.origin is Origin.PAIR and e.word == source.word]
        entries = {edit.candidate for edit in faults if not edit.condition.form}
        forms = {edit.condition.form for edit in faults if edit.condition.form}
        for own in range(cursor.count):
            candidate = candidates[cursor.candidate(own, PLACE)]
            if entry_of(source, candidate) in entries or form_of(candidate) in forms:
                scores[first + own] = -FAULT_PENALTY
