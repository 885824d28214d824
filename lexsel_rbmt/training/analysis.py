"""Raw text to analysed text, through the pair's own programs, a shard at a time."""

import hashlib
import os
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.files import StrPath, write_atomically
from lexsel_rbmt.stream.scanner import BREAK, NUL, scan
from lexsel_rbmt.training.workers import Workers

# Fixed, because a tagger carries state from line to line: shards that followed the number of
# cores would give each machine a different model.
SHARD_LINES = 4000


class Side(NamedTuple):
    """One language's analysed text: its distinct units, and the text as indices into them."""

    units: list[bytes]
    tokens: Array
    # Where each line begins, and then the length of the text.
    lines: Array


class SideBuilder:
    def __init__(self) -> None:
        self._numbers = defaultdict(count().__next__, {NUL: -1, BREAK: -2})
        self._tokens = [np.zeros(0, np.int32)]
        self._lines = [np.zeros(1, np.int64)]
        self._length = 0

    def add(self, units: Sequence[bytes]) -> None:
        """Add whole lines, each ended by a NUL."""
        numbers = np.fromiter(map(self._numbers.__getitem__, units), np.int32, len(units))
        self._lines.append(self._length + np.cumsum(numbers >= 0)[numbers == -1])
        self._tokens.append(numbers[numbers >= 0])
        self._length += len(self._tokens[-1])

    def build(self) -> Side:
        units = list(self._numbers)[2:]
        return Side(units, np.concatenate(self._tokens), np.concatenate(self._lines))


class Analyser:
    """Runs one side's programs on shards, keeping the results in `work` if that is given."""

    def __init__(self, commands: Sequence[Command], work: StrPath | None = None) -> None:
        self._commands = commands
        self._work = work
        # A rebuilt dictionary must not find the old one's results.
        self._identity = hashlib.sha256()
        for word in (word for command in commands for word in command):
            is_data = work is not None and os.path.isfile(word)
            self._identity.update((Path(word).read_bytes() if is_data else word.encode()) + NUL)

    def __call__(self, shard: Path) -> bytes:
        """The analysed lines, each ended by a NUL."""
        text = zlib.decompress(shard.read_bytes())
        digest = self._identity.copy()
        digest.update(text)
        cached = Path(self._work or "", digest.hexdigest()[:32] + ".analysed")
        if self._work is not None:
            try:
                return zlib.decompress(cached.read_bytes())
            except (OSError, zlib.error):
                pass
        output = NUL.join([*analyse(self._commands, text.split(NUL)), b""])
        if self._work is not None:
            write_atomically(cached, [zlib.compress(output, 1)])
        return output


class Shards:
    """Rows of raw text, a column for each analyser, packed into files until they are analysed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._tasks: list[tuple[Analyser | None, Path, int]] = []

    def add(self, rows: Iterable[Sequence[str]], analysers: Sequence[Analyser | None]) -> int:
        """Returns how many rows there were. A side without an analyser gets empty lines."""
        remaining, total = iter(rows), 0
        while shard := list(islice(remaining, SHARD_LINES)):
            total += len(shard)
            for analyser, lines in zip(analysers, zip(*shard, strict=True), strict=True):
                path = self._folder / str(len(self._tasks))
                if analyser:
                    path.write_bytes(zlib.compress(NUL.join(map(deformat, lines)), 1))
                self._tasks.append((analyser, path, len(lines)))
        return total

    def analyse(self, workers: Workers) -> tuple[Side, Side]:
        source, target = SideBuilder(), SideBuilder()
        # Threads are enough: the work is done by other processes.
        parallel = Parallel(workers.jobs, prefer="threads", return_as="generator", batch_size=1)
        outputs = parallel(delayed(_analysed)(*task) for task in self._tasks)
        for index, output in enumerate(workers.progress.track(outputs, len(self._tasks), "shard")):
            (target if index % 2 else source).add(scan(output).units)
        return source.build(), target.build()


def _analysed(analyser: Analyser | None, shard: Path, lines: int) -> bytes:
    return analyser(shard) if analyser else NUL * lines
