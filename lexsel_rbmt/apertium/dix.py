"""Writes entries and comments for a bidix."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from lxml.builder import E

from lexsel_rbmt.apertium.markup import Element, add_line, comment, document, printable, serialise
from lexsel_rbmt.apertium.modes import Mode, direction

# A tag, or text that may begin with the mark of a multiword's part that does not inflect.
_PIECES = re.compile(r"<([^<>]+)>|(?=.)(#?)((?:[^<#\\]|\\.)*)", re.DOTALL)


def has_source_on_right(mode: Mode, source_side: str | None = None) -> bool:
    """Go by `source_side`, or else by the pair's folder, which is named for its bidix."""
    if source_side:
        return source_side == "right"
    folder = Path(mode.bidix()[-1]).parent.name.removeprefix("apertium-")
    return direction(folder) == direction(mode.name)[::-1]


class NewEntry(NamedTuple):
    """One entry, with its sides as a stream writes them. It holds in one direction only."""

    source: str
    target: str
    weight: int | None = None
    # Whether it is to come after the word's other entries even without its weight.
    is_late: bool = False

    def element(self, reverse: bool) -> Element:
        """`reverse` puts the source on the right.

        `lt-proc -b` gives first the candidates that have written the most once the word is read.
        So a late entry reads all of its source before it writes anything.
        """
        pieces = [(self.source, ""), ("", self.target)] if self.is_late else [self[:2]]
        sides = (each[::-1] if reverse else each for each in pieces)
        pairs = (E.p(E.l(*side_content(left)), E.r(*side_content(right))) for left, right in sides)
        weight = {} if self.weight is None else {"w": str(self.weight)}
        return E.e(*pairs, r="RL" if reverse else "LR", **weight)

    def text(self, reverse: bool) -> str:
        return serialise(self.element(reverse))


class Document:
    """A whole dictionary, which declares the tags of its entries."""

    def __init__(self, reverse: bool, section: str) -> None:
        self._reverse, self.section = reverse, section
        self._section = E.section(id=section, type="standard")

    def comment(self, first: str, *more: str) -> None:
        """Add lines of comment, after an empty line."""
        add_line(self._section, comment(first), "\n\n")
        for text in more:
            add_line(self._section, comment(text))

    def add(self, *rows: NewEntry) -> None:
        for row in rows:
            add_line(self._section, row.element(self._reverse))

    def tags(self) -> list[str]:
        return sorted({tag.get("n") for tag in self._section.iter("s")})

    def declarations(self, tags: Iterable[str]) -> list[str]:
        return [serialise(E.sdef(n=tag)) for tag in tags]

    def section_lines(self) -> list[str]:
        """Its start tag, each comment and entry, and its end tag."""
        return serialise(self._section).split("\n") if len(self._section) else ["", ""]

    def text(self) -> str:
        tags = self.tags()
        root = E.dictionary()
        for child in (E.alphabet(), E.sdefs(*(E.sdef(n=tag) for tag in tags)), self._section):
            add_line(root, child)
        return document(root)


def side_content(text: str) -> Iterator[Element | str]:
    """What goes inside `<l>` or `<r>`, for text as a stream writes it."""
    for tag, mark, letters in _PIECES.findall(text):
        words = _words(re.sub(r"\\(.)", r"\1", letters))
        yield from [E.s(n=printable(tag))] if tag else [E.g(*words)] if mark else words


def _words(text: str) -> list[Element | str]:
    return [E.b() if part == " " else part for part in re.split("( )", printable(text)) if part]
