"""A unit's context as one vector, so that words never seen beside it still count as evidence."""

import math
from typing import TYPE_CHECKING, Final

from lexsel_rbmt.buffers import ABSENT, Floats, Int8s, floats, to_numpy
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.features.columns import CONTEXT
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.scorers.properties import Part

if TYPE_CHECKING:
    from lexsel_rbmt.arrays import Array
    from lexsel_rbmt.stage.features.batch import Batch

# Word vectors are stored as bytes, at this many to the unit. Sums of integers are exact, so they
# come out the same in any batch.
QUANTUM: Final = 200
# A model that gives them a weight also reads so many earlier sentences,
SENTENCES_BEFORE: Final = 10
# but no more than so many words in all.
MAX_EARLIER_WORDS: Final = 255
# Words within so many places are near.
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

    def add(self, sums: Floats, word: int) -> None:
        """Add the vector of a word, unless that is ABSENT."""
        if word != ABSENT:
            start = min(word, self._last_row) * self.dimensions
            for index in range(self.dimensions):
                sums[index] += self._words[start + index]

    def add_scaled(self, vector: Floats, sums: Floats, word: int, weight: float) -> None:
        """Add the sums less this word's vector, scaled toward the length `weight`."""
        start = (self._last_row if word == ABSENT else min(word, self._last_row)) * self.dimensions
        squares = 0.0
        for index in range(self.dimensions):
            part = sums[index] - self._words[start + index]
            squares += part * part
        scale = weight / math.sqrt(squares + SHRINKAGE)
        for index in range(self.dimensions):
            vector[index] += scale * (sums[index] - self._words[start + index])

    def _fill(self, cursor: Cursor, vectors: Floats) -> None:
        vector = ContextVector(self)
        for number in range(cursor.size):
            cursor.visit(number)
            vector.move_to(cursor)
            for index in range(self.dimensions):
                vectors[number * self.dimensions + index] = vector.values[index]


class ContextVector:
    """The context vector of the unit that a cursor is at. A sentence's units share their sums."""

    values: Floats
    _words: ContextVectors
    _near: Floats
    _sentence: Floats
    _earlier: Floats
    # The start of the sentence that the last two are of.
    _start: int

    def __init__(self, words: ContextVectors) -> None:
        self._words, self._start, size = words, ABSENT, words.dimensions
        self.values, self._near = floats(size), floats(size)
        self._sentence, self._earlier = floats(size), floats(size)

    def move_to(self, cursor: Cursor) -> None:
        words, position = self._words, cursor.position
        if self._start != cursor.start:
            self._start = cursor.start
            self._sum(self._sentence, cursor, cursor.start, cursor.end)
            if words.earlier_weight:
                self._sum_earlier(cursor.text, cursor.end)
        start, end = max(position - NEAR, cursor.start), min(position + NEAR + 1, cursor.end)
        self._sum(self._near, cursor, start, end)
        own = cursor.at(position, CONTEXT)
        _clear(self.values)
        words.add_scaled(self.values, self._near, own, NEAR_WEIGHT)
        words.add_scaled(self.values, self._sentence, own, 1.0)
        if words.earlier_weight:
            words.add_scaled(self.values, self._earlier, own, words.earlier_weight)

    def _sum(self, sums: Floats, cursor: Cursor, start: int, end: int) -> None:
        _clear(sums)
        for position in range(start, end):
            self._words.add(sums, cursor.at(position, CONTEXT))

    def _sum_earlier(self, text: SegmentedText, end: int) -> None:
        _clear(self._earlier)
        start, count = text.reach(end - 1, -SENTENCES_BEFORE), 0
        while end > start and count < MAX_EARLIER_WORDS:
            end -= 1
            self._words.add(self._earlier, text.at(end, CONTEXT))
            count += text.at(end, CONTEXT) != ABSENT


def _clear(vector: Floats) -> None:
    for index in range(len(vector)):
        vector[index] = 0.0
