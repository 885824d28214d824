"""Decides from trials by how much each label must lead to take the place of the pair's own choice.

Labels are grouped by their kind and by how many documents support them, as fitting/order.py lists.
A group shares one margin, since few labels have enough trials for one of their own. A learned
translation then needs more if its own trials do not gain there.
"""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask
from lexsel_rbmt.edits.trials.acceptance import CHANGE_COST, WORD_GAIN, Totals, cautious
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.training.fitting.order import SUPPORT, Rival, are_learned
from lexsel_rbmt.training.guarding.changes import Trials

# The margins that are tried, in nats.
MARGINS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)
# By level of support: the standard errors by which a group's changes must gain.
MIN_GROUP_Z_SCORES = (2.5, 2.5, 2.0, 1.0, 1.0)
# A group needs this many trials to be judged by them.
MIN_GROUP_TRIALS = 8
# By level of support: the margin of a group that has fewer.
UNTRIED_MARGINS = (BARRED, BARRED, BARRED, 0.0, 0.0)
# A label that gains by this many standard errors may overrule the pair's rules.
CLEAR_GAIN_Z_SCORE = 2.0
# A label that loses by this many standard errors is barred though its group is not.
CLEAR_LOSS_Z_SCORE = 1.5
# With a judge, a learned translation must gain by this many standard errors. chrF alone is too
# noisy for that: it would keep out as many good ones as bad ones.
JUDGED_Z_SCORE = 1.0
# The least margin of a learned translation. Without it, eng-spa gives more words their opposite's
# translation. docs/gates.md shows what this and the other thresholds here keep out.
LEAST_LEARNED_MARGIN = 1.0
# A judge keeps most of those out itself, so less will do with one.
LEAST_JUDGED_MARGIN = 0.75
# The least margin of a dictionary's candidate, where a pair translates. Trials set a higher one
# anyway, unless the corpus has only a few hundred lines. There it stops changes that are a toss-up.
LEAST_MARGIN = 0.5
# The level of support at which a group shows whether the dictionary's order means anything.
RARE_LEVEL = 2


class Margins(NamedTuple):
    """The tuned margins and their evidence, for each row of the `order` scorer's table."""

    margins: Array
    overrules: Mask
    # Of the trials that pass the margin.
    totals: Totals
    # The margin for words that have no rows.
    unseen: float


def least_margins(held_out: Trials, has_pair: bool, is_judged: bool) -> Array:
    """Each group's least margin. Without a pair only labels are judged, and any lead will do."""
    least = np.zeros((len(Rival), len(SUPPORT)))
    if has_pair:
        free = group_margins(held_out.take(held_out.of_default), least.ravel()).reshape(least.shape)
        # Where even rare rivals gain, the dictionary's order is arbitrary, and earns no head start.
        least[free[:, RARE_LEVEL] >= BARRED] = LEAST_MARGIN
        least[Rival.LEARNED :] = LEAST_JUDGED_MARGIN if is_judged else LEAST_LEARNED_MARGIN
    return least.ravel()


def tune_margins(
    keys: Array,
    groups: Array,
    least: Array,
    held_out: Trials,
    in_training: Trials | None,
    is_judged: bool,
) -> Margins:
    """Tune the margins of the labels with these keys.

    `in_training` are trials of learned translations on lines of training.
    """
    usual, is_learned = held_out.take(held_out.of_default), are_learned(groups)
    by_group = starting_margins(usual, least, is_judged)
    margins = by_group[groups]

    # The dictionary vouches for its own candidates. A learned one must gain.
    every = usual.joined(in_training.take(in_training.of_default)) if in_training else usual
    min_z_score = JUDGED_Z_SCORE if is_judged else 0.0
    margins = np.where(is_learned, _gaining_margins(keys, margins, every, min_z_score), margins)
    unseen = _totals(keys, margins, usual)
    margins[(unseen.z_scores() < -CLEAR_LOSS_Z_SCORE) | unseen.breaks_lines()] = BARRED
    # One crash is enough, as it would lose a user's whole text.
    for trials in filter(None, [held_out, in_training]):
        margins[np.isin(keys, trials.changes.keys[trials.crashed])] = BARRED
    beats_rules = _totals(keys, margins, held_out.take(held_out.ruled)).z_scores()
    overrules = (beats_rules > CLEAR_GAIN_Z_SCORE) & ~is_learned
    return Margins(margins, overrules, _totals(keys, margins, every), by_group[0])


def starting_margins(trials: Trials, least: Array, is_judged: bool) -> Array:
    """Each group's margin, which a learned label's own trials may then raise.

    chrF flatters a label in the lines that it was learned from, so a rare one depends on its group.
    A judge does not, and can vouch for it alone.
    """
    is_free = is_judged & are_learned(np.arange(len(least)))
    return np.where(is_free, least, group_margins(trials, least))


def _gaining_margins(keys: Array, least: Array, trials: Trials, min_z_score: float) -> Array:
    """Each label's smallest margin at which its trials gain, or else BARRED."""
    trials, margins = trials._replace(gains=cautious(trials.gains)), np.full(len(keys), BARRED)
    for margin in reversed(MARGINS):
        passes = _totals(keys, np.full(len(keys), margin), trials).passes(min_z_score)
        margins[passes & (least <= margin)] = margin
    return margins


def group_margins(trials: Trials, least: Array) -> Array:
    """A group gets the margin whose changes gain the most, if they surely gain."""
    margins: Array = np.maximum(np.tile(UNTRIED_MARGINS, len(Rival)), least)
    gains = trials.gains - CHANGE_COST - WORD_GAIN * trials.broke
    for group in np.flatnonzero(np.bincount(trials.changes.groups) >= MIN_GROUP_TRIALS).tolist():
        own, level = trials.changes.groups == group, group % len(SUPPORT)
        passed = (trials.changes.leads[own] > np.array(MARGINS)[:, None]) * gains[own]
        totals, errors = passed.sum(axis=1), np.sqrt((passed**2).sum(axis=1))
        allowed = totals > MIN_GROUP_Z_SCORES[level] * errors
        if level > 1:
            # A margin that gains with less support needs no proof of its own, unless it loses.
            allowed |= (margins[group - 1] <= np.array(MARGINS)) & (totals > -errors / 2)
        allowed &= np.array(MARGINS) >= least[group]
        best = np.where(allowed, totals - errors / 2, -np.inf).argmax()
        margins[group] = MARGINS[best] if allowed.any() else BARRED
    return margins


def _totals(keys: Array, margins: Array, trials: Trials) -> Totals:
    """Sum up each label's trials that would pass its margin."""
    trials = trials.take(np.isin(trials.changes.keys, keys))
    order, changes = np.argsort(keys), trials.changes
    rows = order[keys.searchsorted(changes.keys, sorter=order)]
    passed = (changes.leads > margins[rows]) | (changes.candidates == changes.defaults)
    return Totals.of(rows[passed], trials.gains[passed], trials.broke[passed], len(keys))
