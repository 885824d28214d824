"""Finds where phrases and terms match a text, and settles their units before the search begins.

The search then reads those units as it does unambiguous ones, so their neighbours are chosen to
fit. Edits of single words need no search through the text: offers.py applies them to each distinct
unit once.
"""

from typing import Any, Final

from lexsel_rbmt.buffers import ABSENT, Uint8s, ints
from lexsel_rbmt.model.edit_rows import FORCES, KEY_WORDS
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import MAX_GAP, Edit, Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex, longer_key
from lexsel_rbmt.model.vocabulary import BOUNDARY
from lexsel_rbmt.stage.features.columns import KEY, WORD_CLASS
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.matching.agreement import hidden_noun, merged_noun
from lexsel_rbmt.stage.matching.rewriting import may_stand_in_gap, needs_joining, rewritten
from lexsel_rbmt.stage.matching.verbatim import is_plain
from lexsel_rbmt.stage.matching.vetoes import Vetoes
from lexsel_rbmt.stage.scorers.corrections import Corrections
from lexsel_rbmt.stage.scorers.cues import cue_keys, has_cue
from lexsel_rbmt.stage.window import Window
from lexsel_rbmt.stream.units import parse_unit
from lexsel_rbmt.stream.word_classes import VERB

# About how much memory it takes to remember one `Rewrite`, and one row's edits.
REWRITE_BYTES: Final = 500
ROW_BYTES: Final = 1500


class Rewrite:
    """What an edit makes of one sequence of unit types, wherever they stand."""

    edit: Any
    # For each unit of its pattern: the distance from the first, and its new type. That is ABSENT
    # if the unit is left to the scorers.
    offsets: list[int]
    types: list[int]
    # Of two that want the same unit, the one with the higher rank gets it.
    rank: Any
    # Which unit has a noun that its neighbours must be made to agree with, or ABSENT.
    hidden_noun: int
    # If two of a phrase's units are better as one: the first one's distance, and that one unit.
    merged: Any
    # Whether it is a learned phrase in lower case, which no veto stops in plain prose.
    is_ordinary: bool
    # Whether a user's correction names one of its words.
    is_corrected: bool
    # Whether its units must become one.
    joins: bool
    # The keys of the words of which one must be near, or None if it needs none.
    cues: Any


class Matcher:
    """The edits of a model that settle units, ready to be looked for."""

    _table: Any
    _index: KeyIndex
    _forces: Uint8s
    _settling: int
    # Only a glossary's term can be a single word.
    _has_terms: bool
    _vetoes: Any
    _corrections: Corrections
    _may_join: bool
    _min_confidence: float

    def __init__(self, model: Model, vetoes: Vetoes, may_join: bool, min_confidence: float) -> None:
        self._table = table = EditTable(model)
        self._index, self._forces = table.index, table.forces
        self._settling = FORCES.index(Force.SETTLE)
        self._has_terms = table.has(Force.SETTLE, Origin.USER)
        self._vetoes, self._corrections = vetoes, Corrections(model)
        self._may_join, self._min_confidence = may_join, min_confidence

    def settle(self, window: Window) -> list[Any]:
        """Give the matched units their new types, and return each match with its position."""
        text, settled = window.text, list[Any]()
        found: list[Any] = []
        for sentence in range(len(text.sentences) - 1):
            start, end = text.sentences[sentence], text.sentences[sentence + 1]
            for position in range(start, end):
                self._find(window, position, end, found)
            if found:
                self._take_best(window, found, start, settled)
                found.clear()
        return settled

    def _find(self, window: Window, first: int, end: int, found: list[Any]) -> None:
        """Add the matches that begin at this position of a sentence."""
        text = window.text
        key = text.at(first, KEY)
        for last in range(first, min(first + KEY_WORDS, end)):
            if last > first:
                key = longer_key(key, text.at(last, KEY))
            if (last > first or self._has_terms) and self._index.first(key) != ABSENT:
                self._add(window, key, first, last, end, found)
        if text.at(first, WORD_CLASS) == VERB:
            with_gap = longer_key(text.at(first, KEY), BOUNDARY)
            for last in range(first + 2, min(first + MAX_GAP + 2, end)):
                key = longer_key(with_gap, text.at(last, KEY))
                if self._index.first(key) != ABSENT:
                    self._add(window, key, first, last, end, found)

    def _add(
        self, window: Window, key: int, first: int, last: int, end: int, found: list[Any]
    ) -> None:
        """Add the matches of the edits with this key, whose words go from `first` to `last`."""
        row, known = self._index.first(key), window.types.known
        while row != ABSENT:
            if self._forces[row] == self._settling:
                if row not in known:
                    # Each edit with its number of units, or 0 if a gap makes that vary, and with
                    # its rewrites so far, by the types of the units.
                    known[row] = [
                        (edit, 0 if edit.condition.has_gap else len(edit.pattern), {})
                        for edit in self._table.at(row)
                        if self._may_apply(edit)
                    ]
                    window.types.size_in_bytes += ROW_BYTES * len(known[row])
                size: int
                rewrites: dict[object, Rewrite | None]
                for edit, size, rewrites in known[row]:
                    stop = first + size if size else last + 1
                    if stop <= end:
                        numbers = tuple([window.numbers[n] for n in range(first, stop)])
                        if numbers not in rewrites:
                            rewrites[numbers] = self._rewrite(window, edit, numbers)
                        if rewrites[numbers] is not None:
                            found.append((first, rewrites[numbers]))
            row = self._index.after(key, row)

    def _may_apply(self, edit: Edit) -> bool:
        is_sure = edit.origin is Origin.USER or edit.evidence.confidence >= self._min_confidence
        return is_sure and not self._table.bans.forbids(edit)

    def _rewrite(self, window: Window, edit: Edit, numbers: tuple[int, ...]) -> Rewrite | None:
        """Work out what the edit makes of units of these types. None if it does not match them."""
        types = window.types
        types.size_in_bytes += REWRITE_BYTES
        units = [parse_unit(types.written[number]) for number in numbers]
        offsets = list(range(len(units)))
        if edit.condition.has_gap:
            offsets, between = [0, len(units) - 1], units[1 : len(units) - 1]
            if not all(may_stand_in_gap(unit.readings[0]) for unit in between):
                return None
            units = [units[offset] for offset in offsets]
        new = rewritten(edit, units) if len(units) == len(edit.pattern) else None
        if new is None or self._vetoes.reverses(edit, [unit.readings for unit in units]):
            return None
        rewrite: Rewrite = Rewrite.__new__(Rewrite)
        rewrite.edit, rewrite.offsets, rewrite.joins = edit, offsets, needs_joining(edit, units)
        if rewrite.joins and not self._may_join:
            return None
        rewrite.types = [ABSENT if unit is None else types.settled(unit) for unit in new]
        window.text.follow_table()
        rewrite.cues = cue_keys(edit, types.vocabularies)
        noun = None if rewrite.joins else hidden_noun(new)
        rewrite.hidden_noun = ABSENT if noun is None else noun
        rewrite.merged = None if edit.term or edit.condition.has_gap else merged_noun(new)
        if edit.origin is Origin.USER:
            # The most units win, then the most capitals, and then the longest text.
            capitals = sum(bool(unit.capitals) for unit in edit.pattern)
            rewrite.rank = len(units), capitals, len(edit.term.text if edit.term else "")
            rewrite.is_ordinary = rewrite.is_corrected = False
            return rewrite
        rewrite.rank = len(units), edit.evidence.gain
        rewrite.is_ordinary = all(is_plain(unit.readings[0], False) for unit in units)
        keys = [types.vocabularies.words.key(unit.words[0]) for unit in edit.pattern]
        rewrite.is_corrected = any(self._corrections.has_correction(key) for key in keys)
        return rewrite

    def _take_best(self, window: Window, found: list[Any], start: int, settled: list[Any]) -> None:
        """Settle those of a sentence's matches that pass the vetoes and yield to no better one."""
        if len(found) > 1:
            found.sort(key=_precedence, reverse=True)
        # By position: the new type that a phrase gave the unit. Another phrase may agree with that.
        # A term shares no unit, and leaves ABSENT, which no type equals.
        taken: dict[int, int] = {}
        new_types = []
        rewrite: Rewrite
        first: int
        for match in found:
            first, rewrite = match
            if _is_free(rewrite, first, taken) and self._passes(window, rewrite, first, start):
                settled.append(match)
                for index in range(len(rewrite.offsets)):
                    position, number = first + rewrite.offsets[index], rewrite.types[index]
                    if number != ABSENT:
                        taken[position] = ABSENT if rewrite.edit.term else number
                        new_types.append((position, number))
        for position, number in new_types:
            window.numbers[position] = number

    def _passes(self, window: Window, rewrite: Rewrite, first: int, start: int) -> bool:
        last: int = first + rewrite.offsets[len(rewrite.offsets) - 1]
        if rewrite.cues is not None and not has_cue(window.text, first, last, rewrite.cues):
            return False
        if rewrite.is_corrected and self._is_overruled(window, rewrite, first):
            return False
        if rewrite.is_ordinary and window.is_plain_prose(first, last):
            return True
        return not self._vetoes.of_settling(
            window.site(first, last, start), rewrite.edit, rewrite.offsets
        )

    def _is_overruled(self, window: Window, rewrite: Rewrite, first: int) -> bool:
        """Whether a correction asks here for another translation of one of the words."""
        position = ints(1)
        for offset, label in zip(rewrite.offsets, rewrite.edit.labels, strict=True):
            position[0] = first + offset
            cursor = Cursor(window.text, position)
            cursor.visit(0)
            key = ABSENT if label is None else window.types.vocabularies.labels.key(label)
            if self._corrections.asks_for_another(cursor, key):
                return True
        return False


def _precedence(match: Any) -> Any:
    """A user's terms go first, from left to right. Phrases go by rank, and then from the left."""
    rewrite: Rewrite = match[1]
    return (1, -match[0], rewrite.rank) if rewrite.edit.term else (0, rewrite.rank, -match[0])


def _is_free(rewrite: Rewrite, first: int, taken: dict[int, int]) -> bool:
    """Whether each unit that it writes is still open, or has the same type from another phrase."""
    for index in range(len(rewrite.offsets)):
        number = rewrite.types[index]
        if number != ABSENT and taken.get(first + rewrite.offsets[index], number) != number:
            return False
    return True
