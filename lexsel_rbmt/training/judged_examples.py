"""Examples from a judge's clear verdicts, for the units to which no bitext gives an answer.

Those are the units of untranslated text, and those whose translator chose some other word. A
word's units are taken from each kind of text in turn, so a sense that only one kind has meets
the others. Few are judged while the verdicts agree, and more if the context decides.

A rival is compared with the word that is written now: the pair's, or a starting model's.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import ABSENT, Array, Ids, Indices, Mask, expand, pair_key, starts_group
from lexsel_rbmt.edits.trials.acceptance import WORD_GAIN
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.edits.trials.runner import TrialRunner
from lexsel_rbmt.examples.examples import Examples, LabelOrigin
from lexsel_rbmt.jobs.workers import Workers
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


def with_judged_answers(
    examples: Examples, runner: TrialRunner, start: Stage | None, workers: Workers
) -> Examples:
    units = np.flatnonzero(examples.answers == ABSENT)
    positions = examples.positions[units]
    turn = turns(examples.words[units], runner.kinds[examples.line_of(positions)], positions)
    is_early = turn < UNITS_A_WORD[-1]
    written = _written_by(start, examples, runner, workers) if start else None
    rivals = _rivals(examples, units[is_early], runner, written)
    turn = turn[is_early][positions[is_early].searchsorted(rivals.positions)]
    is_open, trials = np.ones(len(turn), bool), None
    for first, end in pairwise((0, *UNITS_A_WORD)):
        asked = rivals.take(is_open & (turn >= first) & (turn < end))
        # Words are numbered from the commonest down.
        asked = asked.take(np.argsort(asked.keys, kind="stable")[:MAX_TRIALS])
        tried = try_on_pair(asked, examples, runner, end, is_thorough=True, start=start)
        tried = tried.take(tried.of_default & ~tried.crashed)
        trials = trials.joined(tried) if trials else tried
        is_open &= np.isin(rivals.keys, trials.changes.keys[_gains(trials) > CLEAR_GAIN])
        if first:
            is_open &= np.isin(rivals.keys >> 32, _disputed_words(examples, trials))
    assert trials
    return _answered(examples, *_verdicts(examples, trials))


def _written_by(start: Stage, examples: Examples, runner: TrialRunner, workers: Workers) -> Ids:
    """For each token of the text: the label that the starting model gives it."""
    pair, labels = runner.pair, examples.vocabularies.labels
    text = DecidedText(pair.source, examples.paired, start, pair.runner.mode, workers)
    chosen = [unit.readings[1].word if unit.readings[1:] else "" for unit in text.parsed]
    found: Ids = np.array(list(map(labels.id, chosen)), np.int32)[text.tokens]
    return found


def _rivals(
    examples: Examples, units: Indices, runner: TrialRunner, written: Ids | None
) -> Changes:
    """The candidates worth trying in each unit, if the pair translates it."""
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
    if written is not None:
        is_written = types.candidates.label[rows] == written[examples.positions[units]][owners]
        defaults[owners[is_written]] = rows[is_written]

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


def _verdicts(examples: Examples, trials: Trials) -> tuple[Indices, Indices]:
    """The units that have a verdict, and the row of the candidate that wins in each.

    That is the best rival if it clearly gains, and the present word if that rival clearly loses.
    The present word also wins the ties, if a rival wins elsewhere and no bitext has the word.
    Otherwise a few clear wins would be its only examples, and the rival would take every unit.
    """
    order = np.lexsort((-_gains(trials), trials.changes.positions))
    best = trials.take(order[starts_group(trials.changes.positions[order])])
    words, wins = best.changes.keys >> 32, _gains(best) > CLEAR_GAIN
    is_contested = np.isin(words, words[wins])
    is_contested &= ~np.isin(words, examples.words[examples.answers != ABSENT])
    counts = wins | is_contested | (_gains(best) < -CLEAR_GAIN)
    rows = np.where(wins, best.changes.candidates, best.changes.defaults)
    return examples.positions.searchsorted(best.changes.positions[counts]), rows[counts]


def _disputed_words(examples: Examples, trials: Trials) -> Array:
    """The words whose units do not all have the same winner."""
    units, rows = _verdicts(examples, trials)
    labels = examples.text.types.candidates.label[rows]
    words = np.unique(pair_key(examples.words[units], labels)) >> 32
    disputed: Array = words[~starts_group(words)]
    return disputed


def _answered(examples: Examples, units: Indices, rows: Indices) -> Examples:
    answers, origins = examples.answers.copy(), examples.units.origins.copy()
    answers[units] = rows - examples.text.types.columns.first[examples.types()[units]]
    origins[units] = LabelOrigin.JUDGE
    return replace(examples, units=examples.units._replace(answers=answers, origins=origins))
