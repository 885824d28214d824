"""XML as a stream of events. No entity ever reads a file or the network."""

import re
from collections import ChainMap
from collections.abc import Callable, Container, Iterator, Mapping
from typing import NamedTuple

from lxml import etree

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import MAX_LINE_CHARACTERS, TextFile

# The kinds of event.
START = 0
END = 1
TEXT = 2
MAX_DEPTH = 200
_PIECE = re.compile(r"[^\n]{1,65536}\n?|\n")
# XML forbids these, yet exported text is full of them. They are spaces in any other format.
_CONTROLS = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0{0,3}1?[\da-fA-F]|0{0,3}(?:[12]?\d|3[01]));"
)


class Event(NamedTuple):
    """An opening tag, a closing tag, or a piece of text."""

    kind: int
    # An element's name without its namespace, or the text.
    value: str
    attributes: Mapping[str, str]
    line: int


class Element(NamedTuple):
    """An element with all that it holds."""

    name: str
    attributes: Mapping[str, str]
    children: list["Element | str"]
    # For one that `read_elements` yields: its attributes, and then those of the elements around it.
    inherited: Mapping[str, str]

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def find(self, name: str) -> list["Element"]:
        return [c for c in self.children if isinstance(c, Element) and c.name == name]

    def first(self, name: str) -> "Element":
        """The first child of that name, or else an empty one."""
        return [*self.find(name), Element(name, {}, [], {})][0]

    def find_below(self, is_wanted: Callable[["Element"], bool]) -> Iterator["Element"]:
        """The outermost wanted elements, at any depth."""
        for child in self.children:
            if isinstance(child, Element):
                yield from [child] if is_wanted(child) else child.find_below(is_wanted)

    def text(self, replacement: Callable[["Element"], str | None]) -> str:
        """All the text within, except that an element gives its `replacement` if it has one."""
        pieces = []
        for child in self.children:
            if isinstance(child, Element):
                other = replacement(child)
                child = child.text(replacement) if other is None else other
            pieces.append(child)
        return "".join(pieces)


class _Collector:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self.line = self.depth = 0
        # Characters since the last tag.
        self.unbroken = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.depth += 1
        self.unbroken = 0
        if self.depth > MAX_DEPTH:
            raise ValueError(f"elements are nested more than {MAX_DEPTH} deep")
        names = {name.rpartition("}")[2]: value for name, value in attributes.items()}
        self.events.append(Event(START, tag.rpartition("}")[2], names, self.line))

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.unbroken = 0
        self.events.append(Event(END, tag.rpartition("}")[2], {}, self.line))

    def data(self, text: str) -> None:
        self.events.append(Event(TEXT, text, {}, self.line))

    def close(self) -> None:
        pass


def read_events(file: TextFile) -> Iterator[Event]:
    collector = _Collector()
    parser = etree.XMLParser(
        target=collector,
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        load_dtd=False,
    )
    try:
        for line, text in _pieces(file):
            collector.line = line
            collector.unbroken += len(text)
            parser.feed(text.encode())
            if collector.unbroken > MAX_LINE_CHARACTERS:
                raise ValueError(f"over {MAX_LINE_CHARACTERS:,} characters come without a tag")
            yield from collector.events
            collector.events.clear()
        parser.close()
        # With a target, lxml only logs some faults, such as an entity that it will not resolve.
        for fault in parser.feed_error_log.filter_from_errors():
            collector.line = fault.line
            raise ValueError(fault.message)
    except (etree.XMLSyntaxError, ValueError) as error:
        cause = str(getattr(error, "msg", error)).partition(", line ")[0].strip()
        raise InputError(
            f"{file.path}, line {collector.line or 1}: malformed XML: {' '.join(cause.split())}. "
            "Mend the file, or fetch it again."
        ) from error
    yield from collector.events


def read_elements(file: TextFile, names: Container[str]) -> Iterator[Element]:
    """The outermost elements with these names. Only one at a time is held in memory."""
    scope: ChainMap[str, str] = ChainMap()
    # The wanted element that is open, and those that are open within it.
    inside: list[Element] = []
    for kind, value, attributes, _ in read_events(file):
        if kind == TEXT:
            if inside:
                inside[-1].children.append(value)
        elif kind == START and inside:
            inside[-1].children.append(element := Element(value, attributes, [], {}))
            inside.append(element)
        elif kind == START:
            scope = scope.new_child(dict(attributes))
            inside += [Element(value, attributes, [], scope)] if value in names else []
        elif len(inside) > 1:
            inside.pop()
        else:
            scope = scope.parents
            if inside:
                yield inside.pop()


def _pieces(file: TextFile) -> Iterator[tuple[int, str]]:
    """Lines with their numbers. A whole document may be on one, so long ones come in parts."""
    line, begun = 1, False
    for text in file.text():
        for piece in _PIECE.findall(_CONTROLS.sub(" ", text)):
            # XML allows nothing before its declaration, but editors leave blank lines there.
            if fed := piece if begun else piece.lstrip():
                begun = True
                yield line, fed
            line += piece.endswith("\n")
