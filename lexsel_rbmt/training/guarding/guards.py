"""Adds to a model the scorers that keep it from making a translation worse, and tunes them."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence

import msgspec
import numpy as np

from lexsel_rbmt.arrays import Array, Mask, rank_in_group
from lexsel_rbmt.edits.propose.unseen_forms import unseen_faults
from lexsel_rbmt.edits.shape.known_forms import find_known_forms
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.edits import Edit
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.metadata import FULL_WEIGHT, Weights
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stage.scorers.cues import Cues
from lexsel_rbmt.stage.scorers.faults import Faults
from lexsel_rbmt.stage.scorers.order import BARRED, Order
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.training.fitting.order import are_among, are_learned, fit_order, names_of
from lexsel_rbmt.training.fitting.pruning import without_labels
from lexsel_rbmt.training.folds import Fold, fresh_lines, spread
from lexsel_rbmt.training.guarding.changes import (
    Changes,
    Trials,
    joined_changes,
    preferred,
    try_on_labels,
    try_on_pair,
)
from lexsel_rbmt.training.guarding.margins import (
    Margins,
    least_margins,
    starting_margins,
    tune_margins,
)
from lexsel_rbmt.training.guarding.sightings import with_witnesses
from lexsel_rbmt.training.reading import Labelled

# Changes are tried in up to this many of a fold's held-out lines.
TRIED_LINES = 20_000
# No label gets more trials there.
TRIALS_A_LABEL = 60
# A rare learned translation is looked for in this many lines of training that have its word.
RARE_LINES = 20
# It is rare if it had fewer held-out trials than this, and it gets up to as many more.
RARE_TRIALS = 8
# A translation is tried again if bars on its rivals give it this many times as many units.
RETRY_IF_USES_GROW_BY = 1.25
# Those trials may bar it in turn, and this is repeated so often.
RETRY_ROUNDS = 2


def without_barred(model: Model) -> Model:
    """The model less the learned translations that failed, which no unit will offer."""
    table = model.section(f"{Order.name}.labels")
    is_learned = are_learned(table["groups"])
    return without_labels(model, table["keys"][is_learned & (table["margins"] >= BARRED)])


class GuardTuner:
    """Tries the changes of the folds' models on held-out lines, and so guards the final model."""

    def __init__(self, data: Labelled, folds: Sequence[Fold], weights: Weights, beam: int) -> None:
        self._data, self._beam = data, beam
        examples, self._faults = data.examples, list(data.pair.faults if data.pair else ())
        self._learned = data.offers.edits if data.offers else []
        self._weights = {**weights, **({Faults.name: FULL_WEIGHT} if self._faults else {})}
        self._weights |= {Cues.name: FULL_WEIGHT} if self._learned else {}
        changes = []
        for _, model, lines in folds:
            # An entry that a held-out line has helped to propose is sure to gain in that line.
            proposed = data.offers.proposed_by(~lines) if data.offers else None
            fresh = fresh_lines(examples.line_hashes, examples.paired, lines)
            model, _ = self._untuned(model, ~lines, proposed)
            changes.append(self._preferred(model, spread(fresh, TRIED_LINES)))
        self._changes = joined_changes(changes)
        self._trials: Trials = (
            try_on_pair(self._changes.winners(), examples, data.trials, TRIALS_A_LABEL)
            if data.trials
            else try_on_labels(self._changes.winners(), examples)
        )
        self._is_judged = bool(data.trials and data.trials.judge)
        self._least = least_margins(self._trials, bool(data.pair), self._is_judged)

    def finished(self, model: Model, used: Mask) -> Model:
        """The model with its guards. `used` are the lines that it has learned from."""
        model, learned = self._untuned(model, used)
        in_training = None
        if self._learned:
            in_training = self._retry_successors(model, self._try_rare_ones(model, used))
        model, edits = self._tuned(model, in_training, learned)
        if pair := self._data.pair:
            unseen = unseen_faults(
                pair.prober, self._rivals(model, pair.defaults), Offers.among(edits)
            )
            whole = {
                (fault.word, fault.candidate) for fault in self._faults if not fault.condition.form
            }
            unseen = {fault for fault in unseen if (fault.word, fault.candidate) not in whole}
            edits += sorted({*self._faults, *unseen}, key=msgspec.json.encode)
        if text := self._data.training_text:
            edits += find_known_forms(edits, text.bitext, text.pair.runner)
        return with_edits(model, edits)

    def _margins(self, table: Arrays, in_training: Trials | None) -> Margins:
        keys, groups = table["keys"], table["groups"]
        return tune_margins(keys, groups, self._least, self._trials, in_training, self._is_judged)

    def _rivals(self, model: Model, defaults: Mapping[str, str]) -> dict[str, set[str]]:
        """By word: the labels that may take its default's place."""
        table, order, rivals = model.section(f"{Order.name}.labels"), Order(model), defaultdict(set)
        for word, label in names_of(table["keys"][table["margins"] < BARRED], self._data.examples):
            if label != defaults.get(word, order.first(word)):
                rivals[word].add(label)
        return rivals

    def _preferred(self, model: Model, lines: Mask) -> Changes:
        mix = Mix(model, self._weights)
        return preferred(self._data.examples, lines, mix, model, self._beam)

    def _try_rare_ones(self, model: Model, used: Mask) -> Trials:
        """Try rare learned translations in lines of training too, as held-out lines lack most."""
        examples, runner = self._data.examples, self._data.trials
        assert runner is not None
        units = np.flatnonzero(used[examples.line_of(examples.positions)])
        units = units[np.argsort(examples.words[units], kind="stable")]
        words = examples.words[units]
        # Up to RARE_LINES of each word's units, evenly spaced.
        units = units[rank_in_group(words) * RARE_LINES % np.bincount(words)[words] < RARE_LINES]
        lines = np.zeros(len(used), bool)
        lines[examples.line_of(examples.positions[units])] = True
        changes = self._preferred(model, lines).winners()
        keys, counts = np.unique(self._trials.changes.keys, return_counts=True)
        is_rare = ~np.isin(changes.keys, keys[counts >= RARE_TRIALS])
        changes = changes.take(is_rare & changes.is_learned)
        usual = self._trials.take(self._trials.of_default)
        margins = starting_margins(usual, self._least, self._is_judged)
        changes = changes.take(changes.leads > margins[changes.groups])
        return try_on_pair(changes, examples, runner, RARE_TRIALS)

    def _retry_successors(self, model: Model, in_training: Trials) -> Trials:
        """When a translation is barred, try the runner-up again in the units that it inherits.

        The new trials replace its held-out ones. Returns those `in_training` that still count.
        """
        runner, table = self._data.trials, model.section(f"{Order.name}.labels")
        assert runner is not None
        left = self._changes.take(self._changes.is_learned)
        for _ in range(RETRY_ROUNDS):
            tuned = self._margins(table, in_training)
            before = Counter(left.winners().keys.tolist())
            barred = table["keys"][tuned.margins >= BARRED]
            # One that never was best has had no trial yet, and may now get its turn.
            left = left.take(~np.isin(left.keys, np.intersect1d(barred, list(before))))
            winners = left.winners()
            after = Counter(winners.keys.tolist())
            successors = [key for key in after if after[key] > RETRY_IF_USES_GROW_BY * before[key]]
            changes = winners.take(np.isin(winners.keys, successors))
            again = try_on_pair(changes, self._data.examples, runner, TRIALS_A_LABEL)
            self._trials = self._trials.take(~np.isin(self._trials.changes.keys, successors))
            self._trials = self._trials.joined(again)
            now_common = [key for key in successors if after[key] >= RARE_TRIALS]
            in_training = in_training.take(~np.isin(in_training.changes.keys, now_common))
        return in_training

    def _untuned(
        self, model: Model, used: Mask, proposed: Container[tuple[str, str]] | None = None
    ) -> tuple[Model, list[Edit]]:
        """The model with the `order` scorer's table, but no margins yet, and the learned
        translations with the witnesses and the cues that the `used` lines give them.

        If `proposed` is given, any other learned translation counts as having no examples.
        """
        pair = self._data.pair
        pairs = [(edit.word, edit.output.word) for edit in self._learned if not edit.candidate]
        examples = self._data.examples.only(used)
        if proposed is not None:
            examples = examples.without_answers([each for each in pairs if each not in proposed])
        order = fit_order(examples, pair.defaults if pair else {}, pairs)
        model = Model(model.metadata, model.arrays | prefixed(Order.name, order))
        learned, text = list[Edit](), self._data.training_text
        if text:
            learned += with_witnesses(self._learned, examples, text.witnesses, text.pair.defaults)
        limited = [edit for edit in learned if edit.condition.near is not None]
        return with_edits(model, [*self._faults, *limited]), learned

    def _tuned(
        self, model: Model, in_training: Trials | None, learned: Sequence[Edit]
    ) -> tuple[Model, list[Edit]]:
        """Return the model with its margins, and the learned translations that have passed."""
        table = model.section(f"{Order.name}.labels")
        tuned = self._margins(table, in_training)
        nowhere = [self._key(edit) for edit in learned if not edit.applies_anywhere]
        tuned.margins[np.isin(table["keys"], nowhere)] = BARRED
        tuned.margins[are_among(table["keys"], self._data.examples, self._data.foreign)] = BARRED
        arrays: Arrays = {
            "labels.margins": tuned.margins.astype(np.float16),
            "labels.overrules": tuned.overrules.astype(np.uint8),
        }
        if tuned.unseen < BARRED:
            arrays["unseen"] = np.array([tuned.unseen], np.float32)
        model = Model(model.metadata, model.arrays | prefixed(Order.name, arrays))
        return model, list(self._passed(learned, table["keys"], tuned))

    def _key(self, edit: Edit) -> int:
        strings = self._data.examples.vocabularies
        return strings.words.id(edit.word) << 32 | strings.labels.id(edit.output.word)

    def _passed(self, learned: Sequence[Edit], keys: Array, tuned: Margins) -> Iterator[Edit]:
        """Yield the edits that have passed, with their evidence.

        A retagged entry needs no trial, since the one that it replaces cannot be generated.
        """
        rows = {int(keys[row]): row for row in np.flatnonzero(tuned.margins < BARRED)}
        for edit in learned:
            row = rows.get(self._key(edit))
            if edit.candidate:
                yield edit
            elif row is not None and (trials := int(tuned.totals.trials[row])):
                gain = round(float(tuned.totals.gains[row]) / trials, 1)
                evidence = msgspec.structs.replace(edit.evidence, trials=trials, gain=gain)
                yield msgspec.structs.replace(edit, evidence=evidence)
