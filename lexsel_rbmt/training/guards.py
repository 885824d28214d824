"""Adds to a model the scorers that keep it from making a translation worse, and tunes them."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Indices, Mask
from lexsel_rbmt.fitting.order import fit_order
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.metadata import TIERS, Weights
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.faults import Faults
from lexsel_rbmt.scorers.order import Order
from lexsel_rbmt.selection.mix import Mix
from lexsel_rbmt.training.folds import Fold, fresh_lines, spread
from lexsel_rbmt.training.margins import tune_margins
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.trials import (
    Trials,
    joined_changes,
    preferred,
    try_on_labels,
    try_on_pair,
)

FULL_WEIGHT = [1.0] * len(TIERS)
# The held-out lines whose changes are tried, and the most trials for one label.
TRIED_LINES, TRIALS_A_LABEL = 20_000, 80


def fault_arrays(data: Labelled) -> Arrays:
    """None, unless the pair has faults."""
    keys = np.array(sorted(data.pair.faults.keys if data.pair else ()), np.int64)
    return prefixed(Faults.name, Table.build(keys)) if len(keys) else {}


class Guards:
    """The folds' models get their guards at once, but for the margins."""

    def __init__(self, data: Labelled, folds: Sequence[Fold], weights: Weights, beam: int) -> None:
        self._data = data
        examples, self._faults = data.examples, fault_arrays(data)
        self.weights = {**weights, **({Faults.name: FULL_WEIGHT} if self._faults else {})}
        self.lines = [fresh_lines(examples, fold.lines) for fold in folds]
        self.models = [self._untuned(fold.model, ~fold.lines) for fold in folds]
        changes = joined_changes(
            [
                preferred(
                    examples, spread(lines, TRIED_LINES), Mix(m, self.weights), Order(m), beam
                )
                for lines, m in zip(self.lines, self.models, strict=True)
            ]
        )
        self._trials: Trials = (
            try_on_pair(changes, examples, data.pair, TRIALS_A_LABEL)
            if data.pair
            else try_on_labels(changes, examples)
        )
        self._more: Trials | None = None
        self.weights[Order.name] = FULL_WEIGHT

    def half_of(self, lines: Indices) -> Mask:
        """Parts the documents in two, so that each half can be judged by the other's margins."""
        halves: Mask = self._data.examples.stretches[lines] * 2654435761 >> 16 & 1 > 0
        return halves

    def for_half(self, model: Model, half: bool) -> Model:
        """One of `models`, with margins that owe nothing to this half's lines."""
        lines = self._data.examples.line_of(self._trials.changes.positions)
        return self._tuned(model, self._trials.take(self.half_of(lines) != half))

    def finished(self, model: Model, used: Mask) -> Model:
        """`used` are the lines that the model has learned from."""
        return self._tuned(self._untuned(model, used), self._trials)

    def _untuned(self, model: Model, used: Mask) -> Model:
        pair = self._data.pair
        order = fit_order(self._data.examples.only(used), pair.defaults if pair else {})
        return Model(model.metadata, model.arrays | self._faults | prefixed(Order.name, order))

    def _tuned(self, model: Model, trials: Trials) -> Model:
        table = model.section(name := f"{Order.name}.labels")
        margins, overrules = tune_margins(table["keys"], table["groups"], trials, self._more)
        columns: Arrays = {
            "margins": margins.astype(np.float16),
            "overrules": overrules.astype(np.uint8),
        }
        return Model(model.metadata, model.arrays | prefixed(name, columns))
