"""The source text as the stage gets it and as it leaves it, which phrases must improve on."""

from collections import defaultdict
from functools import cache
from itertools import count

import numpy as np

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import Array, Indices, Mask, evenly, expand
from lexsel_rbmt.edits.trials.runner import Trial
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Edit
from lexsel_rbmt.stage.matching.rewriting import rewritten
from lexsel_rbmt.stream.units import ParsedUnit, keep_candidate, parse_unit, split_word

# This many lines go to a worker at once.
LINES_AT_ONCE = 20_000
# A part of speech is dropped in this many places, to see whether the pair's programs survive that.
# Only some of their rules crash, so a few trials would miss it.
CRASH_TESTS = 500


class DecidedText:
    """Some lines of a text, token for token. The tokens of the other lines are empty units."""

    def __init__(
        self, source: Side, lines: Mask, stage: Stage, mode: Mode, workers: Workers
    ) -> None:
        self.source, self.lines, self._runner = source, lines.copy(), PairRunner(mode, workers)
        self._survives: dict[tuple[str, ...], bool] = {}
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

    def trial(self, edit: Edit, positions: list[int]) -> Trial:
        """What the edit would change at these positions of one line."""
        return self._trial(positions[0], self._changes(edit, positions))

    def apply(self, edit: Edit, occurrences: Array) -> None:
        """Let the edit decide at these rows of positions."""
        for positions in occurrences.tolist():
            for position, unit in self._changes(edit, positions).items():
                self.tokens[position] = self._number(unit)

    def survives_dropping(self, word: str) -> bool:
        """Whether the pair survives the empty translation of any word with this part of speech.

        A chunk then has a word too few, and some pairs' postchunk rules crash on that.
        """
        if (tags := split_word(word).tags) not in self._survives:
            is_alike = np.array([unit.readings[0].tags[:1] == tags for unit in self.parsed])
            is_used = np.repeat(self.lines, np.diff(self.source.lines))
            streams = []
            for position in evenly(np.flatnonzero(is_alike[self.tokens] & is_used), CRASH_TESTS):
                dropped = keep_candidate([self._parsed(int(self.tokens[position])).texts[0], ""], 0)
                streams.append(self._trial(position, {int(position): dropped}).streams()[1])
            self._survives[tags] = self._runner.survives(streams)
        return self._survives[tags]

    def _changes(self, edit: Edit, positions: list[int]) -> dict[int, bytes]:
        new = rewritten(edit, [self._parsed(int(self._ruled[n])) for n in positions]) or ()
        return {
            position: unit
            for position, unit in zip(positions, new, strict=False)
            if unit and unit != self._units[self.tokens[position]]
        }

    def _trial(self, position: int, changes: dict[int, bytes]) -> Trial:
        line = int(self.source.lines.searchsorted(position, "right")) - 1
        start, end = self.source.lines[line : line + 2].tolist()
        units = [self._units[number] for number in self.tokens[start:end].tolist()]
        return Trial(line, units, {place - start: unit for place, unit in changes.items()})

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
