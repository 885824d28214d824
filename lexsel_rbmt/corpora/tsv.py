"""Tab-separated tables, as scripts and spreadsheets write them."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice

from lexsel_rbmt.corpora.language_codes import named_language, short_code
from lexsel_rbmt.corpora.text_file import TextFile
from lexsel_rbmt.corpora.titles import MAX_TITLE_LINES, is_heading
from lexsel_rbmt.errors import InputError

MAX_CELL_LINES = 20
_QUOTED = re.compile(r'"([^"]*(?:""[^"]*)*)"')
# A quoted cell, which may hold tabs and line breaks.
_SPREAD = re.compile(r'(?<![^\t])"[^"]*(?:""[^"]*)*"(?![^\t])')
_OPEN_CELL = re.compile(r'(?<![^\t])"[^"\t]*(?:""[^"\t]*)*\Z')
# In a table, any short word may be a language's code.
_CODE = re.compile(r"([a-z]{2,3}|[A-Z]{2,3})([_-]\w+)?")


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


def read_tsv(file: TextFile, languages: tuple[str, str] | None) -> Iterator[tuple[str, str]]:
    """The two columns that a header names by language, or else the first two with text."""
    head = {number: cells(row) for number, row in records(file.top)}
    numbers = [number for number, row in head.items() if sum(map(bool, row)) > 1]
    rows = [head[number] for number in numbers]
    texts = Counter(n for row in rows for n, cell in enumerate(row) if any(map(str.isalpha, cell)))
    columns = sorted(n for n, count in texts.items() if count > len(rows) / 2)[:2]
    if len(columns) < 2 or len(rows) < sum(map(any, head.values())) / 2:
        raise InputError(
            f"{file.path}: neither TMX nor two columns of text with a tab between. Save a table "
            "with tabs, or give line-parallel files with --source and --target."
        )
    names = [cell for n, cell in enumerate(rows[0]) if n in columns]
    has_header = sum(bool(is_heading(name) or _CODE.fullmatch(name)) for name in names) == 2
    # What comes before the first row is a title.
    start = numbers[0] + has_header
    wanted = [short_code(code) for code in languages or ()]
    # A title may fill two cells, such as a name and a date.
    for number in numbers[: MAX_TITLE_LINES + 1]:
        named = [named_language(cell) or short_code(cell) for cell in head[number]]
        if len(set(wanted)) == 2 and set(wanted) <= set(named):
            start, columns = number + 1, [named.index(code) for code in wanted]
            break
        if sum(is_heading(cell) for n, cell in enumerate(head[number]) if n in columns) == 2:
            start = number + 1
    for row in (cells(line) for number, line in records(file) if number >= start):
        source, target = (row[column] if column < len(row) else "" for column in columns)
        yield source, target
