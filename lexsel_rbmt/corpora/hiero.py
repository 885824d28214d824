"""Hiero grammars in the text format of Joshua and cdec."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lexsel_rbmt.corpora.pharaoh import first_stray, parse_links
from lexsel_rbmt.corpora.text_file import read_lines
from lexsel_rbmt.corpora.titles import split_title
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

SEPARATOR = "|||"
_NONTERMINAL = re.compile(r"\[[^][\s]+\]")
_INDEX = re.compile(r"[\[,](\d{1,4})\]$")
# A title has no fields, and a header row has no symbols or values.
_TITLE = re.compile(r"[^[|]*|[^[\d|]*(\|\|\|[^[\d|]*){3,}")
# A side of a rule, with None for each nonterminal.
Pattern = tuple[str | None, ...]


class Sides(NamedTuple):
    """What makes a rule the same rule."""

    source: Pattern
    target: Pattern
    # For each of the target's nonterminals, which of the source's it is, from 0.
    order: tuple[int, ...] = ()


class HieroRule(NamedTuple):
    fields: list[str]
    sides: Sides
    # Between positions of the two sides, nonterminals counted.
    links: list[tuple[int, int]]

    @property
    def source(self) -> Pattern:
        return self.sides.source

    @property
    def target(self) -> Pattern:
        return self.sides.target

    def written(self, features: Mapping[str, float]) -> str:
        """The line as it was, with features added: by name, unless its own have no names."""
        own = self.fields[3]
        bare = own.strip() and "=" not in own
        for name in features:
            # A decoder would add an earlier run's value to ours.
            if f"{name}=" in own:
                own = re.sub(rf"(^|(?<!\s)\s+){re.escape(name)}=\S*", "", own)
        added = [f"{'' if bare else f'{name}='}{value + 0:.6g}" for name, value in features.items()]
        field = " ".join([own.rstrip(), *added]) + own[len(own.rstrip()) :][:1]
        return SEPARATOR.join([*self.fields[:3], field, *self.fields[4:]])


def read_rules(path: StrPath, encoding: str | None = None) -> Iterator[HieroRule | str]:
    """Each rule. Empty lines, comments and a title come as they are."""
    title, lines = split_title(path, read_lines(path, encoding), _is_rule)
    yield from title
    for number, line in lines:
        if not line.strip() or line.startswith("#"):
            yield line
            continue
        try:
            yield _parse(line)
        except ValueError as error:
            raise InputError(
                f"{path}, line {number}: {error}. A rule is written "
                "`[X] ||| source ||| target ||| features ||| 0-0 1-1`."
            ) from None


def _is_rule(line: str) -> bool:
    """Damaged rules too, which must not pass for a title or a header row."""
    return not line.startswith("#") and not _TITLE.fullmatch(line)


def _parse(line: str) -> HieroRule:
    fields = line.split(SEPARATOR)
    if len(fields) < 4 or not _NONTERMINAL.fullmatch(fields[0].strip()):
        raise ValueError("this is no rule")
    source, target = (
        tuple(None if _NONTERMINAL.fullmatch(word) else word for word in field.split())
        for field in fields[1:3]
    )
    if not source:
        raise ValueError("the source side is empty")
    ours, theirs = _indices(fields[1]), _indices(fields[2])
    if sorted(ours) != sorted(theirs) or len(set(ours)) < len(ours):
        raise ValueError("the sides' nonterminals do not match one to one")
    if len(fields) < 5 and any(source) and any(target):
        raise ValueError("the rule has no word alignment")
    links = parse_links(fields[4]) if len(fields) > 4 else []
    if stray := first_stray(links, len(source), len(target)):
        raise ValueError(f"the link {stray} is past the end of the rule")
    places = {index: place for place, index in enumerate(ours)}
    return HieroRule(fields, Sides(source, target, tuple(places[index] for index in theirs)), links)


def _indices(side: str) -> list[int]:
    """Of `[X,1]` and `[1]`. A plain `[X]` is numbered by its place."""
    found = [_INDEX.search(word) for word in side.split() if _NONTERMINAL.fullmatch(word)]
    return [int(index[1]) if index else place for place, index in enumerate(found, 1)]
