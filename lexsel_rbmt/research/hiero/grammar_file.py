"""Hiero grammars in the text format of Joshua and cdec. Each line is kept byte for byte."""

import re
import unicodedata
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.readers.corpora.pharaoh import first_stray, parse_links
from lexsel_rbmt.readers.tables.titles import split_title

SEPARATOR = "|||"
_SPACED_SEPARATOR = re.compile(r"\|\|\|(?<![^ \t]\|\|\|)(?![^ \t])")
_TOKEN = re.compile(r"[^ \t]+")
_BRACKETED = re.compile(r"\[[^][\s]+\]")
_INDEXED = re.compile(r"\[[^][\s]+,\d{1,4}\]")
_INDEX = re.compile(r"[\[,](\d{1,4})\]$")
_FEATURE = re.compile(r"[^ \t;]+")
# A title has no fields, and a header row has no symbols or values.
_TITLE = re.compile(r"[^[|]*|[^[\d|]*(\|\|\|[^[\d|]*){3,}")
# A side of a rule, with None for each nonterminal.
Pattern = tuple[str | None, ...]
Links = tuple[tuple[int, int], ...]
# Rules have many sides and links in common, so work on the last this many is remembered.
# More would cost the garbage collector all that they save.
REMEMBERED = 1 << 12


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
    links: Links

    @property
    def unnamed(self) -> int | None:
        """How many features it has, if none has a name."""
        return None if "=" in self.fields[3] else len(_FEATURE.findall(self.fields[3]))

    def written(self, features: Mapping[str, float], width: int | None = None) -> str:
        """The line as it was, with features added by name; or without, after `width` others."""
        own = self.fields[3]
        for name in filter(own.__contains__, features):
            # A decoder would add an earlier run's value to ours.
            earlier = rf"{re.escape(name)}=[^ \t;]*"
            own = re.sub(rf"(?<![^ \t;]){earlier};", "", own)
            own = re.sub(rf"(?:^|[ \t;]){earlier}", "", own)
        if width is None or (unnamed := self.unnamed) is None:
            added = [f"{name}={value + 0:.6g}" for name, value in features.items()]
        else:
            added = ["0"] * (width - unnamed) + [f"{value + 0:.6g}" for value in features.values()]
        kept = own.rstrip(" \t")
        field = " ".join([kept, *added]) + own[len(kept) :]
        return SEPARATOR.join([*self.fields[:3], field, *self.fields[4:]])


def tokens_of(text: str) -> list[str]:
    """Split at ASCII spaces alone, as decoders do. Accents are composed, for comparing."""
    text = unicodedata.normalize("NFC", text)
    # The ASCII space is the only one that is printable, so then the faster way is the same.
    return text.split() if text.isprintable() else _TOKEN.findall(text)


def read_rules(file: VerbatimFile) -> Iterator[HieroRule | str]:
    """For each line, its rule. Empty lines, comments and a title come as they are."""
    title, lines = split_title(file.path, file.lines, _is_rule)
    yield from title
    heads = {line.partition(SEPARATOR)[0].strip() for line in file.lines}
    labels = frozenset({"[X]", *filter(_BRACKETED.fullmatch, heads)})
    for number, line in lines:
        if not line.strip() or line.startswith("#"):
            yield line
            continue
        try:
            yield _parse(line, labels)
        except ValueError as error:
            raise InputError(
                f"{file.path}, line {number}: {error}. A rule is written "
                "`[X] ||| source ||| target ||| features`, and perhaps `||| 0-0 1-1`."
            ) from None


def _is_rule(line: str) -> bool:
    """Whether the line is meant as a rule. A damaged one must not pass for a title."""
    return not line.startswith("#") and not _TITLE.fullmatch(line)


def _parse(line: str, labels: frozenset[str]) -> HieroRule:
    fields = line.split(SEPARATOR)
    # A word may hold the separator, if the true ones have spaces around them.
    if line.count(f" {SEPARATOR} ") < len(fields) - 1:
        spaced = _SPACED_SEPARATOR.split(line)
        fields = spaced if len(spaced) >= 4 else fields
    if len(fields) < 4 or fields[0].strip() not in labels:
        raise ValueError("this is no rule")
    sides = _sides(fields[1], fields[2], labels)
    links = _links(fields[4], len(sides.source), len(sides.target)) if len(fields) > 4 else ()
    return HieroRule(fields, sides, links)


def _sides(source_field: str, target_field: str, labels: frozenset[str]) -> Sides:
    (source, ours), (target, theirs) = _symbols(source_field), _symbols(target_field)
    if not source:
        raise ValueError("the source side is empty")
    blanks, order = _nonterminals(ours, theirs, labels)
    return Sides(
        tuple(map(blanks.get, source, source)), tuple(map(blanks.get, target, target)), order
    )


@lru_cache(REMEMBERED)
def _symbols(field: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """A side's symbols, and those of them that are in brackets."""
    symbols = tuple(tokens_of(field))
    return symbols, tuple(filter(_BRACKETED.fullmatch, symbols)) if "[" in field else ()


@lru_cache(REMEMBERED)
def _links(field: str, sources: int, targets: int) -> Links:
    links = parse_links(field)
    if stray := first_stray(links, sources, targets):
        raise ValueError(f"the link {stray} is past the end of the rule")
    return tuple(links)


@lru_cache(REMEMBERED)
def _nonterminals(
    source: tuple[str, ...], target: tuple[str, ...], labels: frozenset[str]
) -> tuple[dict[str, None], tuple[int, ...]]:
    """The nonterminals among two sides' bracketed symbols, each mapped to None, and their `order`.

    `[X,1]` is a nonterminal and `[sic]` a word. `[NP]` and `[1]` are words if they must be.
    """
    bracketed = {*source, *target}
    indexed = {word for word in bracketed if _INDEXED.fullmatch(word)}
    sure = indexed | (bracketed & labels)
    numbers = {word for word in bracketed - sure if _INDEX.match(word)}
    capitals = {word for word in bracketed if word.isupper()}
    wanted = {f"[{index}]" for index in _indices(source, sure)} & numbers
    for symbols in (sure | numbers | capitals, sure | wanted, sure, indexed):
        ours, theirs = _indices(source, symbols), _indices(target, symbols)
        if sorted(ours) == sorted(theirs) and len(set(ours)) == len(ours):
            return dict.fromkeys(symbols), tuple(map(ours.index, theirs))
        if not indexed and symbols == sure:
            break
    raise ValueError("the sides' nonterminals do not match one to one")


def _indices(side: Sequence[str], symbols: Container[str]) -> list[int]:
    """The numbers of the side's nonterminals. A plain `[X]` is numbered by its place."""
    found = [_INDEX.search(word) for word in side if word in symbols]
    return [int(index[1]) if index else place for place, index in enumerate(found, 1)]
