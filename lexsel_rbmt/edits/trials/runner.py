"""Tries changes in the real pair, each in a few words of context, and measures what each gains.

Whole lines would take several times as long. The pair's runner remembers each translation, so the
unchanged words are translated once however many changes are tried in them.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import FAILURE, stream_of, unmarked
from lexsel_rbmt.arrays import ABSENT, Array, Ids, ranks
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.trials.acceptance import CHANGE_COST, Totals, cautious
from lexsel_rbmt.edits.trials.chrf_gain import chrf_gain
from lexsel_rbmt.edits.trials.judge import Comparison, Judge
from lexsel_rbmt.examples.linking import LinkedBitext

# This many units on either side of a change go through the pair with it. Transfer's rules seldom
# reach further.
CONTEXT_UNITS = 3
# The reference is cut this many words beyond those that the units are linked to.
REFERENCE_SLACK = 3
# The judge reads this many of the source's words on either side of a change.
SOURCE_WORDS = 8
# It judges up to each of these numbers of one edit's trials in turn,
JUDGED_TRIALS = (5, 15, 40)
# and stops once the edit gains or loses by this many standard errors.
SURE_Z_SCORE = 1.8


class Trial(NamedTuple):
    """A change to one line of the training text."""

    line: int
    # The line's decided units without the change.
    units: Sequence[bytes]
    # The new units, by their places in the line.
    changes: Mapping[int, bytes]

    def window(self) -> range:
        first, last = min(self.changes), max(self.changes)
        return range(max(first - CONTEXT_UNITS, 0), min(last + CONTEXT_UNITS + 1, len(self.units)))

    def streams(self) -> tuple[bytes, bytes]:
        """Its few words without the change, and with it."""
        before = [self.units[place] for place in self.window()]
        after = [self.changes.get(place, self.units[place]) for place in self.window()]
        return stream_of(before), stream_of(after)


class Outcome(NamedTuple):
    """What a change did to a translation."""

    # In the reference's character n-grams, with what any judge adds or takes away.
    gain: float
    # Whether it gave a word that cannot be generated, or a word twice.
    broke: bool
    # Whether one of the pair's programs died of it, which would lose a whole text.
    crashed: bool


class TrialRunner:
    """Compares the pair's translation of a bitext's source with a change and without it."""

    def __init__(
        self, bitext: LinkedBitext, pair: AskedPair, kinds: Ids, judge: Judge | None
    ) -> None:
        """`kinds` has each line's kind of text."""
        self.pair, self._lines, self._target_lines = pair, bitext.source.lines, bitext.target.lines
        self._places, self.kinds, self.judge = bitext.weak_places, kinds, judge

    def without_judge(self) -> "TrialRunner":
        runner = copy(self)
        runner.judge = None
        return runner

    def run(
        self, trials: Sequence[Trial], length_cost: float, edits: Array
    ) -> list[Outcome | None]:
        """None for a change that makes no difference. `length_cost` is as for `chrf_gain`.

        `edits` has a number for each trial, which the trials of one edit share.
        """
        streams = [stream for trial in trials if trial.changes for stream in trial.streams()]
        texts = iter(self.pair.runner.finish(streams))
        pairs = [(next(texts), next(texts)) if trial.changes else ("", "") for trial in trials]
        # A window may begin anywhere, so its capitals say nothing.
        lowered = [(before.lower(), after.lower()) for before, after in pairs]
        changed = [number for number, (before, after) in enumerate(lowered) if before != after]
        gains = np.array([self._chrf_gain(trials[n], *lowered[n], length_cost) for n in changed])
        if self.judge and changed:
            asked = [Comparison(self._source(trials[n]), *pairs[n]) for n in changed]
            gains += _verdicts(self.judge, asked, edits[changed], gains)
        outcomes: list[Outcome | None] = [None] * len(trials)
        for number, gain in zip(changed, gains.tolist(), strict=True):
            before, after = lowered[number]
            outcomes[number] = Outcome(gain, _flaws(after) > _flaws(before), after == FAILURE)
        return outcomes

    def _chrf_gain(self, trial: Trial, before: str, after: str, length_cost: float) -> float:
        """It is 0 in a line that has no translation."""
        if self._target_lines[trial.line] == self._target_lines[trial.line + 1]:
            return 0.0
        reference = self._reference(trial).lower()
        return chrf_gain(reference, unmarked(before), unmarked(after), length_cost)

    def _source(self, trial: Trial) -> str:
        """About the words of the source around the change. Units and words differ a little."""
        words = self.pair.sentences[trial.line][0].split()
        middle = min(trial.changes) * len(words) // len(trial.units)
        start = max(min(middle - SOURCE_WORDS, len(words) - 2 * SOURCE_WORDS - 1), 0)
        return " ".join(words[start : start + 2 * SOURCE_WORDS + 1])

    def _reference(self, trial: Trial) -> str:
        """About the part of the line's translation that the trial's units are linked to."""
        window, start = trial.window(), int(self._lines[trial.line])
        places = self._places[start + window.start : start + window.stop].tolist()
        first, end = self._target_lines[trial.line : trial.line + 2].tolist()
        text = self.pair.sentences[trial.line][1]
        places = [place - first for place in places if place != ABSENT] or [0, end - first]
        bounds = max(min(places) - REFERENCE_SLACK, 0), max(places) + REFERENCE_SLACK + 1
        return text[slice(*(bound * len(text) // max(end - first, 1) for bound in bounds))]


def _verdicts(judge: Judge, asked: Sequence[Comparison], edits: Array, known: Array) -> Array:
    """What the judge adds to each trial's `known` gain.

    It is asked only while an edit is in doubt. Its other trials get the mean of its verdicts.
    """
    edits = np.unique(edits, return_inverse=True)[1]
    size, turns = edits.max() + 1, ranks(edits)
    verdicts, is_judged = np.zeros(len(asked)), np.zeros(len(asked), bool)
    is_in_doubt = np.ones(size, bool)
    for most in JUDGED_TRIALS:
        new = np.flatnonzero(is_in_doubt[edits] & (turns < most) & ~is_judged)
        verdicts[new], is_judged[new] = judge.gains([asked[n] for n in new.tolist()]), True
        gains = cautious(known + verdicts)[is_judged]
        totals = Totals.of(edits[is_judged], gains, np.zeros(len(gains), bool), size)
        is_in_doubt &= np.abs(totals.z_scores(CHANGE_COST)) < SURE_Z_SCORE
    means = np.bincount(edits, verdicts) / np.bincount(edits, is_judged)
    return np.where(is_judged, verdicts, means[edits])


def _flaws(text: str) -> int:
    return text.count(FAILURE) + sum(a == b for a, b in pairwise(text.split()))
