"""An XML file as its bytes, with the place of each element.

lxml would write the whole file anew, and a maintainer's diff must show only what has changed.
"""

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")


@dataclass
class Node:
    """An element, and the range of its bytes."""

    name: str
    attributes: dict[str, str]
    start: int
    # Where its end tag begins, or None if it is one empty tag.
    close: int | None = None
    end: int = 0
    children: list["Node"] = field(default_factory=list)

    def find(self, name: str) -> list["Node"]:
        return [child for child in self.children if child.name == name]


class XmlSource:
    """A file, and the edits that are to be made to it. Their text has a plain newline."""

    def __init__(self, path: StrPath, root: str) -> None:
        self.path, self.data = path, Path(path).read_bytes()
        self._encoding, self._edits = "utf-8", list[tuple[int, int, bytes]]()
        self._newline = "\r\n" if b"\r\n" in self.data else "\n"
        if self.data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError(f"{path} is in UTF-16. Save it in UTF-8.")
        self.root = self._parsed()
        if self.root.name != root:
            raise InputError(f"{path} holds <{self.root.name}>, not <{root}>. Check the path.")

    def text(self, node: Node) -> str:
        return self.data[node.start : node.end].decode(self._encoding)

    def indent(self, node: Node) -> str:
        """That of the line on which it begins."""
        line = self.data[self._line_start(node.start) : node.start]
        return line[: len(line) - len(line.lstrip(b" \t"))].decode()

    def insert_before(self, node: Node, lines: list[str]) -> None:
        """Put lines before an element, at its depth."""
        indent = self.indent(node)
        self._edit(node.start, node.start, "".join(f"{line}\n{indent}" for line in lines))

    def append(self, parent: Node, lines: list[str], indent: str) -> None:
        """Put lines at the end of an element."""
        text, own = "".join(f"{indent * bool(line)}{line}\n" for line in lines), self.indent(parent)
        if parent.close is None:
            self._edit(parent.end - len("/>"), parent.end, f">\n{text}{own}</{parent.name}>")
        elif self._begins_line(parent.close):
            start = self._line_start(parent.close)
            self._edit(start, start, text)
        else:
            self._edit(parent.close, parent.close, f"\n{text}{own}")

    def remove(self, node: Node) -> None:
        """With its lines, if it has them to itself."""
        rest = _REST_OF_LINE.match(self.data, node.end)
        if rest and self._begins_line(node.start):
            self._edit(self._line_start(node.start), rest.end(), "")
        else:
            self._edit(node.start, node.end, "")

    def edited(self) -> bytes:
        pieces, copied = [], 0
        for start, end, text in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += [self.data[copied:start], text]
            copied = end
        return b"".join([*pieces, self.data[copied:]])

    def _line_start(self, place: int) -> int:
        return self.data.rfind(b"\n", 0, place) + 1

    def _begins_line(self, place: int) -> bool:
        return not self.data[self._line_start(place) : place].strip()

    def _edit(self, start: int, end: int, text: str) -> None:
        data = text.replace("\n", self._newline).encode(self._encoding, "xmlcharrefreplace")
        self._edits.append((start, end, data))

    def _parsed(self) -> Node:
        parser, open_nodes = expat.ParserCreate(), [Node("", {}, 0)]

        def declared(_: object, encoding: str | None, __: object) -> None:
            self._encoding = encoding or self._encoding

        def opened(name: str, attributes: dict[str, str]) -> None:
            open_nodes[-1].children.append(node := Node(name, attributes, parser.CurrentByteIndex))
            open_nodes.append(node)

        def closed(_: str) -> None:
            node = open_nodes.pop()
            node.end = self._end_of_tag(node.start)
            if not self.data.endswith(b"/>", 0, node.end):
                node.close = parser.CurrentByteIndex
                node.end = self._end_of_tag(node.close)

        parser.XmlDeclHandler, parser.StartElementHandler = declared, opened
        parser.EndElementHandler = closed
        try:
            parser.Parse(self.data, True)
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise InputError(f"{self.path}: malformed XML: {error}. Mend the file.") from error
        return open_nodes[0].children[0]

    def _end_of_tag(self, start: int) -> int:
        # An element that comes from an entity has no tag of its own.
        return match.end() if (match := _TAG.match(self.data, start)) else start
