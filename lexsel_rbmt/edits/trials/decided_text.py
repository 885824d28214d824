"""The source text as the stage gets it and as it leaves it, which phrases must improve on."""

from collections import defaultdict
from functools import cache
from itertools import count

import numpy as np

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import Array, Indices, Mask, expand
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.stage.matching.phrase_units import rewritten
from lexsel_rbmt.stream.units import ParsedUnit, parse_unit

LINES_AT_ONCE = 20_000


class DecidedText:
    """Some lines of a text, token for token. The tokens of the other lines are empty units."""

    def __init__(
        self, source: Side, lines: Mask, stage: Stage, mode: Mode, workers: Workers
    ) -> None:
        self.source, self.lines = source, lines.copy()
        self._numbers: dict[bytes, int] = defaultdict(count(1).__next__, {b"": 0})
        self._units = [b""]
        self._parsed = cache(lambda number: parse_unit(self._units[number]))
        # Each token's unit after the pair's rules, and after the stage.
        self._ruled, self.tokens = np.zeros((2, len(source.tokens)), np.int32)
        numbers = np.flatnonzero(lines)
        parts = [numbers[n : n + LINES_AT_ONCE] for n in range(0, len(numbers), LINES_AT_ONCE)]
        tasks = ((self._offered(part), stage, mode) for part in parts)
        decided = workers.for_groups(len(parts)).map(_decide, tasks)
        for part, sides in zip(parts, decided, strict=True):
            self._keep(part, sides)

    @property
    def parsed(self) -> list[ParsedUnit]:
        """Each distinct unit."""
        return list(map(self._parsed, range(len(self._units))))

    def units(self, start: int, end: int) -> list[bytes]:
        return [self._units[number] for number in self.tokens[start:end].tolist()]

    def changes(self, phrase: Phrase, positions: list[int]) -> dict[int, bytes]:
        """The units that the phrase would change at these positions."""
        new = rewritten(phrase, [self._parsed(int(self._ruled[n])) for n in positions]) or ()
        return {
            position: unit
            for position, unit in zip(positions, new, strict=False)
            if unit and unit != self._units[self.tokens[position]]
        }

    def apply(self, phrase: Phrase, occurrences: Array) -> None:
        """Let the phrase decide at these rows of positions."""
        for positions in occurrences.tolist():
            for position, unit in self.changes(phrase, positions).items():
                self.tokens[position] = self._number(unit)

    def _number(self, unit: bytes) -> int:
        if (number := self._numbers[unit]) == len(self._units):
            self._units.append(unit)
        return number

    def _offered(self, lines: Indices) -> list[bytes]:
        source = self.source
        bounds = zip(source.lines[lines].tolist(), source.lines[lines + 1].tolist(), strict=True)
        return [
            stream_of([source.units[token] for token in source.tokens[start:end].tolist()])
            for start, end in bounds
        ]

    def _keep(self, lines: Indices, sides: list[Side]) -> None:
        starts, sizes = self.source.lines[lines], np.diff(self.source.lines)[lines]
        for tokens, side in zip((self._ruled, self.tokens), sides, strict=True):
            # lrx-proc drops empty units, and then no unit can be found again.
            is_whole = np.diff(side.lines) == sizes
            self.lines[lines[~is_whole]] = False
            numbers = np.array(list(map(self._number, side.units)), np.int32)
            found = numbers[side.tokens[np.repeat(is_whole, np.diff(side.lines))]]
            tokens[expand(starts[is_whole], sizes[is_whole])[1]] = found


def _decide(offered: list[bytes], stage: Stage, mode: Mode) -> list[Side]:
    """Some lines after the pair's rules, and after the stage."""
    _, *streams = stage.run(offered, PairRunner(mode, Workers(1), tolerant=True).apply_rules)
    return list(map(side_of, streams))
