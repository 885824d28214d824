"""What new text adds to the scores of the model that training started from.

It has a weight for a word's label with each feature of the context, as MaxEnt does. But its
weights stand beside the label's own id, so those of several adaptations can simply be summed.
"""

from lexsel_rbmt.buffers import ABSENT, Column, Floats, Ints, ints
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.stage.features.cursor import Cursor, feature_key
from lexsel_rbmt.stage.features.templates import Template
from lexsel_rbmt.stage.scorers.base import UnitScorer
from lexsel_rbmt.stage.scorers.linear import stored_templates
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.weights", "labels", "i4", 0, check.size("labels") - 1)
    check.column(f"{part}.weights", "values")


class Adaptation(UnitScorer):
    """The scorer of `train --from`. Its first template is `bias`, which each of its words has."""

    name = "adaptation"
    parts = (Part(name, None, _check),)
    needs = Need.STARTING_MODEL
    fallback = Fallback()
    _weights: KeyIndex
    _labels: Column
    _values: Column
    _templates: list[Template]

    def __init__(self, model: Model) -> None:
        table = model.buffers(f"{self.name}.weights")
        self._weights = KeyIndex(table)
        self._labels, self._values = Column(table["labels"]), Column(table["values"])
        self._templates = stored_templates(model, model.metadata["parts"][self.name]["templates"])

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        keys: Ints = ints(sum([each.most for each in self._templates]))
        for number in range(cursor.size):
            cursor.visit(number)
            if self._weights.first(feature_key(cursor.word, 0, 0)) != ABSENT:
                for index in range(
                    self._weights.sift(keys, cursor.features(self._templates, keys))
                ):
                    self._add(cursor, keys[index], scores)

    def _add(self, cursor: Cursor, key: int, scores: Floats) -> None:
        row = self._weights.first(key)
        while row != ABSENT:
            for candidate in range(cursor.first, cursor.first + cursor.count):
                if cursor.labels[candidate] == self._labels.whole_at(row):
                    scores[candidate] += self._values.at(row)
            row = self._weights.after(key, row)
