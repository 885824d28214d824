"""A word's tree of binary questions, with its values and translations named."""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.questions import INFORMANTS


class Branch(NamedTuple):
    """One answer: the informant's values that give it, commonest first, and what follows."""

    values: list[str]
    takes_the_rest: bool
    translations: dict[str, float]
    question: "Question | None"


class Question(NamedTuple):
    """One node of a word's tree, for showing."""

    informant: str
    bits: float
    sides: list[Branch]


class QuestionTrees:
    """A reader of the trees that a model stores."""

    def __init__(self, model: Model) -> None:
        self._model, self._nodes = model, model.section("questions.nodes")
        self._roots, self._answers, self._translations = (
            Table(model.section(f"questions.{name}"))
            for name in ("roots", "answers", "translations")
        )

    def describe(self, word: int) -> Question | None:
        """The word's tree, or None if no question helped."""
        return self._question(int(self._roots.get(np.array([word]), "nodes", ABSENT)[0]))

    def _question(self, node: int) -> Question | None:
        if node == ABSENT or self._nodes["children"][node] == ABSENT:
            return None
        strings = Vocabularies.of(self._model)
        informant = list(INFORMANTS)[self._nodes["informants"][node]]
        names = strings.tags if informant == "tense" else strings.words
        sides = []
        for side in (0, 1):
            child = int(self._nodes["children"][node]) + side
            values = [
                v
                for v, row in _listing(self._answers, node, "counts")
                if self._answers["sides"][row] == side
            ]
            shares = {
                strings.labels.string(label): float(self._translations["shares"][row])
                for label, row in _listing(self._translations, child, "shares")
            }
            is_default = bool(self._nodes["defaults"][node] == side)
            sides.append(
                Branch([*map(names.string, values)], is_default, shares, self._question(child))
            )
        if not any(each.values for each in sides):
            # Pruning has left it no values, so all go on to the default side.
            return sides[int(self._nodes["defaults"][node])].question
        return Question(informant, float(self._nodes["bits"][node]), sides)


def _listing(table: Table, node: int, column: str) -> list[tuple[int, int]]:
    """A node's ids with their rows, from the highest in `column` down."""
    rows = np.flatnonzero(table.keys >> 32 == node)
    rows = rows[np.lexsort((table.keys[rows], -table[column][rows].astype(float)))]
    return list(zip((table.keys[rows] & 0xFFFFFFFF).tolist(), rows.tolist(), strict=True))
