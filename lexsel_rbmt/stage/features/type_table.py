"""What is known of each distinct unit, once it has been parsed and numbered.

The stage spends most of its time waiting for memory, so these are rows of numbers, not objects.
"""

from lexsel_rbmt.buffers import ABSENT, Grid
from lexsel_rbmt.model.vocabulary import BOUNDARY
from lexsel_rbmt.stage.features.columns import (
    CANDIDATE_COLUMNS,
    CONTEXT,
    COUNT,
    DEFAULT,
    ENDS,
    FIRST,
    KEY,
    LABEL,
    PASSAGE_END,
    PLACE,
    TARGET,
    TYPE_COLUMNS,
    WORD,
    WORD_CLASS,
)
from lexsel_rbmt.stream.word_classes import CLOSED


class TypeTable:
    """A row for each unit type, and one for each candidate of the ambiguous ones."""

    types: Grid
    candidates: Grid
    # For each candidate: its unit with all the candidates that it is scored among.
    offered: list[bytes]

    def __init__(self) -> None:
        self.types, self.candidates = Grid(TYPE_COLUMNS), Grid(CANDIDATE_COLUMNS)
        self.offered = []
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
