"""Examples from a judge's clear verdicts, for the units to which no bitext gives an answer.

Those are the units of untranslated text, and those whose translator chose some other word. A
word's units are taken from each kind of text in turn, so a sense that only one kind has meets
the others. Few are judged while the verdicts agree, and more if the context decides.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, expand, pair_key, starts_group
from lexsel_rbmt.edits.trials.acceptance import WORD_GAIN
from lexsel_rbmt.edits.trials.runner import TrialRunner
from lexsel_rbmt.examples.examples import Examples, LabelOrigin
from lexsel_rbmt.training.guarding.changes import Changes, Trials, try_on_pair, turns

# A verdict is clear from this gain or loss on. Nine in ten of the changes that gain so much are
# better or no worse.
CLEAR_GAIN = 10.0
# A word's rivals are tried in up to this many of its units, a round for each number.
UNITS_A_WORD = (3, 8, 24, 72)
# A rival is tried only if it has this share of its word's examples from bitext, or there are none.
MIN_SHARE = 0.1
# A round has about this many trials at most, for the commonest words. That bounds the time.
MAX_TRIALS = 12_000


def with_judged_answers(examples: Examples, runner: TrialRunner) -> Examples:
    units = np.flatnonzero(examples.answers == ABSENT)
    positions = examples.positions[units]
    turn = turns(examples.words[units], runner.kinds[examples.line_of(positions)], positions)
    is_early = turn < UNITS_A_WORD[-1]
    rivals = _rivals(examples, units[is_early], runner)
    turn = turn[is_early][positions[is_early].searchsorted(rivals.positions)]
    is_open, trials = np.ones(len(turn), bool), None
    for start, end in pairwise((0, *UNITS_A_WORD)):
        asked = rivals.take(is_open & (turn >= start) & (turn < end))
        # Words are numbered from the commonest down.
        asked = asked.take(np.argsort(asked.keys, kind="stable")[:MAX_TRIALS])
        tried = try_on_pair(asked, examples, runner, end, is_thorough=True)
        tried = tried.take(tried.of_default & ~tried.crashed)
        trials = trials.joined(tried) if trials else tried
        keys, gains = trials.changes.keys, _gains(trials)
        is_open &= np.isin(rivals.keys, keys[gains > CLEAR_GAIN])
        if start:
            is_open &= np.isin(rivals.keys, keys[gains < -CLEAR_GAIN])
    assert trials
    return _answered(examples, trials)


def _rivals(examples: Examples, units: Indices, runner: TrialRunner) -> Changes:
    """The candidates worth trying in the place of each unit's default, if that is a translation."""
    types, strings = examples.text.types, examples.vocabularies
    numbers = examples.types()[units]
    owners, rows = expand(types.columns.first[numbers], types.columns.count[numbers])
    words = examples.words[units][owners]
    keys = pair_key(words, types.candidates.label[rows])
    by_rules = [
        strings.words.key(w) << 32 | strings.labels.key(x) for w, x in runner.pair.defaults.items()
    ]
    defaults, is_ruled = types.columns.first[numbers], np.isin(keys, by_rules)
    defaults[owners[is_ruled]] = rows[is_ruled]
    labels, of_units = np.unique(types.candidates.label[defaults], return_inverse=True)
    is_word = np.array(
        [strings.labels.string(n)[:1] not in ("*", "@") for n in labels.tolist()], bool
    )

    known = examples.answers != ABSENT
    answers = np.sort(pair_key(examples.words[known], examples.answer_labels[known]))
    counts = answers.searchsorted(keys, "right") - answers.searchsorted(keys)
    totals = np.bincount(examples.words[known], minlength=len(strings.words))[words]
    nothing = np.zeros(len(rows), np.int64)
    rivals = Changes(
        examples.positions[units][owners], rows, defaults[owners], keys, nothing, nothing
    )
    is_wanted: Mask = (rows != rivals.defaults) & (counts >= MIN_SHARE * totals)
    return rivals.take(is_wanted & is_word[of_units][owners])


def _gains(trials: Trials) -> Array:
    gains: Array = trials.gains - WORD_GAIN * trials.broke
    return gains


def _answered(examples: Examples, trials: Trials) -> Examples:
    """A unit's answer is its best rival if that clearly gains, or the default if that loses."""
    order = np.lexsort((-_gains(trials), trials.changes.positions))
    best = trials.take(order[starts_group(trials.changes.positions[order])])
    best = best.take(np.abs(_gains(best)) > CLEAR_GAIN)
    rows = np.where(_gains(best) > 0, best.changes.candidates, best.changes.defaults)
    units = examples.positions.searchsorted(best.changes.positions)
    answers, origins = examples.answers.copy(), examples.units.origins.copy()
    answers[units] = rows - examples.text.types.columns.first[examples.types()[units]]
    origins[units] = LabelOrigin.JUDGE
    return replace(examples, units=examples.units._replace(answers=answers, origins=origins))
