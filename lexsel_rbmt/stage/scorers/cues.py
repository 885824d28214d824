"""Keeps a learned translation that has no witness to contexts like those where it was seen.

Such an edit names its cues, and applies only if one of them stands nearby. edits/witnesses.py says
which edits those are.
"""

from array import array
from typing import Any

from lexsel_rbmt.buffers import ABSENT, Floats, Int64s
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import CUE_REACH, Edit, Force
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.features.columns import KEY
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.scorers.base import UnitScorer
from lexsel_rbmt.stage.scorers.order import BARRED, CORRECTED_MARGIN
from lexsel_rbmt.stage.scorers.properties import Fallback, Need


def needs_cues(edits: EditTable) -> bool:
    return any(edit.condition.near is not None for edit in edits.select(Force.OFFER))


def cue_keys(edit: Edit, strings: Vocabularies) -> Any:
    """The keys of its cues as `Int64s`, or None if it applies everywhere."""
    cues = edit.condition.near
    return None if cues is None else array("q", [strings.words.key(cue) for cue in cues])


def has_cue(text: SegmentedText, first: int, last: int, cues: Int64s) -> bool:
    """Whether one of the cues is near the units from `first` to `last`, in their sentence."""
    reach: int = CUE_REACH
    start, end = (
        max(first - reach, text.reach(first, 0)),
        min(last + reach + 1, text.reach(first, 1)),
    )
    for position in range(start, end):
        word = text.at(position, KEY)
        for number in range(len(cues)):
            if cues[number] == word:
                return True
    return False


class Cues(UnitScorer):
    """The guard that bars a learned translation where none of its cues is near."""

    name = "cues"
    parts = ()
    needs = Need.GUARD
    fallback = Fallback()
    _edits: Any
    _index: KeyIndex
    _strings: Vocabularies
    # By a source word's key, once it has been met: the translations that need cues. Each has the
    # key of its label, the keys of its cues, and what it loses without one.
    _limited: dict[int, list[tuple[int, Any, float]]]

    def __init__(self, model: Model) -> None:
        self._edits, self._strings, self._limited = EditTable(model), Vocabularies.of(model), {}
        self._index = self._edits.index

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        label: int
        for number in range(cursor.size):
            word = cursor.of_unit(number, KEY)
            if self._index.first(word) == ABSENT:
                continue
            for label, cues, penalty in self._of_word(word):
                cursor.visit(number)
                for own in range(cursor.count):
                    if cursor.candidate(own, KEY) == label and not has_cue(
                        cursor.text, cursor.position, cursor.position, cues
                    ):
                        scores[cursor.first + own] = -penalty

    def _of_word(self, word: int) -> list[tuple[int, Any, float]]:
        found = self._limited.get(word)
        if found is None:
            found = self._limited[word] = []
            corrected = [pin.candidate for pin in self._edits.with_key(word, Force.PREFER)]
            for edit in self._edits.with_key(word, Force.OFFER):
                if (cues := cue_keys(edit, self._strings)) is not None:
                    # A correction's own cues must be able to outweigh the penalty.
                    penalty = CORRECTED_MARGIN if edit.output.word in corrected else BARRED
                    found.append((self._strings.labels.key(edit.output.word), cues, penalty))
        return found
