"""Raw text to analysed text, through the pair's own programs, a shard at a time."""

import hashlib
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.files import StrPath, make_folder, write_atomically
from lexsel_rbmt.stream.scanner import BREAK, NUL, scan
from lexsel_rbmt.training.analysers import TOKEN_MARK, Analyser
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
    # Where the text was given in tokens: for each unit, how many token marks lie before it.
    marks: Array | None = None


class SideBuilder:
    def __init__(self) -> None:
        self._marks: list[Array] = []
        self._numbers = defaultdict(count().__next__, {NUL: -1, BREAK: -2})
        self._tokens = [np.zeros(0, np.int32)]
        self._lines = [np.zeros(1, np.int64)]
        self._length = 0

    def add(self, units: Sequence[bytes], blanks: Sequence[bytes] | None = None) -> None:
        """Add whole lines, each ended by a NUL. `blanks` are needed only for their token marks."""
        numbers = np.fromiter(map(self._numbers.__getitem__, units), np.int32, len(units))
        self._lines.append(self._length + np.cumsum(numbers >= 0)[numbers == -1])
        self._tokens.append(numbers[numbers >= 0])
        self._length += len(self._tokens[-1])
        if blanks is not None:
            seen = np.cumsum([blank.count(TOKEN_MARK) for blank in blanks], dtype=np.int32)
            seen -= np.maximum.accumulate(np.where(numbers == -1, seen, 0))
            self._marks.append(seen[numbers >= 0])

    def build(self) -> Side:
        units = list(self._numbers)[2:]
        marks = np.concatenate(self._marks) if self._marks else None
        return Side(units, np.concatenate(self._tokens), np.concatenate(self._lines), marks)


def side_of(lines: Iterable[bytes], marked: bool = False) -> Side:
    """Analysed lines as a Side."""
    builder, tokens = SideBuilder(), scan(b"".join(line + NUL for line in lines))
    builder.add(tokens.units, tokens.blanks if marked else None)
    return builder.build()


class Cache:
    """Results of slow work, kept in a folder under a hash of what they were made from."""

    def __init__(self, folder: StrPath | None) -> None:
        self._folder = folder
        if folder is not None:
            make_folder(folder)

    def get(self, kind: str, inputs: Iterable[bytes], compute: Callable[[], bytes]) -> bytes:
        if self._folder is None:
            return compute()
        digest = hashlib.sha256()
        for piece in inputs:
            digest.update(piece)
        path = Path(self._folder, f"{digest.hexdigest()[:32]}.{kind}")
        try:
            return zlib.decompress(path.read_bytes())
        except (OSError, zlib.error):
            result = compute()
            write_atomically(path, [zlib.compress(result, 1)])
            return result


class Shards:
    """Rows of raw text, a column for each analyser, packed into files until they are analysed."""

    def __init__(self, folder: Path, cache: Cache) -> None:
        self._cache = cache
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
                    path.write_bytes(zlib.compress(NUL.join(map(analyser.prepare, lines)), 1))
                self._tasks.append((analyser, path, len(lines)))
        return total

    def analyse(self, workers: Workers) -> tuple[Side, Side]:
        analysers = [analyser for analyser, _, _ in self._tasks if analyser]
        marked = any(analyser.marked for analyser in analysers)
        in_python = len(analysers) > 4 and any(analyser.in_python for analyser in analysers)
        parallel = Parallel(
            workers.jobs,
            prefer="processes" if in_python else "threads",
            return_as="generator",
            batch_size=1,
        )
        outputs = parallel(delayed(_analysed)(*task, self._cache) for task in self._tasks)
        source, target = SideBuilder(), SideBuilder()
        for index, output in enumerate(workers.progress.track(outputs, len(self._tasks), "shard")):
            tokens = scan(output)
            (target if index % 2 else source).add(tokens.units, tokens.blanks if marked else None)
        return source.build(), target.build()


def _analysed(analyser: Analyser | None, shard: Path, lines: int, cache: Cache) -> bytes:
    """The shard's analysed lines, each ended by a NUL."""
    if analyser is None:
        return NUL * lines
    text = zlib.decompress(shard.read_bytes())
    return cache.get(
        "analysed",
        chain(analyser.identity(), [text]),
        lambda: NUL.join([*analyser.run(text.split(NUL)), b""]),
    )
