"""The one test of whether a candidate is in a line's translation: its lemma is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Indices, Mask, expand, offsets_of, pair_key
from lexsel_rbmt.composing import with_plain_apostrophes
from lexsel_rbmt.examples.analysis.lines import line_shards
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.target_text import TargetText
from lexsel_rbmt.stream.units import Reading, bare_lemma


class Matches(NamedTuple):
    """The candidates that some lines offer, and where the translations have them."""

    # Per source token: its position.
    positions: Indices
    # Per candidate: its token, its number among `Matcher.candidates`, and its range of `places`.
    owners: Indices
    candidates: Indices
    starts: Indices
    ends: Indices
    # Positions in the target text, by lemma and line.
    places: Indices

    @property
    def present(self) -> Mask:
        return self.ends > self.starts

    def claimed(self) -> Indices:
        """The target positions that some word of their line offers."""
        return self.places[expand(self.starts, self.ends - self.starts)[1]]


class Matcher:
    """A search for each line's candidates in its translation.

    `offered` has the candidates to look for, for each distinct unit of `source`.
    """

    def __init__(
        self, source: Side, offered: Sequence[Sequence[Reading]], target: TargetText
    ) -> None:
        self._source, self._target = source, target
        self.candidates = [candidate for unit in offered for candidate in unit]
        self.offsets = offsets_of(np.array([len(unit) for unit in offered], np.int64))
        # "Drop the word" has no lemma, and so is never present.
        numbers: dict[str, int] = defaultdict(count().__next__, {"": ABSENT})
        self.lemmas = np.array([numbers[_lemma(c)] for c in self.candidates], np.int64)
        self._target_lemmas = np.array(
            [numbers.get(_lemma(r), ABSENT) for r in target.readings], np.int64
        )

    def __iter__(self) -> Iterator[Matches]:
        """The matches of the whole text, a range of lines at a time."""
        return (
            self._match(*lines) for lines in line_shards(self._source.lines, self._target.lines)
        )

    def _match(self, first: int, last: int) -> Matches:
        source, target, sizes = self._source, self._target, np.diff(self.offsets)
        start, end = target.lines[[first, last]]
        places = start + np.flatnonzero(self._target_lemmas[target.tokens[start:end]] != ABSENT)
        keys = pair_key(
            self._target_lemmas[target.tokens[places]], target.lines.searchsorted(places, "right")
        )
        order = np.argsort(keys, kind="stable")
        keys, places = keys[order], places[order]

        start, end = source.lines[[first, last]]
        positions = start + np.flatnonzero(sizes[source.tokens[start:end]])
        units = source.tokens[positions]
        owners, candidates = expand(self.offsets[units], sizes[units])
        wanted = pair_key(
            self.lemmas[candidates], source.lines.searchsorted(positions, "right")[owners]
        )
        starts, ends = keys.searchsorted(wanted), keys.searchsorted(wanted, "right")
        return Matches(positions, owners, candidates, starts, ends, places)


def _lemma(reading: Reading) -> str:
    return with_plain_apostrophes(bare_lemma(reading))
