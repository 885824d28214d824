"""Binary questions about one informant each, in a tree per word (Brown et al. 1991)."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Scores, pair_key
from lexsel_rbmt.model.checks import REAL, ArrayChecker, require
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.frequency import FREQUENCY, Frequency
from lexsel_rbmt.scorers.linear import move_prior, move_unit_prior
from lexsel_rbmt.scorers.properties import Fallback, Need, Part, Tried

INFORMANTS = {
    "word-1": "the word to the left",
    "word+1": "the word to the right",
    "noun-": "the first noun to the left",
    "noun+": "the first noun to the right",
    "verb-": "the first verb to the left",
    "verb+": "the first verb to the right",
    "tense": "the tense of the word, or of the first verb to its left",
}
_TEMPLATES = list(INFORMANTS)
# Far deeper than training grows them.
MAX_STORED_DEPTH = 32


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


def _check(check: ArrayChecker, part: str) -> None:
    name = f"{part}.nodes.children"
    nodes = len(check.array(name, "i4"))
    children = check.array(name, "i4", nodes, -1, nodes - 2)
    check.array(f"{part}.nodes.defaults", "u1", nodes, 0, 1)
    check.array(f"{part}.nodes.informants", "u1", nodes, 0, len(INFORMANTS) - 1)
    check.array(f"{part}.nodes.bits", REAL, nodes)
    check.column(f"{part}.answers", "sides", "u1", 0, 1)
    check.column(f"{part}.answers", "counts", "u4", 0)
    check.column(f"{part}.translations", "shares", REAL, 0)
    firsts = children[check.column(f"{part}.roots", "nodes", "i4", 0, nodes - 1)]
    require((firsts >= 0).all(), name)
    # They must be trees: every walk ends, and all the walks together meet no more than all.
    for _ in range(MAX_STORED_DEPTH):
        nodes -= 2 * len(firsts)
        if nodes < 0 or not len(firsts):
            break
        firsts = children[np.append(firsts, firsts + 1)]
        firsts = firsts[firsts >= 0]
    require(not len(firsts), name)


class Questions(Scorer):
    """A node's two children lie side by side. Values that it does not list go to its default."""

    name = "questions"
    parts = (FREQUENCY, Part(name, "questions.fit_questions", _check))
    needs = Need.HUMAN_LABELS
    fallback = Fallback()
    tried = Tried.WITH_DICTIONARY
    base_priority = 3
    scores_units = True

    def __init__(self, model: Model) -> None:
        self._model = model
        self._prior = Frequency(model)
        self._nodes = model.section(f"{self.name}.nodes")
        self._roots = Table(model.section(f"{self.name}.roots"))
        self._answers = Table(model.section(f"{self.name}.answers"))
        self._translations = Table(model.section(f"{self.name}.translations"))

    def score(self, batch: Batch) -> Scores:
        nodes = self._roots.get(batch.words.astype(np.int64), "nodes", ABSENT).astype(np.int64)
        values = np.stack([batch.feature(informant) for informant in INFORMANTS])
        asked = np.flatnonzero(nodes != ABSENT)
        while len(asked):
            at = nodes[asked]
            sides = self._nodes["defaults"][at]
            keys = pair_key(at, values[self._nodes["informants"][at], asked])
            listed, rows = self._answers.find(keys)
            sides[listed] = self._answers["sides"][rows]
            nodes[asked] = self._nodes["children"][at] + sides
            asked = asked[self._nodes["children"][nodes[asked]] != ABSENT]
        shares = self._translations.get(pair_key(nodes[batch.owners], batch.labels), "shares")
        prior = self._prior.score(batch)
        logits = np.log(shares + 1e-300) - prior
        return move_prior(prior, logits, shares > 0, batch.owners, batch.offsets)

    def score_unit(self, unit: Unit) -> Sequence[float]:
        prior, nodes = self._prior.score_unit(unit), self._nodes
        if (node := self._roots.value(unit.word, "nodes", ABSENT)) == ABSENT:
            return prior
        while (first := nodes["children"].item(node)) != ABSENT:
            value = unit.feature(_TEMPLATES[nodes["informants"].item(node)])
            node = first + self._answers.value(
                node << 32 | value, "sides", nodes["defaults"].item(node)
            )
        shares = [self._translations.value(node << 32 | label, "shares") for label in unit.labels]
        return move_unit_prior(
            prior, [log(s) - p if s else None for s, p in zip(shares, prior, strict=True)]
        )

    def describe(self, word: int) -> Question | None:
        """The word's tree, or None if no question helped."""
        return self._question(int(self._roots.get(np.array([word]), "nodes", ABSENT)[0]))

    def _question(self, node: int) -> Question | None:
        if node == ABSENT or self._nodes["children"][node] == ABSENT:
            return None
        strings = Vocabularies.of(self._model)
        informant = _TEMPLATES[self._nodes["informants"][node]]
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
