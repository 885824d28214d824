"""Word alignments in Pharaoh format: `0-0 1-2` on a line for each sentence pair."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.readers.corpora.parallel import FirstPair, TitleLine
from lexsel_rbmt.readers.tables.titles import split_title

_LINK = re.compile(r"(\d{1,9})-(\d{1,9})")
# Any line that begins with a digit, so that damaged links are not taken for a title.
_RECORD = re.compile(r"\s*\d")


class LinkLine(NamedTuple):
    """The word links of one sentence pair, and where they were read."""

    path: StrPath
    line: int
    pairs: list[tuple[int, int]]
    # Whether it is one of the empty lines at the end of a file that another follows.
    is_padding: bool = False

    def within(self, source_length: int, target_length: int) -> list[tuple[int, int]]:
        """The links, once they are known to fit sentences of this many tokens."""
        if stray := first_stray(self.pairs, source_length, target_length):
            raise InputError(
                f"{self.path}, line {self.line}: the link {stray} is past the end of "
                f"its sentences, which have {source_length} and {target_length} tokens. Links "
                "count space-separated tokens from 0, with the source first."
            )
        return self.pairs


def parse_links(text: str) -> list[tuple[int, int]]:
    """Read `0-0 1-2` as pairs of positions. Anything else raises ValueError."""
    pairs = []
    for field in text.split():
        if not (match := _LINK.fullmatch(field)):
            raise ValueError(f"{field[:30]!r} is not a link")
        pairs.append((int(match[1]), int(match[2])))
    return pairs


def first_stray(pairs: Iterable[tuple[int, int]], sources: int, targets: int) -> str | None:
    """The first link that does not fit this many tokens, as it is written."""
    return next((f"{s}-{t}" for s, t in pairs if s >= sources or t >= targets), None)


def read_links(paths: Iterable[StrPath], encoding: str | None = None) -> Iterator[LinkLine]:
    for place, path in enumerate(paths := list(paths), 1):
        title, lines = split_title(path, read_lines(path, encoding), _RECORD.match)
        last = number = len(title)
        for number, line in lines:
            try:
                pairs = parse_links(line)
            except ValueError as error:
                raise InputError(
                    f"{path}, line {number}: {error}. Give Pharaoh format, as in `0-0 1-2`."
                ) from None
            if pairs:
                yield from (LinkLine(path, empty, []) for empty in range(last + 1, number))
                yield LinkLine(path, last := number, pairs)
        yield from (LinkLine(path, n + 1, [], place < len(paths)) for n in range(last, number))


def with_links(
    pairs: Iterable[tuple[str, str]], paths: Iterable[StrPath], encoding: str | None = None
) -> Iterator[tuple[str, str, list[tuple[int, int]]]]:
    """Each sentence pair with its checked links."""
    lines = read_links(paths := list(paths), encoding)
    links = next(lines, None)
    remedy = "There must be a line of links, empty or not, for each sentence pair."
    for number, pair in enumerate(pairs, 1):
        while links and links.is_padding and isinstance(pair, FirstPair | TitleLine):
            links = next(lines, None)
        source, target = pair
        if isinstance(pair, TitleLine):
            # An aligner that was given the title has written a line for it.
            sizes = len(pair.source.split()), len(pair.target.split())
            if links and not first_stray(links.pairs, *sizes):
                links = next(lines, None)
            yield source, target, []
            continue
        if links is None and source.strip() and target.strip():
            raise InputError(f"{paths[-1]}: the links end before pair {number:,}. {remedy}")
        found = links.within(len(source.split()), len(target.split())) if links else []
        yield source, target, found
        links = next(lines, None)
    while links:
        if links.pairs:
            raise InputError(f"{links.path}, line {links.line}: the corpus has ended. {remedy}")
        links = next(lines, None)
