"""Word alignments in Pharaoh format: `0-0 1-2` on a line for each sentence pair."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

_LINK = re.compile(r"(\d{1,9})-(\d{1,9})")


class Links(NamedTuple):
    path: StrPath
    line: int
    pairs: list[tuple[int, int]]

    def within(self, source_length: int, target_length: int) -> list[tuple[int, int]]:
        """The links, once they are known to fit sentences of so many tokens."""
        for source, target in self.pairs:
            if source >= source_length or target >= target_length:
                raise InputError(
                    f"{self.path}, line {self.line}: the link {source}-{target} is past the end of "
                    f"its sentences, which have {source_length} and {target_length} tokens. Links "
                    "count space-separated tokens from 0, with the source first."
                )
        return self.pairs


def read_links(paths: Iterable[StrPath], encoding: str | None = None) -> Iterator[Links]:
    for path in paths:
        for number, line in enumerate(read_lines(path, encoding), 1):
            pairs = []
            for field in line.split():
                if not (match := _LINK.fullmatch(field)):
                    raise InputError(
                        f"{path}, line {number}: {field[:30]!r} is not a link. "
                        "Give Pharaoh format, as in `0-0 1-2`."
                    )
                pairs.append((int(match[1]), int(match[2])))
            yield Links(path, number, pairs)


def with_links(
    pairs: Iterable[tuple[str, str]], paths: Iterable[StrPath], encoding: str | None = None
) -> Iterator[tuple[str, str, list[tuple[int, int]]]]:
    """Each sentence pair with its checked links."""
    lines = read_links(paths := list(paths), encoding)
    remedy = "There must be a line of links, empty or not, for each sentence pair."
    for number, (source, target) in enumerate(pairs, 1):
        links = next(lines, None)
        if links is None and source.strip() and target.strip():
            raise InputError(f"{paths[-1]}: the links end before pair {number:,}. {remedy}")
        yield (
            source,
            target,
            links.within(len(source.split()), len(target.split())) if links else [],
        )
    for links in lines:
        if links.pairs:
            raise InputError(f"{links.path}, line {links.line}: the corpus has ended. {remedy}")
