"""The columns of a `TypeTable`, and the values that some of them take."""

from typing import Final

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
# What it might spoil by taking the place of the pair's own choice.
RISK: Final = 4
CANDIDATE_COLUMNS: Final = 5

# The values of `CASE`. The edge of a sentence has 1.
LOWER: Final = 2
CAPITALISED: Final = 3
UPPER: Final = 4

# The values of `ENDS`.
NO_END: Final = 0
SENTENCE_END: Final = 1
PASSAGE_END: Final = 2

# The values of `RISK`. With the second, the vetoes need not be asked about a word of plain prose.
NO_RISK: Final = 0
RISK_IN_CODE: Final = 1
RISK_ANYWHERE: Final = 2

# The type that stands for whatever lies out of a unit's reach.
EDGE: Final = 0
