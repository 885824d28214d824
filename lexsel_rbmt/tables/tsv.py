"""Tab-separated tables, as scripts and spreadsheets write them."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

MAX_CELL_LINES = 20
_QUOTED = re.compile(r'"([^"]*(?:""[^"]*)*)"')
# A quoted cell, which may hold tabs and line breaks.
_SPREAD = re.compile(r'(?<![^\t])"[^"]*(?:""[^"]*)*"(?![^\t])')
_OPEN_CELL = re.compile(r'(?<![^\t])"[^"\t]*(?:""[^"\t]*)*\Z')


def cells(line: str) -> list[str]:
    """A cell is quoted only if it is so from end to end: running text is full of stray quotes."""
    stripped = (cell.strip() for cell in line.split("\t"))
    return [m[1].replace('""', '"') if (m := _QUOTED.fullmatch(c)) else c for c in stripped]


def records(lines: Iterable[str], first: int = 1) -> Iterator[tuple[int, str]]:
    """Each row with its first line's number. Tabs and line breaks in quoted cells become spaces.

    Stray quotes can look like such a cell, so it is one only if that gives the row as many
    columns as the row before, and the lines as they stand do not all have that many.
    """
    numbered = enumerate(lines, first)
    ahead: deque[tuple[int, str]] = deque()
    tabs = 0
    while entry := ahead.popleft() if ahead else next(numbered, None):
        number, row = entry
        if '"' in row and (row.count("\t") != tabs or _OPEN_CELL.search(row)):
            ahead.extend(islice(numbered, MAX_CELL_LINES - 1 - len(ahead)))
            row, used = _whole_row(row, [line for _, line in ahead], tabs)
            for _ in range(used):
                ahead.popleft()
        tabs = row.count("\t") or tabs
        yield number, row


def _whole_row(first: str, following: list[str], tabs: int) -> tuple[str, int]:
    """The row that `first` begins, and how many more lines it takes."""
    for used in range(len(following) + 1):
        lines = [first, *following[:used]]
        row = _SPREAD.sub(lambda cell: " ".join(cell[0].split()), "\n".join(lines))
        if "\n" in row or _OPEN_CELL.search(row):
            continue
        counts = {line.count("\t") for line in lines if line}
        # The first row has no other to go by, so it only has to lose no tab.
        wanted = tabs or sum(line.count("\t") for line in lines)
        if 0 < wanted == row.count("\t") and counts != {tabs}:
            return row, used
    return first, 0
