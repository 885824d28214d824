"""Adds to a model the scorers that keep it from making a translation worse, and tunes them."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence

import numpy as np

from lexsel_rbmt.arrays import Array, Mask, rank_in_group
from lexsel_rbmt.edits.propose.faults import fault_arrays
from lexsel_rbmt.edits.propose.unseen_forms import unseen_faults
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.learned import LearnedWord, StoredWords, learned_arrays
from lexsel_rbmt.model.metadata import TIERS, Weights
from lexsel_rbmt.stage.matching.offers import Extension
from lexsel_rbmt.stage.scorers.faults import Faults
from lexsel_rbmt.stage.scorers.order import BARRED, Order
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.training.fitting.order import are_learned, fit_order
from lexsel_rbmt.training.fitting.pruning import without_labels
from lexsel_rbmt.training.folds import Fold, fresh_lines, spread
from lexsel_rbmt.training.guarding.margins import (
    Margins,
    group_margins,
    least_margins,
    tune_margins,
)
from lexsel_rbmt.training.guarding.trials import (
    Changes,
    Trials,
    joined_changes,
    preferred,
    try_on_labels,
    try_on_pair,
)
from lexsel_rbmt.training.reading import Labelled

FULL_WEIGHT = [1.0] * len(TIERS)
# Changes are tried in up to so many of a fold's held-out lines.
TRIED_LINES = 20_000
# No label gets more trials there.
TRIALS_A_LABEL = 60
# A rare learned translation is looked for in so many lines of training that have its word.
RARE_LINES = 20
# It is rare if it had fewer held-out trials than this, and it gets up to as many more.
RARE_TRIALS = 8
# A translation is tried again if bars on its rivals give it so many times as many units.
HEIR_GROWTH = 1.25
# Those trials may bar it in turn, and this is repeated so often.
HEIR_ROUNDS = 2


def without_barred(model: Model) -> Model:
    """The model less the learned translations that failed, which no unit will offer."""
    table = model.section(f"{Order.name}.labels")
    is_learned = are_learned(table["groups"])
    return without_labels(model, table["keys"][is_learned & (table["margins"] >= BARRED)])


class GuardTuner:
    """Tries the changes of the folds' models on held-out lines, and so guards the final model."""

    def __init__(self, data: Labelled, folds: Sequence[Fold], weights: Weights, beam: int) -> None:
        self._data, self._beam = data, beam
        examples, self._faults = data.examples, fault_arrays(data.pair.faults if data.pair else ())
        self._learned = data.learning.words if data.learning else {}
        self._weights = {**weights, **({Faults.name: FULL_WEIGHT} if self._faults else {})}
        changes = []
        for _, model, lines in folds:
            # An entry that a held-out line has helped to propose is sure to gain in that line.
            proposed = data.learning.proposed_by(~lines) if data.learning else None
            fresh = fresh_lines(examples.line_hashes, examples.paired, lines)
            model = self._untuned(model, ~lines, proposed)
            changes.append(self._preferred(model, spread(fresh, TRIED_LINES)))
        self._changes = joined_changes(changes)
        self._trials: Trials = (
            try_on_pair(self._changes.winners(), examples, data.pair, TRIALS_A_LABEL)
            if data.pair
            else try_on_labels(self._changes.winners(), examples)
        )
        self._least = least_margins(self._trials, bool(data.pair))

    def finished(self, model: Model, used: Mask) -> Model:
        """The model with its guards. `used` are the lines that it has learned from."""
        model = self._untuned(model, used)
        more = self._try_rare_ones(model, used) if self._learned else None
        model = self._tuned(model, more and self._try_heirs(model, more))
        if pair := self._data.pair:
            extension = Extension(StoredWords(model))
            unseen = unseen_faults(pair.prober, self._rivals(model, pair.defaults), extension)
            barred = {(each.word, each.entry) for each in pair.faults if not each.form}
            faults = {*pair.faults, *(f for f in unseen if (f.word, f.entry) not in barred)}
            model = Model(model.metadata, model.arrays | fault_arrays(faults))
        return self._data.learning.places.stored_in(model) if self._data.learning else model

    def _rivals(self, model: Model, defaults: Mapping[str, str]) -> dict[str, set[str]]:
        """By word: the labels that may take its default's place."""
        table, strings = model.section(f"{Order.name}.labels"), self._data.examples.vocabularies
        order, rivals = Order(model), defaultdict(set)
        for key in table["keys"][table["margins"] < BARRED].tolist():
            word, label = strings.words.string(key >> 32), strings.labels.string(key & 0xFFFFFFFF)
            if label != defaults.get(word, order.first(word)):
                rivals[word].add(label)
        return rivals

    def _preferred(self, model: Model, lines: Mask) -> Changes:
        mix = Mix(model, self._weights)
        return preferred(self._data.examples, lines, mix, model, self._beam)

    def _try_rare_ones(self, model: Model, used: Mask) -> Trials:
        """Most learned translations are too rare for the held-out lines, and get others too."""
        examples, pair = self._data.examples, self._data.pair
        assert pair is not None
        units = np.flatnonzero(used[examples.line_of(examples.positions)])
        units = units[np.argsort(examples.words[units], kind="stable")]
        words = examples.words[units]
        units = units[rank_in_group(words) * RARE_LINES % np.bincount(words)[words] < RARE_LINES]
        lines = np.zeros(len(used), bool)
        lines[examples.line_of(examples.positions[units])] = True
        changes = self._preferred(model, lines).winners()
        keys, counts = np.unique(self._trials.changes.keys, return_counts=True)
        is_rare = ~np.isin(changes.keys, keys[counts >= RARE_TRIALS])
        changes = changes.take(is_rare & changes.is_learned)
        margins = group_margins(self._trials.take(self._trials.of_default), self._least)
        changes = changes.take(changes.leads > margins[changes.groups])
        return try_on_pair(changes, examples, pair, RARE_TRIALS)

    def _try_heirs(self, model: Model, more: Trials) -> Trials:
        """Where a barred translation was best, the next takes over, and is judged again with that.

        Returns the trials in lines of training that still count.
        """
        pair, table = self._data.pair, model.section(f"{Order.name}.labels")
        assert pair is not None
        left = self._changes.take(self._changes.is_learned)
        for _ in range(HEIR_ROUNDS):
            tuned = tune_margins(table["keys"], table["groups"], self._least, self._trials, more)
            before = Counter(left.winners().keys.tolist())
            barred = table["keys"][tuned.margins >= BARRED]
            # One that never was best has had no trial yet, and may now get its turn.
            left = left.take(~np.isin(left.keys, np.intersect1d(barred, list(before))))
            winners = left.winners()
            after = Counter(winners.keys.tolist())
            heirs = [key for key in after if after[key] > HEIR_GROWTH * before[key]]
            changes = winners.take(np.isin(winners.keys, heirs))
            again = try_on_pair(changes, self._data.examples, pair, TRIALS_A_LABEL)
            self._trials = self._trials.take(~np.isin(self._trials.changes.keys, heirs))
            self._trials = self._trials.joined(again)
            settled = [key for key in heirs if after[key] >= RARE_TRIALS]
            more = more.take(~np.isin(more.changes.keys, settled))
        return more

    def _untuned(
        self, model: Model, used: Mask, proposed: Container[tuple[str, str]] | None = None
    ) -> Model:
        """A learned translation that is not among the `proposed` gets no support."""
        pair, learned = self._data.pair, self._learned
        pairs = [(w, t.word) for w in learned for t in learned[w].translations if not t.mends]
        examples = self._data.examples.only(used)
        if proposed is not None:
            examples = examples.without_answers([each for each in pairs if each not in proposed])
        order = fit_order(examples, pair.defaults if pair else {}, pairs)
        return Model(model.metadata, model.arrays | self._faults | prefixed(Order.name, order))

    def _tuned(self, model: Model, more: Trials | None) -> Model:
        table = model.section(name := f"{Order.name}.labels")
        tuned = tune_margins(table["keys"], table["groups"], self._least, self._trials, more)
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
        for name, word in self._learned.items():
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
