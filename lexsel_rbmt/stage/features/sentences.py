"""Running text for the compiled code: each unit's type, and where sentences and passages begin."""

from array import array
from math import nan
from typing import Any, Final

from lexsel_rbmt.buffers import Cells, FloatArray, Floats, Int32s, Int64s, Ints, ints
from lexsel_rbmt.stage.features.columns import COUNT, ENDS, NO_END, PASSAGE_END, TYPE_COLUMNS
from lexsel_rbmt.stage.features.type_table import TypeTable

# Text may have no <sent> at all, so a sentence is cut after this many units.
MAX_SENTENCE: Final = 200
# This many candidates are scored at once, which bounds memory whatever the input.
BATCH_CANDIDATES = 8192
# In a longer sentence than this a candidate counts for more, as it is paired with every word.
USUAL_SENTENCE: Final = 40


def last_up_to(starts: Int64s, position: int) -> int:
    """The index of the last of these ascending starts that is not past the position."""
    low, high = 0, len(starts)
    while high - low > 1:
        middle = (low + high) >> 1
        if starts[middle] <= position:
            low = middle
        else:
            high = middle
    return low


def segment(table: TypeTable, tokens: Int32s, lines: Int64s) -> tuple[Any, Any]:
    """Return the starts of sentences and of passages. In a corpus, each line starts a sentence."""
    sentences, passages = array("q"), array("q", [0])
    start, line, is_new, longest = 0, 0, True, MAX_SENTENCE
    for position in range(len(tokens)):
        while line < len(lines) and lines[line] <= position:
            line, is_new = line + 1, True
        if is_new or position - start == longest:
            sentences.append(position)
            start = position
        ends = table.types.at(tokens[position], ENDS)
        is_new = ends != NO_END
        if ends == PASSAGE_END:
            passages.append(position + 1)
    sentences.append(len(tokens))
    passages.append(len(tokens))
    return sentences, passages


class SegmentedText:
    """A text in sentences and passages. A passage lies between NULs, and no context leaves it."""

    table: TypeTable
    tokens: Int32s
    # The positions at which each begins, and then the length of the text.
    sentences: Int64s
    passages: Int64s
    # What `memo` has given out. A stream keeps these from one text to the next.
    memos: dict[object, FloatArray]
    _cells: Cells

    def __init__(
        self, table: TypeTable, tokens: Int32s, sentences: Int64s, passages: Int64s
    ) -> None:
        self.table, self.tokens, self.sentences, self.passages = table, tokens, sentences, passages
        self.memos, self._cells = {}, table.types.cells

    def follow_table(self) -> None:
        """Call this after types have been added to the table, whose cells may then have moved."""
        self._cells = self.table.types.cells

    def at(self, position: int, column: int) -> int:
        """A property of the unit at this position."""
        return self._cells[self.tokens[position] * TYPE_COLUMNS + column]

    def memo(self, owner: object) -> FloatArray:
        """A number for each candidate of the table, which is NaN until its owner sets it."""
        memo: FloatArray | None = self.memos.get(owner)
        if memo is None or len(memo.values) < self.table.candidates.size:
            longer: Floats = array("d", [nan]) * (self.table.candidates.size * 5 // 4)
            if memo is not None:
                for row in range(len(memo.values)):
                    longer[row] = memo.values[row]
            memo = self.memos[owner] = FloatArray(longer)
        return memo

    def reach(self, position: int, distance: int) -> int:
        """The start of the sentence this many from this position's own, within its passage.

        So 0 gives its own sentence's start, and 1 that sentence's end.
        """
        sentence = last_up_to(self.sentences, position) + distance
        bound = self.sentences[min(max(sentence, 0), len(self.sentences) - 1)]
        if 0 <= distance <= 1:
            return bound
        passage = last_up_to(self.passages, position)
        return min(max(bound, self.passages[passage]), self.passages[passage + 1])

    def ambiguous(self, start: int, end: int) -> Any:
        """The positions in this range of the units that need a decision."""
        found = ints(end - start)
        positions: Ints = found
        count: int = 0
        for position in range(start, end):
            positions[count] = position
            count += self.at(position, COUNT) > 0
        return found[:count]

    def batches(self, positions: Int64s, size: int) -> list[slice]:
        """Cut ascending positions into batches of about `size` candidates, in whole sentences."""
        batches, first, work, end, length = [], 0, 0, 0, 0
        for index in range(len(positions)):
            position = positions[index]
            if position >= end:
                if work >= size * USUAL_SENTENCE:
                    batches.append(slice(first, index))
                    first, work = index, 0
                end = self.reach(position, 1)
                length = max(end - self.reach(position, 0), USUAL_SENTENCE)
            work += self.at(position, COUNT) * length
        return [*batches, slice(first, len(positions))] if len(positions) else []
