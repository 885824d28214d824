"""Tries changes in the real pair, each in a few words of context, and measures what each gains.

Whole lines would take several times as long. The pair's runner remembers each translation, so the
unchanged words are translated once however many changes are tried in them.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.runner import FAILURE, stream_of, unmarked
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.trials.chrf_gain import chrf_gain
from lexsel_rbmt.examples.linking import LinkedBitext

# This many units on either side of a change go through the pair with it. Transfer's rules seldom
# reach further.
CONTEXT_UNITS = 3
# The reference is cut this many words beyond those that the units are linked to.
REFERENCE_SLACK = 3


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

    # In the reference's character n-grams.
    gain: float
    # Whether it gave a word that cannot be generated, or a word twice.
    broke: bool
    # Whether one of the pair's programs died of it, which would lose a whole text.
    crashed: bool


class TrialRunner:
    """Compares the pair's translation of a bitext's source with a change and without it."""

    def __init__(self, bitext: LinkedBitext, pair: AskedPair) -> None:
        self.pair, self._lines, self._target_lines = pair, bitext.source.lines, bitext.target.lines
        self._places = bitext.weak_places

    def run(self, trials: Sequence[Trial], length_cost: float) -> list[Outcome | None]:
        """None for a change that makes no difference. `length_cost` is as for `chrf_gain`."""
        streams = [stream for trial in trials if trial.changes for stream in trial.streams()]
        # A window may begin anywhere, so its capitals say nothing.
        texts = map(str.lower, self.pair.runner.finish(streams))
        outcomes: list[Outcome | None] = []
        for trial in trials:
            before, after = (next(texts), next(texts)) if trial.changes else ("", "")
            if before == after:
                outcomes.append(None)
                continue
            reference = self._reference(trial).lower()
            gain = chrf_gain(reference, unmarked(before), unmarked(after), length_cost)
            outcomes.append(Outcome(gain, _flaws(after) > _flaws(before), after == FAILURE))
        return outcomes

    def _reference(self, trial: Trial) -> str:
        """About the part of the line's translation that the trial's units are linked to."""
        window, start = trial.window(), int(self._lines[trial.line])
        places = self._places[start + window.start : start + window.stop].tolist()
        first, end = self._target_lines[trial.line : trial.line + 2].tolist()
        text = self.pair.sentences[trial.line][1]
        places = [place - first for place in places if place != ABSENT] or [0, end - first]
        bounds = max(min(places) - REFERENCE_SLACK, 0), max(places) + REFERENCE_SLACK + 1
        return text[slice(*(bound * len(text) // max(end - first, 1) for bound in bounds))]


def _flaws(text: str) -> int:
    return text.count(FAILURE) + sum(a == b for a, b in pairwise(text.split()))
