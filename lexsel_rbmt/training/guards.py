"""Adds to a model the scorers that keep it from making a translation worse, and tunes them."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, Mask, rank_in_group
from lexsel_rbmt.fitting.linear import without_labels
from lexsel_rbmt.fitting.order import SUPPORT, Rival, fit_order
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.learned import LearnedWord, learned_arrays
from lexsel_rbmt.model.metadata import TIERS, Weights
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.faults import Faults
from lexsel_rbmt.scorers.order import BARRED, Order
from lexsel_rbmt.selection.mix import Mix
from lexsel_rbmt.training.folds import Fold, fresh_lines, spread
from lexsel_rbmt.training.margins import Margins, group_margins, tune_margins
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.trials import (
    Trials,
    joined_changes,
    preferred,
    try_on_labels,
    try_on_pair,
)

FULL_WEIGHT = [1.0] * len(TIERS)
_CLASSES = ".classes.keys"
# The held-out lines whose changes are tried, and the most trials for one label.
TRIED_LINES, TRIALS_A_LABEL = 20_000, 60
# For a rare learned translation: the lines of training that its word is looked at in, and trials.
RARE_LINES, RARE_TRIALS = 20, 8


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
        self._more = self._try_rare_ones(folds[0], beam) if data.learned and folds else None
        self.weights[Order.name] = FULL_WEIGHT

    def half_of(self, lines: Indices) -> Mask:
        """Parts the documents in two, so that each half can be judged by the other's margins."""
        halves: Mask = self._data.examples.stretches[lines] * 2654435761 >> 16 & 1 > 0
        return halves

    def for_half(self, model: Model, half: bool) -> Model:
        """One of `models`, with margins that owe nothing to this half's lines."""

        def other_half(trials: Trials) -> Trials:
            lines = self._data.examples.line_of(trials.changes.positions)
            return trials.take(self.half_of(lines) != half)

        return self._tuned(model, other_half(self._trials), self._more and other_half(self._more))

    def finished(self, model: Model, used: Mask) -> Model:
        """`used` are the lines that the model has learned from."""
        model = self._tuned(self._untuned(model, used), self._trials, self._more)
        table = model.section(f"{Order.name}.labels")
        is_learned = table["groups"] // len(SUPPORT) >= Rival.LEARNED
        # No unit will offer the learned translations that failed, so their weights can go.
        if len(failed := table["keys"][is_learned & (table["margins"] >= BARRED)]):
            for name in [name for name in model.arrays if name.endswith(_CLASSES)]:
                part = name.removesuffix(_CLASSES)
                model.arrays |= prefixed(part, without_labels(model.section(part), failed))
        return model

    def _try_rare_ones(self, fold: Fold, beam: int) -> Trials:
        """Most learned translations are too rare for the held-out lines, and get others too."""
        examples, model, pair = self._data.examples, self.models[0], self._data.pair
        assert pair is not None
        units = np.flatnonzero(~fold.lines[examples.line_of(examples.positions)])
        units = units[np.argsort(examples.words[units], kind="stable")]
        words = examples.words[units]
        units = units[rank_in_group(words) * RARE_LINES % np.bincount(words)[words] < RARE_LINES]
        lines = np.zeros(len(fold.lines), bool)
        lines[examples.line_of(examples.positions[units])] = True
        changes = preferred(examples, lines, Mix(model, self.weights), Order(model), beam)
        keys, counts = np.unique(self._trials.changes.keys, return_counts=True)
        is_rare = ~np.isin(changes.keys, keys[counts >= RARE_TRIALS])
        changes = changes.take(is_rare & (changes.groups // len(SUPPORT) >= Rival.LEARNED))
        margins = group_margins(self._trials.take(self._trials.of_default))
        changes = changes.take(changes.leads > margins[changes.groups])
        return try_on_pair(changes, examples, pair, RARE_TRIALS)

    def _untuned(self, model: Model, used: Mask) -> Model:
        pair, learned = self._data.pair, self._data.learned or {}
        pairs = [(w, t.word) for w in learned for t in learned[w].translations if not t.mends]
        order = fit_order(self._data.examples.only(used), pair.defaults if pair else {}, pairs)
        return Model(model.metadata, model.arrays | self._faults | prefixed(Order.name, order))

    def _tuned(self, model: Model, trials: Trials, more: Trials | None) -> Model:
        table = model.section(name := f"{Order.name}.labels")
        tuned = tune_margins(table["keys"], table["groups"], trials, more)
        columns: Arrays = {
            "margins": tuned.margins.astype(np.float16),
            "overrules": tuned.overrules.astype(np.uint8),
        }
        kept = learned_arrays(self._kept(table["keys"], tuned))
        if tuned.unseen < BARRED:
            kept[f"{Order.name}.unseen"] = np.array([tuned.unseen], np.float32)
        return Model(model.metadata, model.arrays | prefixed(name, columns) | kept)

    def _kept(self, keys: Array, tuned: Margins) -> dict[str, LearnedWord]:
        """The learned translations that passed their trials, with the evidence."""
        strings, kept = self._data.examples.vocabularies, {}
        rows = {int(keys[row]): row for row in np.flatnonzero(tuned.margins < BARRED)}
        for name, word in (self._data.learned or {}).items():
            translations = []
            for each in word.translations:
                row = rows.get(strings.words.id(name) << 32 | strings.labels.id(each.word))
                if each.mends:
                    translations.append(each)
                elif row is not None and (trials := int(tuned.trials[row])):
                    gain = round(float(tuned.gains[row]) / trials, 1)
                    translations.append(each._replace(trials=trials, gain=gain))
            if translations:
                kept[name] = word._replace(translations=tuple(translations))
        return kept
