"""Runs a pair, or parts of it, over many lines, with the stage in it or without."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import chain, islice

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.identity import command_contents
from lexsel_rbmt.apertium.modes import Command, Mode
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.pipeline import SHARD_LINES
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.jobs.cache import Cache, digest
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.notes import ENCODED_MARK, read_notes
from lexsel_rbmt.stream.scanner import NUL

# The generator's mark for a word that it cannot make.
FAILURE = "#"
_MARKS = re.compile(r"[*@#]")
# A line that crashes a program is found by halving, in about 25 runs. More mean a broken pair.
MAX_RUNS = 100
# This many translations are kept, in about 100 MB. Trials ask for the same few words again and
# again, and a small corpus is gone through twice.
REMEMBERED_LINES = 200_000


def unmarked(text: str) -> str:
    return _MARKS.sub("", text)


def gains_mark(stock: str, ours: str) -> bool:
    """Whether our translation has more words that the generator could not make."""
    return stock.count(FAILURE) < ours.count(FAILURE)


def stream_of(units: Sequence[bytes]) -> bytes:
    return b" ".join(units) + pipeline.LINE_END


class PairRunner:
    """Runs a mode's programs on the workers, a shard of lines at a time.

    If it is `tolerant`, a line that crashes a program becomes a lone FAILURE mark and raises no
    error. That suits trials of made-up candidates.
    """

    def __init__(
        self,
        mode: Mode,
        workers: Workers | None = None,
        work: Cache | None = None,
        tolerant: bool = False,
    ) -> None:
        self.mode, self._workers, self._work = mode, workers or Workers(), work or Cache(None)
        self._run = _run_tolerantly if tolerant else _run
        self._rules = mode.rules()
        self._fingerprint = cache(lambda commands: digest(command_contents(commands)))
        # With marks and without: the translation of each stream that `finish` has been given.
        self._finished: dict[bool, dict[bytes, str]] = {True: {}, False: {}}

    @property
    def has_rules(self) -> bool:
        return bool(self._rules)

    def check(self) -> None:
        """Raises ApertiumError unless the programs after the look-up run."""
        pipeline.analyse([*self._rules, *self.mode.after_slot()], [pipeline.LINE_END])

    def survives(self, streams: Sequence[bytes]) -> bool:
        """Whether the programs after the slot get through these streams."""
        try:
            pipeline.analyse(self.mode.after_slot(), streams)
        except ApertiumError:
            return False
        return True

    def streams(self, lines: Sequence[str]) -> list[bytes]:
        """Plain lines as they reach the slot."""
        return self._through(self.mode.up_to_slot(), list(map(pipeline.deformat, lines)))

    def apply_rules(self, streams: Sequence[bytes]) -> list[bytes]:
        return self._through(self._rules, streams) if self._rules else list(streams)

    def translate(
        self, offered: Sequence[bytes], *stages: Stage, marks: bool = True
    ) -> list[list[str]]:
        """Translate the streams that reach the slot: by the stock pair, then with each stage."""
        rules = cache(self.apply_rules)
        versions = [
            stage.in_whole(self.mode).run(offered, lambda own: rules(tuple(own))).after_last
            for stage in (Stage(), *stages)
        ]
        # In one run, so that a line that several stages leave alike is translated once.
        texts = iter(self.finish(list(chain.from_iterable(versions)), marks))
        return [list(islice(texts, len(offered))) for _ in versions]

    def finish(self, streams: Sequence[bytes], marks: bool = True) -> list[str]:
        """Translate streams that have been through the slot. `marks` keeps the `#`, `@` and `*`."""
        known = self._finished[marks]
        if len(known) > REMEMBERED_LINES:
            known.clear()
        new = [stream for stream in dict.fromkeys(streams) if stream not in known]
        commands, outputs = self.mode.after_slot(marks), new
        if any(ENCODED_MARK in stream for stream in new):
            steps = self.mode.steps_to_generator()
            transferred = self._through(commands[:steps], new)
            outputs = b"".join(read_notes([NUL.join(transferred)])).split(NUL)
            commands = commands[steps:] if steps is not None else []
        outputs = self._through(commands, outputs) if commands else outputs
        known.update(zip(new, map(pipeline.reformat, outputs), strict=True))
        return list(map(known.__getitem__, streams))

    def _through(self, commands: Sequence[Command], lines: Sequence[bytes]) -> list[bytes]:
        programs = self._fingerprint(tuple(map(tuple, commands))).encode()
        shards = [NUL.join(lines[n : n + SHARD_LINES]) for n in range(0, len(lines), SHARD_LINES)]
        names = [f"{digest([programs, shard])}.run" for shard in shards]
        results = list(map(self._work.read, names))
        waiting = [number for number, result in enumerate(results) if result is None]
        tasks = ((commands, shards[n]) for n in waiting)
        fresh = self._workers.map(self._run, tasks, threads=True)
        for number, result in zip(waiting, fresh, strict=True):
            self._work.write(names[number], result)
            results[number] = result
        return list(chain.from_iterable((result or b"").split(NUL) for result in results))


def _run(commands: Sequence[Command], shard: bytes) -> bytes:
    return NUL.join(pipeline.analyse(commands, shard.split(NUL)))


def _run_tolerantly(commands: Sequence[Command], shard: bytes) -> bytes:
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
