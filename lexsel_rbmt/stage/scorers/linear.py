"""Sparse linear classifiers, one per source word, as the MaxEnt and SVM scorers store them."""

import math
from collections.abc import Mapping, Sequence

from lexsel_rbmt.buffers import ABSENT, Buffer, Column, Floats, Ints, ints
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.checks import MAX_PROBES, REAL, ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.stage.features.columns import LABEL
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.templates import Template, template_named
from lexsel_rbmt.stage.scorers.base import NO_LOGIT, Step, UnitScorer, step_for
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.stage.scorers.vectors import ContextVector, ContextVectors

_SCALED = ("values", "vectors")


def move_prior(step: Step) -> None:
    """Share out anew the prior mass of the candidates that have logits. The others keep theirs.

    So a classifier cannot rule out a label that it has never met, and other scorers can pick it.
    """
    top, known = NO_LOGIT, 0
    for own in range(step.size):
        if step.logits[own] != NO_LOGIT:
            top, known = max(top, step.scores[own] + step.logits[own]), known + 1
    if known < 2:
        return
    mass, moved = 1e-300, 0.0
    for own in range(step.size):
        if step.logits[own] != NO_LOGIT:
            mass += math.exp(step.scores[own])
            moved += math.exp(step.scores[own] + step.logits[own] - top)
    shift = math.log(mass / moved) - top
    for own in range(step.size):
        if step.logits[own] != NO_LOGIT:
            step.scores[own] += step.logits[own] + shift


def move_priors(cursor: Cursor, scores: Floats, logits: Floats) -> None:
    """`move_prior` for all of a cursor's units, for a classifier that is written in numpy."""
    step = step_for(cursor)
    for number in range(cursor.size):
        cursor.visit(number)
        step.take_all(cursor)
        step.read(scores)
        for own in range(step.size):
            step.logits[own] = logits[cursor.first + own]
        move_prior(step)
        step.write(scores)


def scales_of(arrays: Mapping[str, Buffer]) -> tuple[float, float]:
    """What packed classifiers' sparse weights, and their vectors, must be multiplied by.

    Quantised ones state it. The others are stored as they are.
    """
    scales = [arrays.get(f"scales.{name}") for name in _SCALED]
    values, vectors = [1.0 if each is None else Column(each).at(0) for each in scales]
    return values, vectors


def stored_templates(model: Model, names: Sequence[str]) -> list[Template]:
    templates = []
    for name in names:
        try:
            templates.append(template_named(name))
        except ValueError as error:
            raise ModelError(
                f"{model.path}: the model uses a feature that this lexsel lacks "
                f"({name[:40]!r}). Upgrade lexsel."
            ) from error
    return templates


class LinearClassifiers:
    """A word's labels are numbered as its classes; each feature has a weight for some of them."""

    _classes: KeyIndex
    _numbers: Column
    _vectors: Column
    _weights: KeyIndex
    _weight_classes: Column
    _values: Column
    _value_scale: float
    _vector_scale: float

    def __init__(self, model: Model, part: str) -> None:
        classes, weights = model.buffers(f"{part}.classes"), model.buffers(f"{part}.weights")
        self._classes, self._weights = KeyIndex(classes), KeyIndex(weights)
        self._numbers, self._vectors = Column(classes["numbers"]), Column(classes["vectors"])
        self._weight_classes, self._values = Column(weights["classes"]), Column(weights["values"])
        self._value_scale, self._vector_scale = scales_of(model.buffers(part))

    def begin(self, cursor: Cursor, step: Step) -> bool:
        """Find the class of each candidate. Returns whether there are two to tell apart."""
        # The memo has each candidate's row among the classes.
        known, memo = 0, cursor.text.memo(self)
        for own in range(step.size):
            candidate = step.candidates[own] - cursor.first
            if math.isnan(memo.values[cursor.row + candidate]):
                key = cursor.word << 32 | cursor.candidate(candidate, LABEL)
                memo.values[cursor.row + candidate] = self._classes.first(key)
            row: int = int(memo.values[cursor.row + candidate])
            step.rows[own], step.logits[own] = row, NO_LOGIT if row == ABSENT else 0.0
            step.classes[own] = ABSENT if row == ABSENT else self._numbers.whole_at(row)
            known += row != ABSENT
        return known > 1

    def add_features(self, step: Step, keys: Ints, count: int) -> None:
        """Add the weights of the first `count` keys, which are written over."""
        for index in range(self._weights.sift(keys, count)):
            self.add_feature(step, keys[index])

    def add_feature(self, step: Step, key: int) -> None:
        row = self._weights.first(key)
        while row != ABSENT:
            number = self._weight_classes.whole_at(row)
            for own in range(step.size):
                if step.classes[own] == number:
                    step.logits[own] += self._value_scale * self._values.at(row)
            row = self._weights.after(key, row)

    def add_vector(self, step: Step, vector: Floats) -> None:
        for own in range(step.size):
            if step.rows[own] != ABSENT:
                product = self._vectors.dot(step.rows[own] * len(vector), vector)
                step.logits[own] += self._vector_scale * product


class LinearScorer(UnitScorer):
    """A scorer that moves each word's prior by its features, and maybe by its context vector."""

    vectors: ContextVectors | None
    _prior: Frequency
    _classifiers: LinearClassifiers
    _templates: list[Template]
    _most_features: int

    def __init__(self, model: Model, templates: Sequence[str] = ()) -> None:
        self.vectors, self._prior = None, Frequency(model)
        self._classifiers = LinearClassifiers(model, self.name)
        self._templates = stored_templates(model, templates)
        self._most_features = sum([each.most for each in self._templates])

    def fill(self, cursor: Cursor, scores: Floats) -> None:
        prior, step = self._prior.scores_in(cursor), step_for(cursor)
        keys: Ints = ints(self._most_features)
        vector: ContextVector | None = None
        if self.vectors is not None:
            vector = ContextVector(self.vectors, cursor)
        for number in range(cursor.size):
            cursor.visit(number)
            step.take_all(cursor)
            step.read(prior.values)
            if self._classifiers.begin(cursor, step):
                self._classifiers.add_features(step, keys, cursor.features(self._templates, keys))
                if vector is not None:
                    vector.move_to(cursor)
                    self._classifiers.add_vector(step, vector.values)
                move_prior(step)
            step.write(scores)


def check_classifiers(check: ArrayChecker, part: str, dimensions: int | None = None) -> None:
    check.column(f"{part}.classes", "numbers", "u1 u2", 0, MAX_PROBES)
    check.matrix(f"{part}.classes.vectors", f"{REAL} i1", check.rows(f"{part}.classes"), dimensions)
    check.column(f"{part}.weights", "classes", "u1 u2", 0)
    check.column(f"{part}.weights", "values", f"{REAL} i1")
    for name in (f"{part}.scales.{each}" for each in _SCALED):
        if check.has(name):
            check.array(name, "f4", 1, 0)
