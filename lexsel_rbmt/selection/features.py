"""The feature templates that training and selection share.

Models name their templates, so a name's meaning never changes:

    word-1, pos+2, tags+0, case+0, label+1   a property of the unit so many places away
    noun-, noun+, verb-, verb+               the nearest such word on that side
    content-, content+                       the nearest open-class word on that side
    bag-8, bag+8                             the open-class words within 8 places on that side
    bag8                                     the same, on both sides
    bias                                     always 0
    "A B"                                    two templates together

None of them reaches out of the unit's sentence.
"""

import re

import numpy as np

from lexsel_rbmt.arrays import Array, expand, offsets_of
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN
from lexsel_rbmt.scorers.base import ABSENT, Batch
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED, EDGE, NOUN, VERB

# How far the search for the nearest noun or verb goes.
NEAREST_WITHIN = 10
_TEMPLATE = re.compile(r"([a-z]+)([-+]?)(\d*)")


def make_batch(text: Text, positions: Array) -> Batch:
    """The ambiguous units at `positions`, with their features made on demand."""
    columns, candidates = text.types.columns, text.types.candidates
    types = text.tokens[positions]
    counts = columns.count[types]
    owners, rows = expand(columns.first[types], counts)
    return Batch(
        words=columns.word[types],
        offsets=offsets_of(counts),
        owners=owners,
        labels=candidates.label[rows],
        targets=candidates.target[rows],
        feature=_Features(text, positions).get,
    )


class _Features:
    def __init__(self, text: Text, positions: Array) -> None:
        self._text = text
        self._columns = text.types.columns
        self._positions = positions
        self._starts, self._ends = text.reach(positions)
        self._values: dict[str, Array] = {}
        self._sides: dict[str, Array] = {}

    def get(self, template: str) -> Array:
        if template not in self._values:
            self._values[template] = self._compute(template)
        return self._values[template]

    def _compute(self, template: str) -> Array:
        if " " in template:
            first, second = map(self.get, template.split())
            # Both ids must fit 16 bits. Rarer words than that would teach little in pairs.
            return np.where((first | second) >> 16, ABSENT, first.astype(np.int64) << 16 | second)
        match = _TEMPLATE.fullmatch(template)
        assert match, template
        name, side, distance = match[1], match[2], int(match[3] or 0)
        if name == "bias":
            return np.zeros(len(self._positions), np.int32)
        if name == "bag":
            types = np.hstack([self._side(s, distance) for s in side or "-+"])
            words = self._columns.word.take(types)
            useful = (self._columns.word_class.take(types) != CLOSED) & (words != UNKNOWN)
            return np.where(useful, words, ABSENT)
        if name in ("noun", "verb", "content"):
            return self._nearest(name, side)
        types = (
            self._side(side, distance)[:, -1] if distance else self._text.tokens[self._positions]
        )
        values: Array = getattr(self._columns, name).take(types)
        return values

    def _side(self, side: str, width: int) -> Array:
        """The types of the `width` units on one side, nearest first."""
        if side not in self._sides or self._sides[side].shape[1] < width:
            steps = np.arange(1, max(width, NEAREST_WITHIN) + 1)
            if side == "-":
                places, room = -steps, self._positions - self._starts
            else:
                places, room = steps, self._ends - self._positions - 1
            types = self._text.tokens.take(self._positions[:, None] + places, mode="clip")
            self._sides[side] = np.where(steps <= room[:, None], types, EDGE)
        return self._sides[side][:, :width]

    def _nearest(self, name: str, side: str) -> Array:
        types = self._side(side, NEAREST_WITHIN)
        classes = self._columns.word_class.take(types)
        wanted = classes != CLOSED if name == "content" else classes == _NEAREST[name]
        nearest = np.arange(len(types)), wanted.argmax(axis=1)
        return np.where(wanted[nearest], self._columns.word[types[nearest]], BOUNDARY)


_NEAREST = {"noun": NOUN, "verb": VERB}
