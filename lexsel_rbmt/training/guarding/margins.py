"""Decides from trials by how much each label must lead to take the pair's own choice's place."""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask, row_sums
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.training.fitting.order import SUPPORT, Rival, are_learned
from lexsel_rbmt.training.guarding.trials import WORD_GAIN, Trials

# The margins that are tried, in nats.
MARGINS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)
# By level of support: the standard errors by which a group's changes must gain.
CERTAINTY = (2.5, 2.5, 2.0, 1.0, 1.0)
# By level of support: a group's margin if it has too few trials to tell.
UNTRIED = (BARRED, BARRED, BARRED, 0.0, 0.0)
MIN_TRIALS = 8
# Where the reference has neither word, chrF is blind, and the pair's own is the safer one.
CHANGE_COST = WORD_GAIN / 20
# A label that gains by so many standard errors can beat its group's bar, or the pair's rules.
CLEAR = 2.0
# A label is barred if its gain is below this many standard errors.
CLEARLY_WORSE = -1.5
# A label is barred if more of its trials break their line.
MAX_BROKEN = 0.05
# The least margin of a dictionary's candidate, where a pair translates. Closer calls are mostly
# between synonyms, and spoil a sentence about as often as they mend one.
LEAST_MARGIN = 0.5
# The least margin of a learned translation.
LEAST_LEARNED_MARGIN = 1.0
# The highest level of support at which a rival must prove itself.
RARE_LEVEL = 2


class Margins(NamedTuple):
    """The tuned margins and their evidence, for each row of the `order` scorer's table."""

    margins: Array
    overrules: Mask
    # The trials that pass the margin, and what they gain together.
    trials: Array
    gains: Array
    # The margin for words that have no rows.
    unseen: float


class _Totals(NamedTuple):
    """For each label, of some of its trials."""

    trials: Array
    gains: Array
    # The gain in standard errors.
    certainty: Array
    broken: Array


def least_margins(held_out: Trials, has_pair: bool) -> Array:
    """By group. Without a pair only the labels are judged, and any lead will do."""
    least = np.zeros((len(Rival), len(SUPPORT)))
    if has_pair:
        free = group_margins(held_out.take(held_out.of_default), least.ravel()).reshape(least.shape)
        # Where even rare rivals gain, the dictionary's order is arbitrary, and earns no head start.
        least[free[:, RARE_LEVEL] >= BARRED] = LEAST_MARGIN
        least[Rival.LEARNED :] = LEAST_LEARNED_MARGIN
    return least.ravel()


def tune_margins(
    keys: Array, groups: Array, least: Array, held_out: Trials, more: Trials | None
) -> Margins:
    """Tune the margins of the labels with these keys.

    `more` are trials of learned translations on lines of training.
    """
    usual = held_out.take(held_out.of_default)
    by_group = group_margins(usual, least)
    margins = by_group[groups]
    supported = np.array(UNTRIED)[groups % len(SUPPORT)] < BARRED
    is_clear = _totals(keys, least[groups], usual).certainty > CLEAR
    margins = np.where(supported & (margins == BARRED) & is_clear, least[groups], margins)

    own = _totals(keys, margins, usual)
    barred = (own.certainty < CLEARLY_WORSE) | (own.broken > MAX_BROKEN * own.trials)
    trials, gains, broken = own.trials, own.gains, own.broken
    if more is not None:
        others = _totals(keys, margins, more.take(more.of_default))
        trials, gains, broken = trials + others.trials, gains + others.gains, broken + others.broken
    is_learned = are_learned(groups)
    barred |= is_learned & ((gains <= CHANGE_COST * trials) | (broken > MAX_BROKEN * trials))
    margins[barred] = BARRED
    overrules = _totals(keys, margins, held_out.take(held_out.ruled)).certainty > CLEAR
    return Margins(margins, overrules & ~is_learned, trials, gains, by_group[0])


def group_margins(trials: Trials, least: Array) -> Array:
    """A group gets the margin whose changes gain the most, if they surely gain."""
    margins: Array = np.maximum(np.tile(UNTRIED, len(Rival)), least)
    gains = trials.gains - CHANGE_COST - WORD_GAIN * trials.broke
    for group in np.flatnonzero(np.bincount(trials.changes.groups) >= MIN_TRIALS).tolist():
        own, level = trials.changes.groups == group, group % len(SUPPORT)
        passed = (trials.changes.leads[own] > np.array(MARGINS)[:, None]) * gains[own]
        totals, errors = passed.sum(axis=1), np.sqrt((passed**2).sum(axis=1))
        allowed = totals > CERTAINTY[level] * errors
        if level > 1:
            # What gains with less support needs no proof of its own, unless it loses.
            allowed |= (margins[group - 1] <= np.array(MARGINS)) & (totals > -errors / 2)
        allowed &= np.array(MARGINS) >= least[group]
        best = np.where(allowed, totals - errors / 2, -np.inf).argmax()
        margins[group] = MARGINS[best] if allowed.any() else BARRED
    return margins


def _totals(keys: Array, margins: Array, trials: Trials) -> _Totals:
    """Sum up each label's trials that would pass its margin."""
    trials = trials.take(np.isin(trials.changes.keys, keys))
    order = np.argsort(keys)
    rows = order[keys.searchsorted(trials.changes.keys, sorter=order)]
    changes = trials.changes
    passed = (changes.leads > margins[rows]) | (changes.candidates == changes.defaults)
    counts, gains, squares, broken = (
        row_sums(values * passed, rows, len(keys))
        for values in (1.0, trials.gains, trials.gains**2, trials.broke)
    )
    return _Totals(counts, gains, gains / np.sqrt(squares + 1e-9), broken)
