"""The raw pairs of a corpus, kept in a file because it may come through a pipe."""

import json
from array import array
from typing import IO


class Sentences:
    """The raw sentence pairs of a corpus, by line number."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool = spool
        self._starts = array("q")

    def add(self, pair: tuple[str, str]) -> None:
        self._starts.append(self._spool.tell())
        self._spool.write(json.dumps([" ".join(side.split()) for side in pair]).encode() + b"\n")

    def __getitem__(self, line: int) -> tuple[str, str]:
        self._spool.seek(self._starts[line])
        source, target = json.loads(self._spool.readline())
        return source, target
