"""A unit's context as one vector, so that words never seen beside it still count as evidence."""

import math
from typing import TYPE_CHECKING, Final

from lexsel_rbmt.buffers import ABSENT, Cells, Floats, Int8s, cells, floats, to_numpy
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.features.columns import CONTEXT
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import MAX_SENTENCE, SegmentedText
from lexsel_rbmt.stage.scorers.properties import Part

if TYPE_CHECKING:
    from lexsel_rbmt.arrays import Array
    from lexsel_rbmt.stage.features.batch import Batch

# Word vectors are stored as bytes, at this many to the unit. Sums of integers are exact, so they
# come out the same in any batch.
QUANTUM: Final = 200
# A model that gives them a weight also reads this many earlier sentences,
SENTENCES_BEFORE: Final = 10
# but no more than this many words in all.
MAX_EARLIER_WORDS: Final = 255
# Words within this many places are near.
NEAR: Final = 3
# The weight of the near words. That of the whole sentence is 1.
NEAR_WEIGHT: Final = 0.7
# Added to a sum's squared length before scaling, so that a sum of few words stays short.
SHRINKAGE: Final = 2 * QUANTUM**2


def check_vectors(check: ArrayChecker, part: str = "vectors") -> int:
    """Returns the number of dimensions."""
    return check.matrix(f"{part}.words", "i1")


VECTORS = Part("vectors", "vectors.fit_vectors", check_vectors)


class ContextVectors:
    """The maker of a context vector for each unit, from the model's word vectors."""

    dimensions: int
    earlier_weight: float
    sentences_before: int
    _words: Int8s
    # The last row is zero, and stands for all rarer words.
    _last_row: int

    def __init__(self, model: Model) -> None:
        words = model.buffers("vectors")["words"]
        self._words, self._last_row = words.view("i1"), words.shape[0] - 1
        self.dimensions = words.shape[1]
        self.earlier_weight = (
            model.metadata["parts"]["vectors"]["earlier"] if self.dimensions else 0.0
        )
        self.sentences_before = SENTENCES_BEFORE if self.earlier_weight else 0

    def __call__(self, batch: "Batch") -> "Array":
        """A matrix with each unit's vector."""
        vectors = floats(batch.cursor.size * self.dimensions)
        self._fill(batch.cursor, vectors)
        matrix: Array = to_numpy(vectors, "f4").reshape(batch.cursor.size, self.dimensions)
        return matrix

    def add(self, sums: Cells, old: int, new: int, word: int) -> None:
        """Write at `new` the sum that is at `old` plus the vector of a word."""
        words, size = self._words, self.dimensions
        start = min(word, self._last_row) * size
        for index in range(size):
            sums[new + index] = sums[old + index] + words[start + index]

    def _fill(self, cursor: Cursor, vectors: Floats) -> None:
        vector = ContextVector(self, cursor)
        for number in range(cursor.size):
            cursor.visit(number)
            vector.move_to(cursor)
            for index in range(self.dimensions):
                vectors[number * self.dimensions + index] = vector.values[index]


class ContextVector:
    """The context vector of the unit that a cursor is at. A sentence's units share their sums."""

    values: Floats
    _words: ContextVectors
    # Vectors end to end. The nth is the sum of the sentence's first n content words, so that the
    # sum of any stretch is one difference. The last is that of the earlier sentences' words.
    _sums: Cells
    # For each place of the sentence, and for its end: where the sum of the words before it begins.
    _before: Cells
    # The start of the sentence that those are of.
    _start: int
    _part: Floats

    def __init__(self, words: ContextVectors, cursor: Cursor) -> None:
        self._words, self._start, size = words, ABSENT, words.dimensions
        self.values, self._part = floats(size), floats(size)
        longest = min(MAX_SENTENCE, len(cursor.text.tokens))
        self._sums, self._before = cells((longest + 2) * size), cells(longest + 1)

    def move_to(self, cursor: Cursor) -> None:
        place, length, near = cursor.position - cursor.start, cursor.end - cursor.start, NEAR
        if self._start != cursor.start:
            self._start = cursor.start
            self._sum_sentence(cursor)
            if self._words.earlier_weight:
                self._sum_earlier(cursor.text, cursor.end)
        for index in range(len(self.values)):
            self.values[index] = 0.0
        start, end = self._before[max(place - near, 0)], self._before[min(place + near + 1, length)]
        self._add_scaled(start, end, place, NEAR_WEIGHT)
        self._add_scaled(0, self._before[length], place, 1.0)
        if self._words.earlier_weight:
            last = len(self._sums) - len(self.values)
            self._add_scaled(0, last, place, self._words.earlier_weight)

    def _add_scaled(self, start: int, end: int, place: int, weight: float) -> None:
        """Add the difference of two sums, less the word at this place, scaled toward `weight`."""
        sums, part, values, shrinkage = self._sums, self._part, self.values, SHRINKAGE
        own_start, own_end, squares = self._before[place], self._before[place + 1], 0.0
        for index in range(len(part)):
            own = sums[own_end + index] - sums[own_start + index]
            part[index] = sums[end + index] - sums[start + index] - own
            squares += part[index] * part[index]
        scale = weight / math.sqrt(squares + shrinkage)
        for index in range(len(part)):
            values[index] += scale * part[index]

    def _sum_sentence(self, cursor: Cursor) -> None:
        end = 0
        for position in range(cursor.start, cursor.end):
            if cursor.at(position, CONTEXT) != ABSENT:
                self._words.add(
                    self._sums, end, end + len(self.values), cursor.at(position, CONTEXT)
                )
                end += len(self.values)
            self._before[position + 1 - cursor.start] = end

    def _sum_earlier(self, text: SegmentedText, end: int) -> None:
        last, count = len(self._sums) - len(self.values), 0
        start = text.reach(end - 1, -SENTENCES_BEFORE)
        for index in range(last, len(self._sums)):
            self._sums[index] = 0
        while end > start and count < MAX_EARLIER_WORDS:
            end -= 1
            if text.at(end, CONTEXT) != ABSENT:
                self._words.add(self._sums, last, last, text.at(end, CONTEXT))
                count += 1
