"""Adds a section of entries to a pair's bidix, with the tags that it does not yet declare."""

import re
from collections import Counter
from collections.abc import Sequence

from lexsel_rbmt.apertium.checkout.xml_source import XmlSource
from lexsel_rbmt.apertium.dix import Document
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stream.units import parse_reading

# This share of the compiled bidix's source words must be in a file that is its source.
MIN_SHARED = 0.3
_FIRST_WORD = re.compile(r"<([lr])>([^<]+)<s ")


class BidixFile:
    """The source of a bidix."""

    def __init__(self, path: StrPath) -> None:
        self._source = XmlSource(path, "dictionary")
        if not self._source.root.find("sdefs"):
            raise InputError(f"{path} has no <sdefs>. Name the pair's bidix.")

    def source_side(self, compiled: Sequence[Entry]) -> str:
        """The side, "left" or "right", that has the words which the compiled bidix looks up."""
        lemmas = {parse_reading(entry.left).lemma for entry in compiled}
        words = _FIRST_WORD.findall(self._source.text(self._source.root))
        totals = Counter(side for side, _ in words)
        shared = Counter(side for side, word in words if word in lemmas)
        side = "l" if shared["l"] >= shared["r"] else "r"
        if shared[side] < MIN_SHARED * totals[side]:
            raise InputError(f"{self._source.path} is not this pair's bidix. Check --pair.")
        return "left" if side == "l" else "right"

    def entries(self, section: str) -> set[str]:
        """The text of those in a section, without spacing."""
        sections = (
            s for s in self._source.root.find("section") if s.attributes.get("id") == section
        )
        return {"".join(self._source.text(e).split()) for each in sections for e in each.find("e")}

    def merged(self, document: Document) -> bytes:
        """The file with the document's lines at the end of its section, which may be new."""
        source, root = self._source, self._source.root
        (sdefs, *_), sections = root.find("sdefs"), root.find("section")
        declared = {each.attributes.get("n") for each in sdefs.children}
        step = source.indent(sdefs)
        if missing := [tag for tag in document.tags() if tag not in declared]:
            indent = source.indent(sdefs.children[-1]) if sdefs.children else step * 2
            source.append(sdefs, document.declarations(missing), indent)
        own = [each for each in sections if each.attributes.get("id") == document.section]
        start, *lines, end = document.section_lines()
        lines = lines if own else lines[1:]
        if lines and own:
            source.append(own[-1], lines, step * 2)
        elif lines:
            source.append(root, [start, *(step * bool(line) + line for line in lines), end], step)
        return source.edited()
