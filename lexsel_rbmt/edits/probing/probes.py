"""Tries candidates in a few real words of context, and counts what the generator cannot make."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import FAILURE, PairRunner, stream_of
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.stream.units import Reading

# A probe has this many units on either side. Alone, a word may lack the gender or the tense that
# transfer takes from its neighbours.
PROBE_CONTEXT = 2
# An unknown word, which no rule names and which the generator passes through.
NOBODY = "*zzz"


class Probe(NamedTuple):
    """One of the side's distinct units, and a candidate for it as a stream would write it."""

    unit: int
    candidate: str


class Prober:
    """Asks the pair to translate probes, each where its unit occurs in the text."""

    def __init__(self, side: Side, runner: PairRunner) -> None:
        self.side, self.runner = side, runner
        positions = np.arange(len(side.tokens), dtype=np.int32)
        self._first, self._last = np.zeros((2, len(side.units)), np.int32)
        self._first[side.tokens[::-1]], self._last[side.tokens] = positions[::-1], positions

    def offered(self, unit: int) -> list[tuple[Probe, Reading]]:
        """A probe for each of the unit's own candidates, and that candidate."""
        texts, readings = self.side.parsed[unit]
        return [(Probe(unit, a), b) for a, b in zip(texts[1:], readings[1:], strict=True)]

    def commonest_first(self) -> list[int]:
        """The numbers of the side's distinct units."""
        numbers: list[int] = (-self.side.counts).argsort(kind="stable").tolist()
        return numbers

    @cached_property
    def units_by_word(self) -> dict[str, list[int]]:
        """Each word's distinct units that have a candidate, the commonest first."""
        units = defaultdict(list)
        for number in self.commonest_first():
            if len(unit := self.side.readings[number]) > 1:
                units[unit[0].word].append(number)
        return dict(units)

    def generates(self, probes: Sequence[Probe]) -> list[bool]:
        """Whether each probe brings no more marks than an unknown word in its place does."""
        marks = list(zip(probes, self.failures(probes), strict=True))
        units = sorted({probe.unit for probe, count in marks if count})
        clean = dict(zip(units, self.failures([Probe(n, NOBODY) for n in units]), strict=True))
        return [count <= clean.get(probe.unit, 0) for probe, count in marks]

    def failures(self, probes: Sequence[Probe], last: bool = False) -> list[int]:
        """The marks around each, where its unit first occurs, or else where it occurs `last`."""
        side = self.side
        positions = (self._last if last else self._first)[[probe.unit for probe in probes]]
        lines = side.lines.searchsorted(positions, "right")
        starts = np.maximum(positions - PROBE_CONTEXT, side.lines[lines - 1]).tolist()
        ends = np.minimum(positions + PROBE_CONTEXT + 1, side.lines[lines]).tolist()
        streams = []
        for probe, position, start, end in zip(
            probes, positions.tolist(), starts, ends, strict=True
        ):
            units = [side.units[token] for token in side.tokens[start:end].tolist()]
            units[position - start] = self.unit(probe)
            streams.append(stream_of(units))
        return [text.count(FAILURE) for text in self.runner.finish(streams)]

    def unit(self, probe: Probe) -> bytes:
        return f"^{self.side.parsed[probe.unit].texts[0]}/{probe.candidate}$".encode()
