"""Hiero grammars in the text format of Joshua and cdec."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

SEPARATOR = "|||"
_NONTERMINAL = re.compile(r"\[[^][\s]+\]")
_LINK = re.compile(r"(\d{1,4})-(\d{1,4})")
# A side of a rule, with None for each nonterminal.
Pattern = tuple[str | None, ...]


class Rule(NamedTuple):
    fields: list[str]
    source: Pattern
    target: Pattern
    # Between positions of the two sides, nonterminals counted.
    links: list[tuple[int, int]]

    def written(self, features: Mapping[str, float]) -> str:
        """The line as it was, with features added: by name, unless its own have no names."""
        own = self.fields[3]
        bare = own.strip() and "=" not in own
        added = [f"{'' if bare else f'{name}='}{value + 0:.6g}" for name, value in features.items()]
        field = " ".join([own.rstrip(), *added]) + own[len(own.rstrip()) :][:1]
        return SEPARATOR.join([*self.fields[:3], field, *self.fields[4:]])


def read_rules(path: StrPath, encoding: str | None = None) -> Iterator[Rule | str]:
    """Each rule. Empty lines and comments come as they are."""
    for number, line in enumerate(read_lines(path, encoding), 1):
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


def _parse(line: str) -> Rule:
    fields = line.split(SEPARATOR)
    if len(fields) < 4 or not _NONTERMINAL.fullmatch(fields[0].strip()):
        raise ValueError("this is no rule")
    source, target = (
        tuple(None if _NONTERMINAL.fullmatch(word) else word for word in field.split())
        for field in fields[1:3]
    )
    if not source or source.count(None) != target.count(None):
        raise ValueError("the sides' nonterminals do not match")
    if len(fields) < 5 and any(source) and any(target):
        raise ValueError("the rule has no word alignment")
    links = []
    for text in fields[4].split() if len(fields) > 4 else []:
        if not (match := _LINK.fullmatch(text)):
            raise ValueError(f"{text[:20]!r} is not a link")
        links.append((int(match[1]), int(match[2])))
        if links[-1][0] >= len(source) or links[-1][1] >= len(target):
            raise ValueError(f"the link {text} is past the end of the rule")
    return Rule(fields, source, target, links)
