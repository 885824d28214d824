"""Runs the parts of a pair over many lines, so that training can ask what the pair would write."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import chain

from lexsel_rbmt.analysis.analysers import PairAnalyser
from lexsel_rbmt.analysis.shards import SHARD_LINES, fingerprint
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Command, Mode
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.jobs.cache import Cache, digest
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.scanner import NUL

# The generator's mark for a word that it cannot make.
FAILURE = "#"
_MARKS = re.compile(r"[*@#]")
# A line that crashes a program is found by halving, in about 25 runs. More mean a broken pair.
MAX_RUNS = 100


def unmarked(text: str) -> str:
    return _MARKS.sub("", text)


def stream_of(units: Sequence[bytes]) -> bytes:
    return b" ".join(units) + pipeline.LINE_END


class PairRunner:
    def __init__(self, mode: Mode, workers: Workers, work: Cache | None = None) -> None:
        self.mode, self._workers, self._work = mode, workers, work or Cache(None)
        self._rules = mode.rules()
        self._fingerprint = cache(lambda commands: fingerprint(PairAnalyser(commands)))
        self._finished: dict[bytes, str] | None = None

    def remember(self) -> None:
        """From now on, keep each translation: a small corpus is gone through twice."""
        self._finished = {}

    @property
    def has_rules(self) -> bool:
        return bool(self._rules)

    def check(self) -> None:
        """Raises ApertiumError unless the programs after the look-up run."""
        pipeline.analyse([*self._rules, *self.mode.after_slot()], [pipeline.LINE_END])

    def streams(self, lines: Sequence[str]) -> list[bytes]:
        """Plain lines as they reach the slot."""
        return self._through(self.mode.up_to_slot(), list(map(pipeline.deformat, lines)))

    def apply_rules(self, streams: Sequence[bytes]) -> list[bytes]:
        return self._through(self._rules, streams) if self._rules else list(streams)

    def stock(self, lines: Sequence[str]) -> list[str]:
        """Plain lines as the pair translates them without lexsel, with marks."""
        return self.finish(self.apply_rules(self.streams(lines)))

    def finish(self, streams: Sequence[bytes]) -> list[str]:
        """Each stream's translation, with marks. One that crashes a program is just a mark."""
        known = {} if self._finished is None else self._finished
        new = [stream for stream in dict.fromkeys(streams) if stream not in known]
        texts = map(pipeline.reformat, self._through(self.mode.after_slot(marks=True), new))
        known.update(zip(new, texts, strict=True))
        return list(map(known.__getitem__, streams))

    def _through(self, commands: Sequence[Command], lines: Sequence[bytes]) -> list[bytes]:
        programs = self._fingerprint(tuple(map(tuple, commands))).encode()
        shards = [NUL.join(lines[n : n + SHARD_LINES]) for n in range(0, len(lines), SHARD_LINES)]
        names = [f"{digest([programs, shard])}.run" for shard in shards]
        results = list(map(self._work.read, names))
        waiting = [number for number, result in enumerate(results) if result is None]
        fresh = self._workers.map(_run, ((commands, shards[n]) for n in waiting), threads=True)
        for number, result in zip(waiting, fresh, strict=True):
            self._work.write(names[number], result)
            results[number] = result
        return list(chain.from_iterable((result or b"").split(NUL) for result in results))


def _run(commands: Sequence[Command], shard: bytes) -> bytes:
    done: list[bytes] = []
    pending, runs = [shard.split(NUL)], 0
    while pending:
        lines, runs = pending.pop(), runs + 1
        try:
            done += pipeline.analyse(commands, lines)
        except ApertiumError:
            if runs > MAX_RUNS:
                raise
            if len(lines) == 1:
                done.append(FAILURE.encode())
            else:
                pending += [lines[len(lines) // 2 :], lines[: len(lines) // 2]]
    return NUL.join(done)
