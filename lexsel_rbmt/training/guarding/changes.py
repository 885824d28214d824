"""Finds the changes that a model's scorers would make to held-out lines, and has each one tried."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import stream_of
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import (
    ABSENT,
    Array,
    Ids,
    Indices,
    Mask,
    first_best,
    pair_key,
    ranks,
    starts_group,
)
from lexsel_rbmt.edits.trials.acceptance import WORD_GAIN
from lexsel_rbmt.edits.trials.chrf_gain import LENGTH_COST
from lexsel_rbmt.edits.trials.runner import Trial, TrialRunner
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.scorers.encoder import Likeness
from lexsel_rbmt.stage.scorers.order import BARRED, Order
from lexsel_rbmt.stage.search.decoding import Decoded, decode
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import keep_candidate, split_unit
from lexsel_rbmt.training.fitting.order import SUPPORT, are_learned

# This many changes are tried at once, which bounds memory.
TRIALS_AT_ONCE = 40_000


class Changes(NamedTuple):
    """Candidates that the model prefers, in no order."""

    positions: Indices
    # Its row among the types' candidates, and the default's.
    candidates: Indices
    defaults: Indices
    # The ids of its word and its label, as one number.
    keys: Array
    # The group whose margin it takes, as fitting/order.py numbers them.
    groups: Array
    # How far it is ahead of the default, in nats.
    leads: Array

    def take(self, which: Indices | Mask) -> "Changes":
        return Changes(*(column[which] for column in self))

    @property
    def is_learned(self) -> Mask:
        return are_learned(self.groups)

    def winners(self) -> "Changes":
        """Each unit's best learned translation, and its best one of the dictionary."""
        # Each position gets two numbers, one for each kind.
        units = 2 * self.positions + self.is_learned
        order = np.lexsort((-self.leads, units))
        return self.take(np.sort(order[starts_group(units[order])]))


class Trials(NamedTuple):
    """Changes that were tried, with what each did to its line."""

    changes: Changes
    gains: Array
    # Whether it gave a word that cannot be generated, or a word twice.
    broke: Mask
    # Whether one of the pair's programs died of it.
    crashed: Mask
    # Whether the pair's rules had decided the unit, and whether the pair had chosen the default.
    ruled: Mask
    of_default: Mask

    def take(self, which: Indices | Mask) -> "Trials":
        return Trials(self.changes.take(which), *(column[which] for column in self[1:]))

    def joined(self, other: "Trials") -> "Trials":
        columns = map(np.concatenate, zip(self[1:], other[1:], strict=True))
        return Trials(joined_changes([self.changes, other.changes]), *columns)


def turns(groups: Array, kinds: Ids, positions: Indices) -> Array:
    """Number each group's members from 0: spread over the text, from each kind of it in turn."""
    # The product shuffles the positions, in the same way in every run.
    order = np.argsort(positions * 2654435761 % (1 << 32), kind="stable")
    numbers = np.unique(groups, return_inverse=True)[1]
    order = order[np.argsort(ranks(pair_key(numbers, kinds)[order]), kind="stable")]
    found = np.zeros(len(groups), np.int64)
    found[order] = ranks(groups[order])
    return found


def joined_changes(parts: Sequence[Changes]) -> Changes:
    nothing = Changes(*np.zeros((len(Changes._fields), 0), np.int64))
    return Changes(*map(np.concatenate, zip(nothing, *parts, strict=True)))


def preferred(examples: Examples, lines: Mask, mix: Mix, model: Model, beam: int) -> Changes:
    """For each unit of these lines: its best dictionary candidate, and learned ones that lead."""
    positions = examples.positions[lines[examples.line_of(examples.positions)]]
    order, groups = Order(model), model.arrays["order.labels.groups"]
    batches = decode(mix, examples.text, positions, beam)
    return joined_changes(
        [
            each
            for batch in batches
            for each in _best(examples, batch, order, groups, Likeness.name in mix.names)
        ]
    )


def _best(
    examples: Examples, decoded: Decoded, order: Order, all_groups: Array, has_likeness: bool
) -> Iterator[Changes]:
    batch, scores = decoded.batch, decoded.shares().sum(axis=1)
    defaults, rows = order.defaults_and_rows(batch.cursor)
    # A candidate that the table lacks has the row ABSENT, and so gets the appended group.
    groups = np.append(all_groups, [0])[rows]
    is_learned = are_learned(groups)
    # A label with no examples is tried only if the dictionary has it and the mix has `likeness`.
    may_win = (groups % len(SUPPORT) > 0) | (has_likeness & ~is_learned)
    may_win[defaults] = True
    # By unit: what turns a candidate's number in the batch into its row among the types'.
    shift = examples.text.types.columns.first[examples.text.tokens[batch.positions]]
    shift = shift - batch.offsets[:-1]
    is_listed = may_win & ~is_learned
    best = first_best(np.where(is_listed, scores, -np.inf), batch.owners, batch.offsets)
    for rows in (best[is_listed[best]], np.flatnonzero(may_win & is_learned)):
        units = batch.owners[rows]
        leads = scores[rows] - scores[defaults[units]]
        changes = Changes(
            batch.positions[units],
            rows + shift[units],
            (defaults + shift)[units],
            pair_key(batch.words[units], batch.labels[rows]),
            groups[rows],
            leads,
        )
        # A greater lead means that the default cannot be generated, which needs no trial.
        yield changes.take((leads >= 0) & (leads < BARRED))


def try_on_labels(changes: Changes, examples: Examples) -> Trials:
    """Where there is no pair to run, a change gains if it gives the right label."""
    right = examples.candidates()[examples.positions.searchsorted(changes.positions)]
    gains = WORD_GAIN * ((changes.candidates == right) - 1.0 * (changes.defaults == right))
    no = np.zeros(len(gains), bool)
    trials = Trials(changes, gains, broke=no, crashed=no, ruled=no, of_default=~no)
    return trials.take((right != ABSENT) & (changes.candidates != changes.defaults))


def try_on_pair(
    changes: Changes,
    examples: Examples,
    runner: TrialRunner,
    most: int,
    is_thorough: bool = False,
    start: Stage | None = None,
) -> Trials:
    """Each change goes through the rest of the pair in its context, up to `most` for a label.

    Unless it `is_thorough`, a judge sees only enough of a label's trials to be sure of the label.
    A change is compared with the pair's own choice, or with that of the stage `start`.
    """
    if not runner.pair.runner.has_rules:
        changes = changes.take(changes.candidates != changes.defaults)
    turn = turns(changes.keys, runner.kinds[examples.line_of(changes.positions)], changes.positions)
    order = np.lexsort((turn, changes.keys))
    changes = changes.take(order[turn[order] < most])
    cuts = [*range(0, len(changes.keys), TRIALS_AT_ONCE), len(changes.keys)]
    parts = (changes.take(np.arange(start, end)) for start, end in pairwise(cuts))
    outcomes = (_outcomes(part, examples, runner, is_thorough, start or Stage()) for part in parts)
    rows = list(chain.from_iterable(outcomes))
    gains, *flags, differs = np.array(rows, float).reshape(-1, 6).T
    return Trials(changes, gains, *(flag > 0 for flag in flags)).take(differs > 0)


def _outcomes(
    changes: Changes, examples: Examples, runner: TrialRunner, is_thorough: bool, start: Stage
) -> Iterator[tuple[float, bool, bool, bool, bool, bool]]:
    """For each change: its row of `Trials`, and whether the translation differed at all."""
    pair = runner.pair
    side, chosen = pair.source, examples.text.types.chosen
    lines = examples.line_of(changes.positions)
    offered = {
        line: [side.units[token] for token in side.tokens[slice(*side.lines[line : line + 2])]]
        for line in np.unique(lines).tolist()
    }
    streams = start.run(list(map(stream_of, offered.values())), pair.runner.apply_rules).after_last
    decided = {line: scan(s).units[:-1] for line, s in zip(offered, streams, strict=True)}
    facts, trials = [], []
    for line, place, candidate, default in zip(
        lines.tolist(),
        (changes.positions - side.lines[lines]).tolist(),
        changes.candidates.tolist(),
        changes.defaults.tolist(),
        strict=True,
    ):
        # lrx-proc drops empty units, and then no unit can be found again.
        units = decided[line] if len(decided[line]) == len(offered[line]) else offered[line]
        kept, every = (split_unit(each[place]) or [] for each in (units, offered[line]))
        first = keep_candidate(kept, 0) if len(kept) > 1 else b""
        # Whether the rules left one of several candidates. The first field is the source.
        ruled = len(kept) == 2 and len(every) > 2
        facts.append((ruled, first == chosen(default)))
        differs = first != chosen(candidate)
        trials.append(Trial(line, units, {place: chosen(candidate)} if differs else {}))
    edits = np.arange(len(trials)) if is_thorough else changes.keys
    outcomes = runner.run(trials, LENGTH_COST, edits)
    for outcome, (ruled, of_default) in zip(outcomes, facts, strict=True):
        gain, broke, crashed = outcome or (0.0, False, False)
        yield gain, broke, crashed, ruled, of_default, outcome is not None
