"""Progress on stderr: bars on a terminal, and a line per phase in a log."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


class Progress:
    """Reports how far long work has come. It prints nothing unless `shown`."""

    def __init__(self, shown: bool = False) -> None:
        self._shown = shown

    def say(self, phase: str) -> None:
        if self._shown:
            print(phase, file=sys.stderr, flush=True)

    def track(self, items: Iterable[Item], total: int, unit: str) -> Iterator[Item]:
        """Passes the items through, and draws a bar if stderr is a terminal."""
        hidden = not (self._shown and sys.stderr.isatty())
        yield from tqdm(items, total=total, unit=unit, leave=False, disable=hidden)
