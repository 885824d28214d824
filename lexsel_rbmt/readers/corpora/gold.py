"""Gold sets: an ambiguous stream, and a copy of it in which candidates have been removed."""

import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile, read_lines
from lexsel_rbmt.readers.tables.titles import split_title
from lexsel_rbmt.stream.scanner import MAX_TOKEN_BYTES, Scanner, Tokens, scan
from lexsel_rbmt.stream.units import MAX_CANDIDATES, split_unit

_UNIT_START = re.compile(rb"\^(?!\$)")
_TAGGED_UNIT = re.compile(r"(?<!\\)\^(\*[^$^]+|[^$^<]*<[^$^>]*>[^$^]*)\$")
# A line in which a unit or a superblank begins is no title.
_OPENING = re.compile(r"[\^[]")
_LINES_TO_TELL = 20


def looks_like_stream(line: str) -> bool:
    return bool(_TAGGED_UNIT.search(line))


def is_stream(file: TextFile) -> bool:
    return any(map(looks_like_stream, file.head[:_LINES_TO_TELL]))


class StreamFile:
    """A stream in memory, with a name for messages."""

    def __init__(self, name: StrPath, data: bytes, tokens: Tokens | None = None) -> None:
        self.name = name
        self.data = data
        self.tokens = tokens or scan(data)
        self._first_line = 1

    @classmethod
    def read(cls, path: StrPath, encoding: str | None = None, limits: bool = True) -> "StreamFile":
        """With `limits`, a unit that is past the stage's limits is refused at once."""
        title, lines = split_title(path, read_lines(path, encoding), _OPENING.search)
        scanner = Scanner()
        stream = cls(path, b"", Tokens())
        stream._first_line += len(title)
        checked = 0
        for _, line in lines:
            scanner.feed(f"{line}\n".encode())
            stream.tokens.extend(scanner.take())
            if limits:
                checked = stream._check_limits(scanner, checked)
        scanner.close()
        stream.tokens.extend(scanner.take())
        if limits:
            stream._check_limits(scanner, checked)
        # Empty lines at the end would change the checksum in a score's signature.
        stream.tokens.blanks[-1] = stream.tokens.blanks[-1].rstrip() + b"\n"
        stream.data = bytes(stream.tokens)
        if not stream.words():
            raise InputError(
                f"{path}: no units such as ^word<n>/translation<n>$. "
                "Give a stream as `lt-proc -b` writes it."
            )
        return stream

    def _check_limits(self, scanner: Scanner, start: int) -> int:
        """Refuse any unit from `start` on that is too large. Return where to start next time."""
        if scanner.first_overlong is not None:
            index, size = scanner.first_overlong
            line = self.lines()[index] - self.tokens.blanks[index].count(b"\n", -size)
            raise InputError(
                f"{self.name}, line {line}: a unit of over {MAX_TOKEN_BYTES:,} bytes. "
                "Close it with `$`, or remove it."
            )
        for index, unit in enumerate(self.tokens.units[start:], start):
            if len(unit) > MAX_CANDIDATES and len(split_unit(unit) or ()) > MAX_CANDIDATES + 1:
                raise InputError(
                    f"{self.place(index)}: a unit with over {MAX_CANDIDATES} candidates. "
                    "Remove the unit, or some of them."
                )
        return len(self.tokens.units)

    def words(self) -> list[int]:
        """Which tokens are units. Empty ones are left out, as lrx-proc drops them."""
        return [index for index, unit in enumerate(self.tokens.units) if _UNIT_START.match(unit)]

    def place(self, index: int) -> str:
        return f"{self.name}, line {self.lines()[index]}"

    def lines(self) -> list[int]:
        """The line on which each unit begins."""
        pieces = zip([b"", *self.tokens.units], self.tokens.blanks, strict=False)
        breaks = (unit.count(b"\n") + blank.count(b"\n") for unit, blank in pieces)
        return list(accumulate(breaks, initial=self._first_line))[1:]


def narrowed(source: StreamFile, copy: StreamFile) -> Iterator[tuple[int, list[str], list[str]]]:
    """For each ambiguous unit of `source`: its index, its candidates, and those in `copy`."""
    split = cache(lambda unit: split_unit(unit) or [""])
    ours, theirs = source.words(), copy.words()
    remedy = "Both files must hold the same units in the same order."
    for index, other in zip(ours, theirs, strict=False):
        word, *offered = split(source.tokens.units[index])
        same_word, *kept = split(copy.tokens.units[other])
        if word != same_word:
            raise InputError(
                f"{copy.place(other)}: found {same_word!r} where {source.place(index)} "
                f"has {word!r}. {remedy}"
            )
        if len(kept) > max(len(offered), 1):
            raise InputError(
                f"{copy.place(other)}: {word!r} has more candidates than in {source.name}. "
                "Give the ambiguous stream first."
            )
        if len(offered) > 1:
            yield index, offered, kept
    if len(ours) != len(theirs):
        raise InputError(
            f"{source.name} has {len(ours):,} units and {copy.name} has {len(theirs):,}. {remedy}"
        )


def is_stream_file(path: StrPath, encoding: str | None) -> bool:
    """Whether the file is a stream. A pipe cannot be looked into, so it counts as text."""
    return os.path.isfile(path) and is_stream(TextFile(path, encoding))
