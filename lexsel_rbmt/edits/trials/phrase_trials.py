"""Tries phrases in the pair, each in a few words of context, and measures what each gains.

Whole lines would take several times as long, and there are many phrases to try.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import FAILURE, stream_of
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.propose.phrases.linked_words import LinkedWords
from lexsel_rbmt.edits.propose.phrases.proposer import evenly
from lexsel_rbmt.edits.trials.chrf_gain import BALANCED_LENGTH_COST
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.stream.units import keep_candidate, split_unit, split_word
from lexsel_rbmt.training.guarding.trials import outcome

# So many units on either side of a phrase go through the pair with it.
CONTEXT = 3
# The reference is cut so many words beyond those that the units are linked to.
SLACK = 3
# A part of speech is dropped in so many places, to see whether the pair's programs bear it.
CRASH_TESTS = 500


class Outcome(NamedTuple):
    """What a phrase did to one of its occurrences."""

    gain: float
    broke: bool
    # Whether one of the pair's programs died of it, which would lose a whole text.
    crashed: bool


class PhraseTrials:
    """Compares the pair's translation of the decided text with and without a phrase."""

    def __init__(self, text: DecidedText, linked: LinkedWords, pair: AskedPair) -> None:
        self._text, self._linked, self._pair = text, linked, pair
        self._bears: dict[tuple[str, ...], bool] = {}

    def run(self, asked: Sequence[tuple[Phrase, list[int]]]) -> list[Outcome | None]:
        """None where the phrase changes nothing at those positions."""
        streams, windows = [], []
        for phrase, positions in asked:
            start, end = self._window(positions[0], positions[-1])
            changes, units = self._text.changes(phrase, positions), self._text.units(start, end)
            windows.append((start, end) if changes else None)
            if changes:
                changed = [changes.get(n, unit) for n, unit in enumerate(units, start)]
                streams += [stream_of(units), stream_of(changed)]
        texts = iter(self._pair.runner.finish(streams))
        return [window and self._outcome(window, next(texts), next(texts)) for window in windows]

    def bears_dropping(self, word: str) -> bool:
        """Whether the pair survives the empty translation of any word with this part of speech.

        A chunk then has a word too few, and some pairs' postchunk rules crash on that.
        """
        if (tags := split_word(word).tags) not in self._bears:
            linked = self._linked
            is_alike = np.array([split_word(each).tags == tags for each in linked.source_words])
            positions = np.flatnonzero(is_alike[linked.words] & linked.is_used)
            streams = list(map(self._without, evenly(positions, CRASH_TESTS).tolist()))
            self._bears[tags] = self._pair.runner.survives(streams)
        return self._bears[tags]

    def _outcome(self, window: tuple[int, int], before: str, after: str) -> Outcome | None:
        # A window may begin anywhere, so its capitals say nothing.
        reference, before, after = self._reference(*window).lower(), before.lower(), after.lower()
        if before == after:
            return None
        return Outcome(*outcome(reference, before, after, BALANCED_LENGTH_COST), after == FAILURE)

    def _without(self, position: int) -> bytes:
        start, end = self._window(position, position)
        units = self._text.units(start, end)
        source = (split_unit(units[position - start]) or [""])[0]
        units[position - start] = keep_candidate([source, ""], 0)
        return stream_of(units)

    def _window(self, first: int, last: int) -> tuple[int, int]:
        line = self._linked.lines[first]
        start, end = self._text.source.lines[line : line + 2].tolist()
        return max(first - CONTEXT, start), min(last + CONTEXT + 1, end)

    def _reference(self, start: int, end: int) -> str:
        """About the part of the line's translation that these units are linked to."""
        line, places = self._linked.lines[start], self._linked.places[start:end].tolist()
        first, stop = self._linked.bitext.target.lines[line : line + 2].tolist()
        text = self._pair.sentences[line][1]
        places = [place - first for place in places if place != ABSENT] or [0, stop - first]
        bounds = max(min(places) - SLACK, 0), max(places) + SLACK + 1
        return text[slice(*(bound * len(text) // (stop - first) for bound in bounds))]
