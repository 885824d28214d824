"""What is known of each distinct unit, once it has been parsed and numbered.

The stage spends most of its time waiting for memory, so these are rows of numbers, not objects.
"""

from typing import Final, final

from lexsel_rbmt.buffers import ABSENT, Grid
from lexsel_rbmt.model.vocabulary import BOUNDARY
from lexsel_rbmt.stream.word_classes import CLOSED

# The columns of a unit type. The id of its source word:
WORD: Final = 0
# As `WORD`, but unknown words differ too, and a full stop is the sentence's edge.
KEY: Final = 1
# The id of its label if it is unambiguous, and otherwise ABSENT.
LABEL: Final = 2
POS: Final = 3
TAGS: Final = 4
CASE: Final = 5
WORD_CLASS: Final = 6
# `WORD` if it is a content word of which the model may know something, and otherwise ABSENT.
CONTEXT: Final = 7
# What it ends.
ENDS: Final = 8
# The row of its first candidate, and how many it has to choose from: 0 if it is unambiguous.
FIRST: Final = 9
COUNT: Final = 10
# The place of the pair's own choice: where the stage replaces the rules, it need not be the first.
DEFAULT: Final = 11
TYPE_COLUMNS: Final = 12

# The columns of a candidate. It has `KEY` and `LABEL` too: its label, with and without a hash for
# one that the model lacks. The id of its target word, which is its label less extra tags:
TARGET: Final = 0
# Its place among the unit's candidates as written. Of several with one label, the first is kept.
PLACE: Final = 3
# Hashes of its entry and of its form: the keys of the fault table.
ENTRY: Final = 4
FORM: Final = 5
# What it might spoil by replacing the pair's own choice.
RISK: Final = 6
CANDIDATE_COLUMNS: Final = 7

# The values of `ENDS`.
NO_END: Final = 0
SENTENCE_END: Final = 1
PASSAGE_END: Final = 2

# The values of `RISK`. The second is of a plain word that could only be part of some code.
NO_RISK: Final = 0
RISK_IN_CODE: Final = 1
RISK_ANYWHERE: Final = 2
RISK_TO_NEGATION: Final = 3

# The type that stands for whatever lies out of a unit's reach.
EDGE: Final = 0


@final
class TypeTable:
    """A row for each unit type, and one for each candidate of the ambiguous ones."""

    types: Grid
    candidates: Grid

    def __init__(self) -> None:
        self.types, self.candidates = Grid(TYPE_COLUMNS), Grid(CANDIDATE_COLUMNS)
        self.add_type(BOUNDARY, BOUNDARY)

    def add_type(self, word: int, key: int) -> int:
        """Return the number of a new type. Its other columns are those of the edge."""
        types, number = self.types, self.types.add_row()
        for column in range(LABEL, WORD_CLASS):
            types.put(number, column, BOUNDARY)
        types.put(number, WORD, word)
        types.put(number, KEY, key)
        types.put(number, WORD_CLASS, CLOSED)
        types.put(number, CONTEXT, ABSENT)
        types.put(number, ENDS, PASSAGE_END)
        types.put(number, FIRST, self.candidates.size)
        types.put(number, COUNT, 0)
        types.put(number, DEFAULT, 0)
        return number

    def add_candidate(self, label: int, key: int, target: int, place: int) -> int:
        """Give the newest type one more candidate, and return its row."""
        candidates, row, owner = self.candidates, self.candidates.add_row(), self.types.size - 1
        for column in range(CANDIDATE_COLUMNS):
            candidates.put(row, column, 0)
        candidates.put(row, LABEL, label)
        candidates.put(row, KEY, key)
        candidates.put(row, TARGET, target)
        candidates.put(row, PLACE, place)
        self.types.put(owner, COUNT, self.types.at(owner, COUNT) + 1)
        self.types.put(owner, LABEL, ABSENT)
        return row
