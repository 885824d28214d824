"""Binary questions about one informant each, in a tree per word (Brown et al. 1991)."""

import math

from lexsel_rbmt.buffers import ABSENT, Column, Floats
from lexsel_rbmt.model.checks import REAL, ArrayChecker, require
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import Values
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.templates import Template, template_named
from lexsel_rbmt.stage.scorers.base import NO_LOGIT, UnitScorer, step_for
from lexsel_rbmt.stage.scorers.frequency import FREQUENCY, Frequency
from lexsel_rbmt.stage.scorers.linear import move_prior
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part, Tried

INFORMANTS = {
    "word-1": "the word to the left",
    "word+1": "the word to the right",
    "noun-": "the first noun to the left",
    "noun+": "the first noun to the right",
    "verb-": "the first verb to the left",
    "verb+": "the first verb to the right",
    "tense": "the tense of the word, or of the first verb to its left",
}
# Far deeper than training grows them.
MAX_STORED_DEPTH = 32


def _check(check: ArrayChecker, part: str) -> None:
    name = f"{part}.nodes.children"
    nodes = check.array(name, "i4").size
    children = check.array(name, "i4", nodes, -1, nodes - 2)
    check.array(f"{part}.nodes.defaults", "u1", nodes, 0, 1)
    check.array(f"{part}.nodes.informants", "u1", nodes, 0, len(INFORMANTS) - 1)
    check.array(f"{part}.nodes.bits", REAL, nodes)
    check.column(f"{part}.answers", "sides", "u1", 0, 1)
    check.column(f"{part}.answers", "counts", "u4", 0)
    check.column(f"{part}.translations", "shares", REAL, 0)
    _check_trees(children, check.column(f"{part}.roots", "nodes", "i4", 0, nodes - 1), name)


def _check_trees(children: Column, roots: Column, name: str) -> None:
    """Every walk must end, and all the walks together must meet no more nodes than there are."""
    firsts = [children.whole_at(roots.whole_at(row)) for row in range(roots.size)]
    require(ABSENT not in firsts, name)
    left = children.size
    for _ in range(MAX_STORED_DEPTH):
        left -= 2 * len(firsts)
        if left < 0:
            break
        below = [children.whole_at(first + side) for first in firsts for side in (0, 1)]
        firsts = [first for first in below if first != ABSENT]
    require(not firsts, name)


class Questions(UnitScorer):
    """The scorer that walks a word's tree to a leaf, and takes the translations there.

    A node's two children lie side by side. Values that it does not list go to its default.
    """

    name = "questions"
    parts = (FREQUENCY, Part(name, "questions.fit_questions", _check))
    needs = Need.HUMAN_LABELS
    fallback = Fallback()
    tried = Tried.WITH_DICTIONARY
    base_priority = 3
    _prior: Frequency
    _templates: list[Template]
    _children: Column
    _informants: Column
    _defaults: Column
    _roots: Values
    _sides: Values
    _shares: Values

    def __init__(self, model: Model) -> None:
        self._prior = Frequency(model)
        self._templates = list(map(template_named, INFORMANTS))
        nodes = model.buffers("questions.nodes")
        self._children, self._informants = Column(nodes["children"]), Column(nodes["informants"])
        self._defaults = Column(nodes["defaults"])
        self._roots = Values(model.buffers("questions.roots"), "nodes")
        self._sides = Values(model.buffers("questions.answers"), "sides")
        self._shares = Values(model.buffers("questions.translations"), "shares")

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        prior, step = self._prior.scores_in(cursor), step_for(cursor)
        for number in range(cursor.size):
            cursor.visit(number)
            node: int = int(self._roots.get(cursor.word, ABSENT))
            step.take_all(cursor)
            step.read(prior.values)
            if node != ABSENT:
                node = self._leaf(cursor, node)
                for own in range(step.size):
                    share = self._shares.get(node << 32 | cursor.labels[cursor.first + own], 0.0)
                    step.logits[own] = math.log(share) - step.scores[own] if share else NO_LOGIT
                move_prior(step)
            step.write(scores)

    def _leaf(self, cursor: Cursor, node: int) -> int:
        while self._children.at(node) != ABSENT:
            value = cursor.value(self._templates[self._informants.whole_at(node)])
            side = self._sides.get(node << 32 | value, self._defaults.at(node))
            node = int(self._children.at(node) + side)
        return node
