"""Where each line of an analysed corpus came from, for messages."""

import os
import warnings
from array import array
from bisect import bisect_right
from collections.abc import Sequence

from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.readers.corpora.folders import open_all
from lexsel_rbmt.readers.corpora.formats import LINES


class LinePlaces:
    """A record of which rows were skipped, from which a line's file and number can be found."""

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._kept = 0
        # For each row that was skipped, how many were kept before it.
        self._skips = array("q")
        # Rows are read from one group of files after another: its first row, and each side's.
        self._groups: list[tuple[int, Sequence[Sequence[StrPath]], Sequence[StrPath]]] = []

    def begin(self, sides: Sequence[Sequence[StrPath]], both: Sequence[StrPath] = ()) -> None:
        self._groups.append((self._kept + len(self._skips), sides, both))

    def note(self, kept: bool) -> None:
        if kept:
            self._kept += 1
        else:
            self._skips.append(self._kept)

    def place(self, line: int, side: int) -> str:
        """The files are read again for this, so that reading need not track every line."""
        row = line + bisect_right(self._skips, line)
        first, sides, both = [group for group in self._groups if group[0] <= row][-1]
        row = left = row - first
        if all(os.path.isfile(path) or os.path.isdir(path) for path in sides[side]):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                for file, kind in open_all(sides[side], self._encoding):
                    size = sum(1 for _ in file) if kind == LINES else 0
                    if left < size:
                        return f"{file.path}, line {left + 1}"
                    left -= size
        return f"{' + '.join(map(str, [*sides[side], *both][:3]))}, sentence {row + 1}"
