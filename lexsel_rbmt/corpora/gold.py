"""Gold sets: an ambiguous stream, and a copy of it in which candidates have been removed."""

import re
from collections.abc import Iterator
from functools import cache

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.stream.scanner import Tokens, scan
from lexsel_rbmt.stream.units import split_unit

_UNIT_START = re.compile(rb"\^(?!\$)")
_TAGGED_UNIT = re.compile(r"(?<!\\)\^(\*[^$^]+|[^$^<]*<[^$^]*>[^$^]*)\$")


def looks_like_stream(line: str) -> bool:
    return bool(_TAGGED_UNIT.search(line))


class StreamFile:
    """A stream in memory, with a name for messages."""

    def __init__(self, name: StrPath, data: bytes) -> None:
        self.name = name
        self.data = data
        self.tokens: Tokens = scan(data)

    @classmethod
    def read(cls, path: StrPath, encoding: str | None = None) -> "StreamFile":
        stream = cls(path, "".join(f"{line}\n" for line in read_lines(path, encoding)).encode())
        if not stream.words():
            raise InputError(
                f"{path}: no units such as ^word<n>/translation<n>$. "
                "Give a stream as `lt-proc -b` writes it."
            )
        return stream

    def words(self) -> list[int]:
        """Which tokens are units. Empty ones are left out, as lrx-proc drops them."""
        return [index for index, unit in enumerate(self.tokens.units) if _UNIT_START.match(unit)]

    def place(self, index: int) -> str:
        before = self.tokens.blanks[: index + 1] + self.tokens.units[:index]
        line = 1 + sum(piece.count(b"\n") for piece in before)
        return f"{self.name}, line {line}"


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
