"""The pair's own choice is evidence: any other candidate must beat it by a margin.

That choice, the default, is what the pair's rules give the word out of context, or else the first
candidate. A label's margin depends on how many documents training saw it in.
"""

from array import array
from collections.abc import Sequence
from typing import Any, Final

from lexsel_rbmt.buffers import ABSENT, Column, Floats, Ints, floats, ints, to_numpy
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex, Values
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.stage.features.columns import KEY, LABEL, TARGET
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.features.type_table import TypeTable
from lexsel_rbmt.stage.scorers.base import TypeScorer
from lexsel_rbmt.stage.scorers.corrections import CLEAR_SUPPORT, Corrections
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

# A margin that no trained scorer reaches.
BARRED: Final = 30.0
# The most that a label needs once a maintainer has asked for it, or no cue could carry it.
CORRECTED_MARGIN: Final = 3.0


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.labels", "margins", REAL, 0)
    check.column(f"{part}.labels", "overrules", "u1", 0, 1)
    check.rows(f"{part}.defaults")
    if check.has(f"{part}.unseen"):
        check.array(f"{part}.unseen", REAL, 1, 0)
    check.array(f"{part}.firsts", "i4", check.size("words"), 0, check.size("labels") - 1)


class Order(TypeScorer):
    """The guard that takes its margin off every candidate but the default."""

    name = "order"
    parts = (Part(name, None, _check),)
    needs = Need.GUARD
    fallback = Fallback()
    _strings: Vocabularies
    _labels: KeyIndex
    _margins: Column
    _overrules: Values
    _defaults: KeyIndex
    _firsts: Column
    # The margin among the candidates of a word that training never saw.
    _unseen: float
    # The keys of the source words and labels that corrections ask for.
    _corrected: set[int]
    _corrections: Corrections

    def __init__(self, model: Model) -> None:
        arrays, labels = model.buffers("order"), model.buffers("order.labels")
        self._labels, self._defaults = KeyIndex(labels), KeyIndex(model.buffers("order.defaults"))
        # Training asks where candidates stand before it has tuned these two.
        if "margins" in labels:
            self._margins, self._overrules = Column(labels["margins"]), Values(labels, "overrules")
        self._firsts = Column(arrays["firsts"])
        self._unseen = min(Column(arrays["unseen"]).at(0), BARRED) if "unseen" in arrays else BARRED
        self._strings, self._corrections = Vocabularies.of(model), Corrections(model)
        pins = EditTable(model).select(Force.PREFER)
        self._corrected = {self._key(pin.word, pin.candidate) for pin in pins}

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        self._subtract_margins(cursor, self._default(cursor), scores, first)

    def margins(self, word: str, labels: Sequence[str], default: str) -> list[float]:
        """By how much each label must lead, in a unit that offers them all."""
        table, names, scores = TypeTable(), self._strings.labels, floats(len(labels))
        number = table.add_type(self._strings.words.id(word), self._strings.words.key(word))
        for label in labels:
            table.add_candidate(names.id(label), names.key(label), names.id(label), 0)
        bounds = array("q", [0, 1])
        cursor = Cursor(SegmentedText(table, array("i", [number]), bounds, bounds), ints(1))
        cursor.visit(0)
        self._subtract_margins(cursor, labels.index(default), scores, 0)
        return [-score for score in scores]

    def defaults_and_rows(self, cursor: Cursor) -> tuple[Any, Any]:
        """Each unit's default among all candidates, and each candidate's row or ABSENT."""
        defaults: Ints = ints(cursor.size)
        rows: Ints = ints(len(cursor.labels))
        for number in range(cursor.size):
            cursor.visit(number)
            defaults[number] = cursor.first + self._default(cursor)
            for own in range(cursor.count):
                rows[cursor.first + own] = self._row(cursor, own)
        return to_numpy(defaults), to_numpy(rows)

    def is_blind(self, cursor: Cursor) -> bool:
        """Whether the unit's default stays only because training never saw its candidates."""
        own = 0
        while own < cursor.count and not self._is_corrected(cursor, own):
            own += 1
        return own == cursor.count and self._unseen >= BARRED and self._is_new(cursor)

    def overrules(self, cursor: Cursor, own: int) -> bool:
        """Whether a choice beat the pair's rules in training, or a correction asks for it here."""
        if self._overrules.get(cursor.word << 32 | cursor.candidate(own, LABEL), 0.0):
            return True
        return self._corrections.support(cursor, cursor.candidate(own, KEY)) >= CLEAR_SUPPORT

    def is_rules_default(self, word: str, label: str) -> bool:
        return self.rules_choose(self._strings.words.key(word), self._strings.labels.key(label))

    def rules_choose(self, word: int, label: int) -> bool:
        """The same, by their keys."""
        return self._defaults.first(word << 32 | label) != ABSENT

    def first(self, word: str) -> str | None:
        """The first candidate of the word's commonest form in training."""
        label = self._firsts.whole_at(self._strings.words.id(word))
        return None if label == UNKNOWN else self._strings.labels.string(label)

    def renamed(self, word: int, labels: list[int]) -> int:
        """The label that a unit's first candidate had in training, if it has a new one now."""
        old = self._firsts.whole_at(word)
        for own in range(len(labels)):
            label: int = labels[own]
            if label == old or (self._labels.first(word << 32 | label) == ABSENT) != (own == 0):
                return UNKNOWN
        return old if len(labels) > 1 else UNKNOWN

    def _subtract_margins(self, cursor: Cursor, default: int, scores: Floats, first: int) -> None:
        # A default that is new to the dictionary has no examples, through no fault of its own.
        has_known_default = self._row(cursor, default) != ABSENT
        others = BARRED
        if self._unseen < BARRED and self._is_new(cursor):
            # A unit of which the model knows nothing at all may be another pair's.
            known = cursor.word
            for own in range(cursor.count):
                known = max(known, cursor.candidate(own, TARGET))
            others = self._unseen if known > UNKNOWN else BARRED
        for own in range(cursor.count):
            row = self._row(cursor, own) if has_known_default else ABSENT
            margin = others if row == ABSENT else self._margins.at(row)
            if self._is_corrected(cursor, own):
                margin = min(margin, CORRECTED_MARGIN)
            scores[first + own] = 0.0 if own == default else -margin

    def _default(self, cursor: Cursor) -> int:
        own = cursor.count - 1
        while own and not self.rules_choose(cursor.key, cursor.candidate(own, KEY)):
            own -= 1
        return own

    def _row(self, cursor: Cursor, own: int) -> int:
        return self._labels.first(cursor.word << 32 | cursor.candidate(own, LABEL))

    def _is_new(self, cursor: Cursor) -> bool:
        own = 0
        while own < cursor.count and self._row(cursor, own) == ABSENT:
            own += 1
        return own == cursor.count

    def _is_corrected(self, cursor: Cursor, own: int) -> bool:
        key = cursor.key << 32 | cursor.candidate(own, KEY)
        return bool(self._corrected) and key in self._corrected

    def _key(self, word: str, label: str) -> int:
        return self._strings.words.key(word) << 32 | self._strings.labels.key(label)
