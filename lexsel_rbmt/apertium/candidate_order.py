"""The order in which `lt-proc -b` gives a word's candidates, which is not the dictionary's.

lt-comp pairs off an entry's letters, and numbers each pair when it first meets it. lt-proc walks
all matching paths at once. At each letter it takes arcs by their numbers, and then appends the
paths that go on without reading. Weights come before all that.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lexsel_rbmt.readers.lexicons.dix import BACKWARD, BOTH, FORWARD, DixPath, Piece

_SYMBOL = re.compile(r"(?s)\\.|<[^<>]*>|.")


class Match(NamedTuple):
    """A dictionary entry that matches a word."""

    path: DixPath
    target: str
    # For each symbol that it reads: whether that took a change of case.
    folded: Sequence[bool]


def symbols_of(reading: str) -> list[str]:
    """Cut a reading into its letters, with their escapes, and its tags."""
    return _SYMBOL.findall(unicodedata.normalize("NFC", reading))


class CandidateOrder:
    """A sorter that puts a word's matches in the order of `lt-proc -b`."""

    def __init__(self, pieces: Iterable[Piece], reverse: bool) -> None:
        self._reverse = reverse
        self._numbers: dict[tuple[str, str], int] = {}
        compiled = (p for p in pieces if p.direction in (BOTH, BACKWARD if reverse else FORWARD))
        for arc in self._arcs(compiled):
            self._numbers.setdefault(arc, len(self._numbers))

    def sorted(self, matches: list[Match], kin: Iterable[DixPath]) -> list[Match]:
        """`kin` are all the entries for the matches' lemma, in the dictionary's order."""
        weights = self._weights(list(kin)) if len(matches) > 1 else {}
        return sorted(matches, key=lambda m: (weights.get(m.path, m.path.weight), self._rank(m)))

    def _weights(self, paths: list[DixPath]) -> dict[DixPath, float]:
        """An entry's weight lies on its last arc. Entries that begin alike share their arcs, and
        an arc keeps the weight that it got first."""
        arcs: dict[object, float] = {}
        totals = {}
        for path in paths if any(path.weight for path in paths) else ():
            if len(path.pieces) == 1:
                own = (path.section, *self._arcs(path.pieces))
                shared = sum(arcs.setdefault(own[:end], 0.0) for end in range(2, len(own)))
                totals[path] = shared + arcs.setdefault(own, path.weight)
        return totals

    def _arcs(self, pieces: Iterable[Piece]) -> Iterator[tuple[str, str]]:
        for left, right, _ in pieces:
            yield from zip_longest(
                *((right, left) if self._reverse else (left, right)), fillvalue=""
            )

    def _rank(self, match: Match) -> tuple[object, ...]:
        """Paths that took fewer empty arcs after the last letter come first, and so on back."""
        empty_runs, steps, folded = [0], [], iter(match.folded)
        for arc in self._arcs(match.path.pieces):
            # An arc that only a metadix's parameter fills in has no number.
            number = self._numbers.get(arc, len(self._numbers))
            steps.append((bool(arc[0]) and next(folded, False), number))
            empty_runs += [0] if arc[0] else []
            empty_runs[-1] += not arc[0]
        return empty_runs[::-1], match.path.section, steps
