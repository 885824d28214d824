"""The scoring contract: a batch of ambiguous units in, one score per candidate out.

Scores are on a log scale, higher is better, and only differences within a unit matter. A unit's
scores may depend on its own context alone, never on what else is in the batch, not even through
rounding: that is what keeps the output the same however reads are cut.

A `Scorer` works on a whole batch in numpy. A `UnitScorer` visits its units, and is compiled.
"""

import math
from typing import TYPE_CHECKING, Any, ClassVar, Final

from lexsel_rbmt.buffers import ABSENT, FloatArray, Floats, Ints, floats, ints, to_numpy
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.features.columns import FIRST, LABEL
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part, Tried

if TYPE_CHECKING:
    from lexsel_rbmt.arrays import Scores
    from lexsel_rbmt.stage.features.batch import Batch

# The value of a property that each scorer must declare for itself.
UNDECLARED: Any = None
# In a `Step`: the logit of a label that a classifier has never met.
NO_LOGIT: Final = -1e300


class Scorer:
    """A way to score candidates from the source text alone.

    Training, loading and the commands know a scorer only by the properties below.
    """

    name: ClassVar[str] = UNDECLARED
    # The arrays that it reads, each after those that it builds on.
    parts: ClassVar[tuple[Part, ...]] = UNDECLARED
    needs: ClassVar[Need] = UNDECLARED
    fallback: ClassVar[Fallback] = UNDECLARED
    # A shorter name that users may give.
    alias: ClassVar[str | None] = None
    tried: ClassVar[Tried] = Tried.ALWAYS
    # Roughly what it adds to the stage's run time. A dearer scorer must gain more to be mixed in.
    cost: ClassVar[int] = 1
    # Above 0 if its scores are a whole distribution. The highest in a mix starts at weight 1.
    base_priority: ClassVar[int] = 0
    # How many sentences before and after a unit's own it reads.
    sentences_before = 0
    sentences_after = 0

    def __init__(self, model: Model) -> None:
        """Read the arrays of `parts`."""

    def score(self, batch: "Batch") -> "Scores":
        """A score for each candidate of the batch."""
        raise NotImplementedError


class UnitScorer(Scorer):
    """A compiled scorer, which takes the units one by one and needs no numpy."""

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        """Write each candidate's score. They are all 0 to begin with."""
        raise NotImplementedError

    def scores_in(self, cursor: Cursor) -> FloatArray:
        """The scores, which are worked out once however many other scorers build on them."""
        scores: FloatArray | None = cursor.known.get(self.name)
        if scores is None:
            scores = cursor.known[self.name] = FloatArray(floats(len(cursor.labels)))
            self.fill(cursor, scores.values)
        return scores

    def score(self, batch: "Batch") -> "Scores":
        scores: Scores = to_numpy(self.scores_in(batch.cursor).values)
        return scores


class TypeScorer(UnitScorer):
    """A scorer that reads no context, so that each distinct unit is scored only once."""

    def score_type(self, cursor: Cursor, scores: Floats, first: int) -> None:
        """Write the scores of the visited unit's candidates, from `first` on."""
        raise NotImplementedError

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        memo = cursor.text.memo(self)
        for number in range(cursor.size):
            row, first = cursor.of_unit(number, FIRST), cursor.offsets[number]
            if math.isnan(memo.values[row]):
                cursor.visit(number)
                self.score_type(cursor, memo.values, row)
            for own in range(cursor.offsets[number + 1] - first):
                scores[first + own] = memo.values[row + own]


class Step:
    """Some candidates of the unit that a cursor is at, and room to work out their scores."""

    size: int
    # Each one's number among all of the cursor's candidates.
    candidates: Ints
    scores: Floats
    # For a classifier: each one's row among all classes, its class, and its logit.
    rows: Ints
    classes: Ints
    logits: Floats
    # The labels one and two places to the left.
    previous: int
    before_previous: int

    def __init__(self, cursor: Cursor) -> None:
        self.candidates, self.classes = ints(cursor.most), ints(cursor.most)
        self.rows = ints(cursor.most)
        self.scores, self.logits = floats(cursor.most), floats(cursor.most)

    def take_all(self, cursor: Cursor) -> None:
        self.size = cursor.count
        for own in range(self.size):
            self.candidates[own] = cursor.first + own

    def read(self, scores: Floats) -> None:
        for own in range(self.size):
            self.scores[own] = scores[self.candidates[own]]

    def write(self, scores: Floats) -> None:
        for own in range(self.size):
            scores[self.candidates[own]] = self.scores[own]

    def follow(self, cursor: Cursor, last: int, second_last: int) -> None:
        """Set the history, given the candidates that the cursor's two units before this have."""
        self.previous, self.before_previous = cursor.beside(-1, LABEL), cursor.beside(-2, LABEL)
        if self.before_previous == ABSENT:
            self.before_previous = cursor.labels[second_last if self.previous == ABSENT else last]
        if self.previous == ABSENT:
            self.previous = cursor.labels[last]


def step_for(cursor: Cursor) -> Step:
    """The one step that all scorers use in turn for a cursor. Making one takes a while."""
    step: Step | None = cursor.known.get(Step)
    if step is None:
        step = cursor.known[Step] = Step(cursor)
    return step


class SequenceScorer(UnitScorer):
    """A scorer that also reads the two labels to the left, so its units need a search."""

    # The most that history is taken to add to one candidate's lead over another. Search passes
    # over a candidate that trails by more.
    reach: ClassVar[float] = 30.0

    def score_step(self, cursor: Cursor, step: Step) -> None:
        """Make the step's scores whole. They come as `fill` left them."""
        raise NotImplementedError
