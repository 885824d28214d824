"""Writes entries and comments for a bidix."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml.builder import E

from lexsel_rbmt.apertium.markup import Element, add_line, comment, document, printable
from lexsel_rbmt.apertium.modes import Mode, direction
from lexsel_rbmt.stream.units import parse_reading

_GENDERS = {"m", "f", "mf", "nt", "ut"}
# A tag, or text that may begin with the mark of a multiword's part that does not inflect.
_PIECES = re.compile(r"<([^<>]+)>|(?=.)(#?)((?:[^<#\\]|\\.)*)", re.DOTALL)


def has_source_on_right(mode: Mode) -> bool:
    """One bidix serves both ways, and its pair's folder has its name: apertium-eng-spa."""
    folder = Path(mode.bidix()[-1]).parent.name.removeprefix("apertium-")
    return direction(folder) == direction(mode.name)[::-1]


def entry(source: str, target: str, reverse: bool = False) -> Element:
    """An entry for two readings of a stream. It holds in one direction only."""
    left, right = (target, source) if reverse else (source, target)
    return E.e(E.p(E.l(*_side(left)), E.r(*_side(right))), r="RL" if reverse else "LR")


def exact_entry(source: str, target: str, weight: int, reverse: bool = False) -> Element:
    """As `entry`, with the case and all the tags of both sides, and a weight."""
    left, right = (target, source) if reverse else (source, target)
    pair = E.p(E.l(*_exact_side(left)), E.r(*_exact_side(right)))
    return E.e(pair, r="RL" if reverse else "LR", w=str(weight))


class Document:
    """A whole dictionary, which declares the tags of its entries."""

    def __init__(self, reverse: bool, section: str = "suggested") -> None:
        self._reverse = reverse
        self._section = E.section(id=section, type="standard")

    def comment(self, first: str, *more: str) -> None:
        """Add lines of comment, after an empty line."""
        add_line(self._section, comment(first), "\n\n")
        for text in more:
            add_line(self._section, comment(text))

    def entry(self, source: str, target: str) -> None:
        self.add(entry(source, target, self._reverse))

    def add(self, *entries: Element) -> None:
        for each in entries:
            add_line(self._section, each)

    def text(self) -> str:
        tags = sorted({tag.get("n") for tag in self._section.iter("s")})
        root = E.dictionary()
        for child in (E.alphabet(), E.sdefs(*(E.sdef(n=tag) for tag in tags)), self._section):
            add_line(root, child)
        return document(root)


def _side(text: str) -> Iterator[Element | str]:
    lemma = parse_reading(text).lemma
    lemma = lemma if lemma[1:] != lemma[1:].lower() else lemma.lower()
    # What follows `#` is a multiword's part that does not inflect.
    cut = len(parse_reading(text.partition("#")[0]).lemma) if "# " in text else len(lemma)
    yield from _words(lemma[:cut])
    if lemma[cut:]:
        yield E.g(*_words(lemma[cut:]))
    yield from (E.s(n=printable(tag)) for tag in _lexical_tags(text))


def _exact_side(text: str) -> Iterator[Element | str]:
    for tag, mark, letters in _PIECES.findall(text):
        words = _words(re.sub(r"\\(.)", r"\1", letters))
        yield from [E.s(n=printable(tag))] if tag else [E.g(*words)] if mark else words


def _words(text: str) -> list[Element | str]:
    return [E.b() if part == " " else part for part in re.split("( )", printable(text)) if part]


def _lexical_tags(text: str) -> tuple[str, ...]:
    """The tags that belong to the lemma. Lookup copies the rest from the source word."""
    tags = parse_reading(text).tags
    is_lexical = tags[1:2] == ("sint",) or (tags[:1] == ("n",) and _GENDERS.intersection(tags[1:2]))
    return tags[: 2 if is_lexical else 1]
