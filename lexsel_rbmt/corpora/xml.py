"""XML as a stream of events. No entity ever reads a file or the network."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lxml import etree

from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.errors import InputError

START, END, TEXT = range(3)
MAX_DEPTH = 200
_FEED_CHARACTERS = 1 << 16


class Event(NamedTuple):
    kind: int
    # An element's name without its namespace, or the text.
    value: str
    attributes: Mapping[str, str]
    line: int


class _Collector:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self.line = self.depth = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ValueError(f"elements are nested more than {MAX_DEPTH} deep")
        names = {name.rpartition("}")[2]: value for name, value in attributes.items()}
        self.events.append(Event(START, tag.rpartition("}")[2], names, self.line))

    def end(self, tag: str) -> None:
        self.depth -= 1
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
    begun = False
    try:
        for collector.line, line in enumerate(file, 1):
            # XML allows nothing before its declaration, but editors leave blank lines there.
            text = f"{line}\n" if begun else f"{line}\n".lstrip()
            begun = begun or bool(text)
            for start in range(0, len(text), _FEED_CHARACTERS):
                parser.feed(text[start : start + _FEED_CHARACTERS].encode())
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
