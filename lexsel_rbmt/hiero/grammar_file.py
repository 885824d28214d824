"""Hiero grammars in the text format of Joshua and cdec. Each line is kept byte for byte."""

import re
import unicodedata
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from lexsel_rbmt.corpora.pharaoh import first_stray, parse_links
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.tables.titles import split_title

SEPARATOR = "|||"
_SPACED_SEPARATOR = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
_TOKEN = re.compile(r"[^ \t]+")
_BRACKETED = re.compile(r"\[[^][\s]+\]")
_INDEXED = re.compile(r"\[[^][\s]+,\d{1,4}\]")
_INDEX = re.compile(r"[\[,](\d{1,4})\]$")
_FEATURE = re.compile(r"[^ \t;]+")
# A title has no fields, and a header row has no symbols or values.
_TITLE = re.compile(r"[^[|]*|[^[\d|]*(\|\|\|[^[\d|]*){3,}")
# A side of a rule, with None for each nonterminal.
Pattern = tuple[str | None, ...]


class Sides(NamedTuple):
    """The two sides of a rule. Rules with equal sides are the same rule."""

    source: Pattern
    target: Pattern
    # For each of the target's nonterminals, which of the source's it is, from 0.
    order: tuple[int, ...] = ()


class HieroRule(NamedTuple):
    """A line of a grammar: its fields as they were written, and what they mean."""

    fields: list[str]
    sides: Sides
    # Between positions of the two sides, nonterminals counted. A grammar may have none.
    links: list[tuple[int, int]]

    @property
    def source(self) -> Pattern:
        return self.sides.source

    @property
    def target(self) -> Pattern:
        return self.sides.target

    @property
    def unnamed(self) -> int | None:
        """How many features it has, if none has a name."""
        return None if "=" in self.fields[3] else len(_FEATURE.findall(self.fields[3]))

    def written(self, features: Mapping[str, float], width: int | None = None) -> str:
        """The line as it was, with features added by name; or without, after `width` others."""
        own = self.fields[3]
        for name in features:
            # A decoder would add an earlier run's value to ours.
            earlier = rf"{re.escape(name)}=[^ \t;]*"
            own = re.sub(rf"(?<![^ \t;]){earlier};", "", own)
            own = re.sub(rf"(?:^|[ \t;]){earlier}", "", own)
        values = [f"{value + 0:.6g}" for value in features.values()]
        if width is None or self.unnamed is None:
            added = [f"{name}={value}" for name, value in zip(features, values, strict=True)]
        else:
            added = ["0"] * (width - self.unnamed) + values
        kept = own.rstrip(" \t")
        field = " ".join([kept, *added]) + own[len(kept) :]
        return SEPARATOR.join([*self.fields[:3], field, *self.fields[4:]])


def tokens_of(text: str) -> list[str]:
    """Split at ASCII spaces alone, as decoders do. Accents are composed, for comparing."""
    return _TOKEN.findall(unicodedata.normalize("NFC", text))


def read_rules(file: VerbatimFile) -> Iterator[HieroRule | str]:
    """For each line, its rule. Empty lines, comments and a title come as they are."""
    title, lines = split_title(file.path, file.lines, _is_rule)
    yield from title
    labels = {"[X]", *(line.partition(SEPARATOR)[0].strip() for line in file.lines)}
    for number, line in lines:
        if not line.strip() or line.startswith("#"):
            yield line
            continue
        try:
            yield _parse(line, labels, file)
        except ValueError as error:
            raise InputError(
                f"{file.path}, line {number}: {error}. A rule is written "
                "`[X] ||| source ||| target ||| features`, and perhaps `||| 0-0 1-1`."
            ) from None


def _is_rule(line: str) -> bool:
    """Whether the line is meant as a rule. A damaged one must not pass for a title."""
    return not line.startswith("#") and not _TITLE.fullmatch(line)


def _parse(line: str, labels: Container[str], file: VerbatimFile) -> HieroRule:
    fields = _SPACED_SEPARATOR.split(line)
    fields = fields if len(fields) >= 4 else line.split(SEPARATOR)
    if len(fields) < 4 or not _BRACKETED.fullmatch(fields[0].strip()):
        raise ValueError("this is no rule")
    source, target = (tokens_of(file.readable(field)) for field in fields[1:3])
    if not source:
        raise ValueError("the source side is empty")
    sides = _sides(source, target, labels)
    links = parse_links(fields[4]) if len(fields) > 4 else []
    if stray := first_stray(links, len(source), len(target)):
        raise ValueError(f"the link {stray} is past the end of the rule")
    return HieroRule(fields, sides, links)


def _sides(source: list[str], target: list[str], labels: Container[str]) -> Sides:
    """`[X,1]` is a nonterminal and `[sic]` a word. `[NP]` and `[1]` are words if they must be."""
    bracketed = {word for word in source + target if _BRACKETED.fullmatch(word)}
    indexed = {word for word in bracketed if _INDEXED.fullmatch(word)}
    sure = indexed | {word for word in bracketed if word in labels}
    numbers = {word for word in bracketed - sure if _INDEX.match(word)}
    capitals = {word for word in bracketed if word.isupper()}
    wanted = {f"[{index}]" for index in _indices(source, sure)} & numbers
    for symbols in (sure | numbers | capitals, sure | wanted, sure, indexed):
        ours, theirs = _indices(source, symbols), _indices(target, symbols)
        if sorted(ours) == sorted(theirs) and len(set(ours)) == len(ours):
            first, second = (
                tuple(None if w in symbols else w for w in s) for s in (source, target)
            )
            return Sides(first, second, tuple(map(ours.index, theirs)))
        if not indexed and symbols == sure:
            break
    raise ValueError("the sides' nonterminals do not match one to one")


def _indices(side: list[str], symbols: Container[str]) -> list[int]:
    """The numbers of the side's nonterminals. A plain `[X]` is numbered by its place."""
    found = [_INDEX.search(word) for word in side if word in symbols]
    return [int(index[1]) if index else place for place, index in enumerate(found, 1)]
