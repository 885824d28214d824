"""Titles and header rows, which people put above any kind of file."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from lexsel_rbmt.errors import warn
from lexsel_rbmt.files.text_file import HEAD_LINES
from lexsel_rbmt.language_codes import is_major_language
from lexsel_rbmt.readers.tables.headings import Heading

# The longest title. A header row counts, and empty lines and comments do not.
MAX_TITLE_LINES = 3
_SENTENCE_END = re.compile(r"""[.!?…;:,。]["'”’»)\s]*$""")


def split_title(
    path: object,
    lines: Iterable[str],
    is_record: Callable[[str], object],
    most: int = MAX_TITLE_LINES,
) -> tuple[list[str], Iterator[tuple[int, str]]]:
    """Return the title, with a warning, and the other lines with their numbers.

    The title is what lies above the first record. If that is over `most` lines, there is no
    title, and the reader can refuse the first line.
    """
    lines, top = iter(lines), list[str]()
    size = worded = 0
    for line in islice(lines, HEAD_LINES):
        top.append(line)
        if is_record(line):
            size = len(top) - 1 if any(map(str.strip, top[:-1])) else 0
            break
        worded += any(map(str.isalnum, line)) and not line.lstrip().startswith("#")
        if worded > most:
            break
    if size and worded:
        warn_of_title(path, size)
    return top[:size], enumerate(chain(top[size:], lines), size + 1)


def _is_column_name(text: str) -> bool:
    """Whether it is a column's name: a language, or a word such as "source"."""
    heading = Heading(text.strip().strip('"'))
    is_word = heading.language and not is_major_language(heading.language)
    return (heading.heads_text and not is_word) or heading.name in (
        "doc",
        "document",
        "doc id",
        "document id",
    )


def may_be_title(line: str) -> bool:
    return 0 < len(line.strip()) < 200 and not _SENTENCE_END.search(line)


def title_of_text(top: Sequence[str]) -> int:
    """How many of the first lines of running text are plainly no part of it.

    Any line may be a sentence. So a title must end in a column's name, or else be one line that
    is a comment or stands apart as no other does.
    """
    filled = [number for number, line in enumerate(top) if line.strip()]
    for place, number in enumerate(filled[:-1][:MAX_TITLE_LINES]):
        if not may_be_title(top[number]):
            break
        # In a list of words, one that could be a heading is most likely just a word.
        if _is_column_name(top[number]) and (len(top[number].strip()) > 3 or _has_sentences(top)):
            return filled[place + 1]
    if len(filled) > MAX_TITLE_LINES and may_be_title(top[filled[0]]):
        stands_apart = filled[0] + 1 < filled[1] == filled[-1] - len(filled) + 2
        if stands_apart or (top[filled[0]][:2] == "# " != top[filled[1]][:2]):
            return filled[1]
    return 0


def warn_of_title(path: object, size: int) -> None:
    warn(f"{path}: what comes before line {size + 1} is taken for a title.")


def _has_sentences(top: Sequence[str]) -> bool:
    return sum(" " in line.strip() for line in top) > sum(bool(line) for line in top) / 2
