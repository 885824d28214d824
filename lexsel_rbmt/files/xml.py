"""XML, streamed by lxml, with names that lack their namespaces. No entity ever reads a file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import dropwhile
from typing import Any, NamedTuple

from lxml import etree

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile

# An element of lxml's, which ships no types.
Element = Any
# The kinds of event.
START, END, TEXT = "start", "end", "text"
# XML forbids control characters and lxml refuses them, but Trados exports `&#x1E;` for a hyphen.
_CONTROLS = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0{0,3}1?[\da-fA-F]|0{0,3}(?:[12]?\d|3[01]));"
)
_FEED_CHARACTERS = 1 << 16


class Event(NamedTuple):
    """An opening tag, a closing tag, or a piece of text."""

    kind: str
    # An element's name, or the text.
    value: str
    attributes: Mapping[str, str]
    line: int


def read_events(file: TextFile) -> Iterator[Event]:
    """Yield tags and text in order, for formats whose milestones cut across their elements."""
    last_kind, last = END, etree.Element("nothing")
    for kind, element in _parse(file, events=(START, END)):
        if text := last.text if last_kind == START else last.tail:
            yield Event(TEXT, text, {}, last.sourceline)
        attributes = _attributes(element) if kind == START else {}
        yield Event(kind, _local(element.tag), attributes, element.sourceline)
        if kind == END:
            _discard(element)
        last_kind, last = kind, element


def read_elements(file: TextFile, names: Iterable[str]) -> Iterator[Element]:
    """Yield the elements with these names. Each is emptied once the next one is asked for."""
    for _, element in _parse(file, tag=[f"{{*}}{name}" for name in names]):
        for each in element.iter(etree.Element):
            each.tag = _local(each.tag)
            each.attrib.update(_attributes(each))
        yield element
        _discard(element)


def first_child(element: Element, name: str) -> Element:
    """Return the first child of that name, or else an empty one."""
    return next(element.iterchildren(name), etree.Element(name))


def text_of(element: Element, replacement: Callable[[Element], str | None] = lambda _: None) -> str:
    """Return all the text within an element. A child gives its `replacement` if it has one."""
    pieces = [element.text or ""]
    for child in element:
        other = replacement(child)
        pieces += [text_of(child, replacement) if other is None else other, child.tail or ""]
    return "".join(pieces)


def _parse(file: TextFile, **options: object) -> Iterator[tuple[str, Element]]:
    parser = etree.XMLPullParser(
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        **options,
    )
    try:
        # XML allows nothing before its declaration, but editors leave blank lines there.
        for piece in dropwhile(str.isspace, file.pieces()):
            piece = _CONTROLS.sub(" ", piece)
            for start in range(0, len(piece), _FEED_CHARACTERS):
                parser.feed(piece[start : start + _FEED_CHARACTERS].encode())
                yield from parser.read_events()
        parser.close()
    except etree.XMLSyntaxError as error:
        cause = " ".join(str(error.msg).partition(", line ")[0].split())
        raise InputError(
            f"{file.path}, line {error.lineno or 1}: malformed XML: {cause}. "
            "Mend the file, or fetch it again."
        ) from error
    yield from parser.read_events()


def _local(name: str) -> str:
    """Return a name without its namespace. One with an undeclared prefix is refused only later."""
    return name.rpartition("}")[2].replace(":", "_")


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _discard(element: Element) -> None:
    """Free an element that has been read, and those before it."""
    element.clear(keep_tail=True)
    while element.getprevious() is not None:
        del element.getparent()[0]
