"""Raw text to analysed text, a shard at a time, by way of the work folder."""

import json
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import IO, NamedTuple

from lexsel_rbmt.apertium.pipeline import SHARD_LINES
from lexsel_rbmt.errors import ApertiumError, LexselError
from lexsel_rbmt.examples.analysis.analysers import Analyser
from lexsel_rbmt.examples.analysis.side import Side, SideBuilder, side_of
from lexsel_rbmt.jobs.cache import Cache, digest
from lexsel_rbmt.jobs.workers import Workers

# With fewer shards than this, starting interpreters takes longer than the work.
MIN_SHARDS_FOR_PROCESSES = 5


def fingerprint(analyser: Analyser) -> str:
    return digest([f"{analyser.marked}\0".encode(), *analyser.identity()])


def entry_name(fingerprint: str, text: bytes) -> str:
    """Return a shard's name in the work folder. `text` is its lines in JSON."""
    return f"{digest([fingerprint.encode(), text])}.shard"


class _Shard(NamedTuple):
    analyser: Analyser | None
    lines: int
    name: str = ""
    # Its size and place in the spool, unless it has been analysed before.
    spooled: tuple[int, int] | None = None


class Shards:
    """Rows of raw text, a column for each side, that wait in a file until they are analysed."""

    def __init__(self, spool: IO[bytes], work: Cache) -> None:
        self._spool = spool
        self._work = work
        self._shards: list[_Shard] = []
        self._fingerprint = cache(fingerprint)

    def add(self, rows: Iterable[Sequence[str]], analysers: Sequence[Analyser | None]) -> int:
        """Returns how many rows there were. A side without an analyser gets empty lines."""
        remaining, total = iter(rows), 0
        while shard := list(islice(remaining, SHARD_LINES)):
            total += len(shard)
            for analyser, lines in zip(analysers, zip(*shard, strict=True), strict=True):
                self._shards.append(
                    self._shard(analyser, lines) if analyser else _Shard(None, len(lines))
                )
        return total

    def analyse(self, workers: Workers, marked: bool) -> tuple[Side, Side]:
        builders = SideBuilder(), SideBuilder()
        sides = workers.progress.track(self._sides(workers), len(self._shards), "shard")
        for index, side in enumerate(sides):
            builders[index % 2].add(side)
        return builders[0].build(marked), builders[1].build(marked)

    def _shard(self, analyser: Analyser, lines: Sequence[str]) -> _Shard:
        text = json.dumps(lines).encode()
        name = entry_name(self._fingerprint(analyser), text)
        if self._work.read(name) is not None:
            return _Shard(analyser, len(lines), name)
        start = self._spool.tell()
        return _Shard(
            analyser, len(lines), name, (self._spool.write(zlib.compress(text, 1)), start)
        )

    def _sides(self, workers: Workers) -> Iterator[Side]:
        self._spool.flush()
        waiting = [(s.analyser, s.spooled) for s in self._shards if s.analyser and s.spooled]
        if done := sum(bool(s.analyser) for s in self._shards) - len(waiting):
            workers.progress.say(f"{done:,} of {done + len(waiting):,} shards are analysed already")
        tasks = (
            (analyser, self._fingerprint(analyser), os.pread(self._spool.fileno(), *place))
            for analyser, place in waiting
        )
        in_python = any(analyser.in_python for analyser, _ in waiting)
        threads = len(waiting) < MIN_SHARDS_FOR_PROCESSES or not in_python
        fresh = workers.map(_analysed, tasks, threads)
        for analyser, lines, name, spooled in self._shards:
            if analyser is None:
                yield side_of([b""] * lines)
            elif spooled:
                self._work.write(name, data := next(fresh))
                yield Side.unpacked(data)
            elif kept := self._work.read(name):
                yield Side.unpacked(kept)
            else:
                raise LexselError(f"{name} left the work folder while it was in use. Train again.")


def _analysed(analyser: Analyser, expected: str, text: bytes) -> bytes:
    if fingerprint(analyser) != expected:
        raise ApertiumError(
            "the pair's files changed during training, or differ on a worker. "
            "Train again, with the same build of the pair at the same path everywhere."
        )
    return side_of(analyser(json.loads(zlib.decompress(text))), analyser.marked).packed()
