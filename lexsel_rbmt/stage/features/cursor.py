"""Visits a batch's ambiguous units one at a time, and gives the features of each."""

from array import array
from typing import Any

from lexsel_rbmt.buffers import ABSENT, Cells, Int32s, Int64s, Ints, ints
from lexsel_rbmt.stage.features.columns import (
    CANDIDATE_COLUMNS,
    CONTEXT,
    COUNT,
    EDGE,
    FIRST,
    KEY,
    LABEL,
    TYPE_COLUMNS,
    WORD,
    WORD_CLASS,
)
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.features.templates import REACH, Lookup, Template, pair_value


def feature_key(word: int, template: int, value: int) -> int:
    """The key of a classifier's weights: a source word, a template's number, and its value."""
    return word << 40 | template << 32 | value


class Cursor:
    """The ambiguous units at some positions of a text. Their candidates lie flat, in that order.

    With `phrases`, each is a phrase of that type instead, and takes in the next unit too.
    """

    text: SegmentedText
    positions: Int64s
    size: int
    # Each unit's first candidate, and then the number of candidates.
    offsets: Ints
    # Each candidate's label.
    labels: Ints
    # The most candidates that one unit has.
    most: int
    # Results that scorers share, by name.
    known: dict[object, Any]
    # Of the unit that is being visited: its position, the `WORD`, `KEY` and `COUNT` of its type,
    # and its first candidate, both among the cursor's and as a row of the table.
    position: int
    word: int
    key: int
    count: int
    first: int
    row: int
    # The bounds of its sentence.
    start: int
    end: int
    _type: int
    _types: Ints
    # How many units after its own each takes in.
    _extra: int
    _tokens: Int32s
    _cells: Cells
    _candidates: Cells

    def __init__(self, text: SegmentedText, positions: Int64s, phrases: Any = None) -> None:
        self.text, self.positions, self.size, self.known = text, positions, len(positions), {}
        self._cells, self._candidates = text.table.types.cells, text.table.candidates.cells
        self._tokens, self._extra = text.tokens, phrases is not None
        self._types = ints(self.size) if phrases is None else phrases
        self.start = self.end = self.most = 0
        self._lay_out()

    def visit(self, number: int) -> None:
        self.position, self.first = self.positions[number], self.offsets[number]
        self._type, self.count = self._types[number], self.offsets[number + 1] - self.first
        self.word, self.key = self._of(self._type, WORD), self._of(self._type, KEY)
        self.row = self._of(self._type, FIRST)
        if not self.start <= self.position < self.end:
            self.start = self.text.reach(self.position, 0)
            self.end = self.text.reach(self.position, 1)

    def of_unit(self, number: int, column: int) -> int:
        """A property of any of the units, without a visit."""
        return self._of(self._types[number], column)

    def candidate(self, own: int, column: int) -> int:
        """A property of one of the visited unit's candidates."""
        return self._candidates[(self.row + own) * CANDIDATE_COLUMNS + column]

    def at(self, position: int, column: int) -> int:
        """A property of the unit at any position of the text."""
        return self._of(self._tokens[position], column)

    def beside(self, offset: int, column: int) -> int:
        """A property of the unit this many places to the right, or of the edge of the sentence."""
        if not offset:
            return self._of(self._type, column)
        position = self.position + offset + (self._extra if offset > 0 else 0)
        return self._of(
            self._tokens[position] if self.start <= position < self.end else EDGE, column
        )

    def value(self, template: Template) -> int:
        """The value of a template that is no bag. It may be ABSENT."""
        if template.first is None:
            return 0
        first = self._look_up(template.first)
        if template.second is None:
            return first
        return pair_value(first, self._look_up(template.second))

    def features(self, templates: list[Template], keys: Ints) -> int:
        """Write the key of each of the unit's features, and return how many there are."""
        count: int = 0
        value: int
        word = self.word
        for number in range(len(templates)):
            template: Template = templates[number]
            if template.places != ABSENT:
                start = max(self.position - template.places, self.start)
                for position in range(start, min(self.position + template.places + 1, self.end)):
                    # Each is written, and some are written over: a branch would be mispredicted.
                    value = self.at(position, CONTEXT)
                    keys[count] = feature_key(word, number, value)
                    count += (value != ABSENT) & (position != self.position)
            elif template.sentences != ABSENT:
                for distinct in self._words_within(template.sentences):
                    keys[count] = feature_key(word, number, distinct)
                    count += 1
            elif (value := self.value(template)) != ABSENT:
                keys[count] = feature_key(word, number, value)
                count += 1
        return count

    def all_values(self, template: Template) -> Any:
        """`value` for every unit."""
        values: Ints = ints(self.size)
        for number in range(self.size):
            self.visit(number)
            values[number] = self.value(template)
        return values

    def all_features(self, templates: list[Template]) -> tuple[Any, Any]:
        """How many features each unit has, and all their keys end to end."""
        scratch = ints(sum([each.most for each in templates]))
        keys: Ints = scratch
        counts, found = array("q"), array("q")
        for number in range(self.size):
            self.visit(number)
            counts.append(count := self.features(templates, keys))
            found.extend(scratch[:count])
        return counts, found

    def _of(self, unit_type: int, column: int) -> int:
        return self._cells[unit_type * TYPE_COLUMNS + column]

    def _lay_out(self) -> None:
        self.offsets = ints(self.size + 1)
        for number in range(self.size):
            if not self._extra:
                self._types[number] = self._tokens[self.positions[number]]
            count = self.of_unit(number, COUNT)
            self.offsets[number + 1] = self.offsets[number] + count
            self.most = max(self.most, count)
        self.labels = ints(self.offsets[self.size])
        for number in range(self.size):
            self.row = self.of_unit(number, FIRST)
            for own in range(self.offsets[number + 1] - self.offsets[number]):
                self.labels[self.offsets[number] + own] = self.candidate(own, LABEL)

    def _look_up(self, lookup: Lookup) -> int:
        offset = lookup.offset
        while lookup.word_class != ABSENT and self.beside(offset, WORD_CLASS) != lookup.word_class:
            offset += lookup.step
            if not (-REACH <= offset <= REACH and self.start <= self.position + offset < self.end):
                return self._of(EDGE, lookup.column)
        return self.beside(offset, lookup.column)

    def _words_within(self, sentences: int) -> list[int]:
        """The distinct context words of the unit's sentence, and of this many on either side."""
        words = set()
        start = self.text.reach(self.position, -sentences)
        for position in range(start, self.text.reach(self.position, sentences + 1)):
            if position != self.position:
                words.add(self.at(position, CONTEXT))
        return sorted(words - {ABSENT})
