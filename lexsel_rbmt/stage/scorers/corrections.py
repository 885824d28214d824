"""Scores the edits by which a user prefers a translation.

A correction pins its label wherever the same words stand around its word. Its cues, which are the
telling words of its sentence, also count for the label in other sentences.
"""

from typing import Final

from lexsel_rbmt.buffers import Floats
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabularies
from lexsel_rbmt.stage.features.columns import KEY
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.base import UnitScorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need

DISTANCES = (*range(-10, 0), *range(1, 11))
PINNED = tuple(distance for distance in DISTANCES if abs(distance) <= 5)
# More than trained scorers ever put between two candidates.
PIN_WEIGHT: Final = 100.0
# Training has never tried an added translation, which is to win only where corrections lead it.
ADDED_MARGIN: Final = 3.0
# What corrections must give a choice, in nats, for it to go before the pair's rules or a phrase.
CLEAR_SUPPORT: Final = 1.0


def nearness(distance: int) -> float:
    """The share of its weight that a cue has at this distance."""
    return 1.0 if abs(distance) <= 2 else 0.6 if abs(distance) <= 4 else 0.3


def added_labels(edits: EditTable) -> set[tuple[str, str]]:
    """The source word and the label of each translation that a user has added."""
    return {(edit.word, edit.output.word) for edit in edits.select(Force.OFFER, Origin.USER)}


class Corrections(UnitScorer):
    """The scorer that holds a maintainer's pins and cues."""

    name = "corrections"
    parts = ()
    needs = Need.NO_TRAINING
    fallback = Fallback()
    # By a source word's key: each pin's label, and the keys of the words around it.
    _pins: dict[int, list[tuple[int, list[int]]]]
    # By the keys of a source word and a cue: labels, each with its weight.
    _cues: dict[int, list[tuple[int, float]]]
    _added: set[int]

    def __init__(self, model: Model) -> None:
        strings = Vocabularies.of(model)
        word_key, label_key = strings.words.key, strings.labels.key
        self._pins, self._cues = {}, {}
        edits = EditTable(model)
        for pin in edits.select(Force.PREFER):
            word, label = word_key(pin.word), label_key(pin.candidate)
            context = [BOUNDARY if x is None else word_key(x) for x in pin.condition.context]
            self._pins.setdefault(word, []).append((label, context))
            for cue, weight in pin.condition.cues:
                self._cues.setdefault(word << 32 | word_key(cue), []).append((label, weight))
        self._added = {word_key(w) << 32 | label_key(label) for w, label in added_labels(edits)}

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        for number in range(cursor.size):
            cursor.visit(number)
            for own in range(cursor.count if cursor.key in self._pins or self._added else 0):
                label = cursor.candidate(own, KEY)
                is_added = cursor.key << 32 | label in self._added
                scores[cursor.first + own] = self.support(cursor, label) - ADDED_MARGIN * is_added

    def has_correction(self, word: int) -> bool:
        """Whether the source word with this key has a correction."""
        return word in self._pins

    def asks_for_another(self, cursor: Cursor, label: int) -> bool:
        """Whether corrections clearly prefer some other label to this one, in the visited unit."""
        most = 0.0
        for other, _ in self._pins.get(cursor.key, ()):
            most = max(most, self.support(cursor, other))
        return most >= self.support(cursor, label) + CLEAR_SUPPORT

    def support(self, cursor: Cursor, label: int) -> float:
        """What pins and cues give the label with this key, in the unit that the cursor is at."""
        if (pins := self._pins.get(cursor.key)) is None:
            return 0.0
        around = [cursor.beside(distance, KEY) for distance in PINNED]
        total = PIN_WEIGHT if (label, around) in pins else 0.0
        for distance in DISTANCES:
            key = cursor.key << 32 | cursor.beside(distance, KEY)
            for cued, weight in self._cues.get(key, ()):
                total += weight * nearness(distance) * (cued == label)
        return total
