"""OSIS, and the OSIS fragments that SWORD's mod2imp writes."""

import html
import re
from collections.abc import Iterator, Mapping
from itertools import chain

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, START, TEXT, read_events
from lexsel_rbmt.readers.corpora.bibles.verses import Verse
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY, Enclitics, MarkedText, enclitics_of

_NOT_VERSE_TEXT = {"note", "title", "head", "speaker", "figure", "header", "scripRef", "rdg"}
_NOT_VERSE_DIVISIONS = {"glossary", "introduction", "colophon", "back", "front", "index", "preface"}
# These part words. Any other element may fall inside one.
_BLOCKS = {
    *("p", "l", "lg", "lb", "br", "div", "chapter", "list", "item", "label", "table", "row"),
    *("cell", "closer", "salute", "signed", "speech", *_NOT_VERSE_TEXT),
}
_WORDS = {"w", "transChange"}
_BESIDE_PUNCTUATION = {"note", "q"}
_TAG = re.compile(r"<(/?)(\w+)\b([^<>]*?)(/?)>")
_ATTRIBUTE = re.compile(r'\b(\w{1,30})="([^"]*)"')
# Word tags that touch no other tag. They are most of the markup, and are dropped first for speed.
_WORD_TAG = re.compile(r"<(?<!><)w\b[^<>]*>|</w>(?!<)")
_KEY = re.compile(r"\$\$\$(.{0,99}\S)[ .](\d+)[:.](\S+)\s*")
# html.unescape fails on a number of thousands of digits.
_NO_CHARACTER = re.compile(r"&#\d{20,};?")


class _VerseText(MarkedText):
    """Gathers text from events, leaving out notes and headings."""

    def __init__(self, enclitics: Enclitics | None) -> None:
        super().__init__(enclitics)
        self._open: list[bool] = []
        self._skipping = 0
        # The id of a milestone that began something to leave out.
        self._until: str | None = None

    def feed(self, kind: str, value: str, attributes: Mapping[str, str]) -> None:
        if kind == TEXT:
            if value and not self._skipping and self._until is None:
                self.add(value)
        elif value in _WORDS:
            self.mark_word(ends=kind == END)
        else:
            self._feed_tag(kind, value, attributes)

    def _feed_tag(self, kind: str, value: str, attributes: Mapping[str, str]) -> None:
        if value == "milestone" and attributes.get("type") in ("line", "x-p", "x-extra-p"):
            self.pieces.append(" ")
        if kind == START:
            aside = value == "div" and attributes.get("type") in _NOT_VERSE_DIVISIONS
            if self._until is not None and attributes.get("eID") == self._until:
                self._until = None
            elif aside and self._until is None:
                self._until = attributes.get("sID")
            # Of a passage's variant readings, the first is the text.
            is_rival = attributes.get("type") == "x-variant" and attributes.get("subType") != "x-1"
            self._open.append(aside or is_rival or value in _NOT_VERSE_TEXT)
            self._skipping += self._open[-1]
        elif self._open:
            self._skipping -= self._open.pop()
        if value in _BLOCKS | _BESIDE_PUNCTUATION and not self._skipping:
            self.pieces.append(WORD_BOUNDARY if value in _BESIDE_PUNCTUATION else " ")

    def begin_verse(self) -> None:
        """A verse that begins inside a title, as some psalms' first does, is verse text."""
        self._open, self._skipping = [False] * len(self._open), 0


def read_osis(file: TextFile, language: str) -> Iterator[Verse]:
    text, verse, is_milestone = _VerseText(enclitics_of(language, file.head)), None, False
    for kind, value, attributes, line in read_events(file):
        if kind == TEXT or value != "verse":
            text.feed(kind, value, attributes)
            continue
        is_milestone = "sID" in attributes or "eID" in attributes if kind == START else is_milestone
        if kind == END and is_milestone:
            continue
        said = text.take()
        # An empty <verse/> marks where its text begins.
        if kind == END and not said:
            continue
        if verse:
            yield verse.saying(said)
        verse = None
        if kind == START and "eID" not in attributes:
            text.begin_verse()
            verse = _reference(
                attributes.get("osisID") or attributes.get("sID", ""), f"{file.path}, line {line}"
            )
    if verse:
        yield verse.saying(text.take())


def _reference(names: str, place: str) -> Verse:
    """`Gen.1.1`, or several such ids for a bridged verse."""
    verses = []
    for name in re.split(r"\s+|-(?=\w+\.)", names.strip()):
        parts = name.rpartition(":")[2].partition("!")[0].split(".")
        if len(parts) != 3:
            raise InputError(f"{place}: {name[:40]!r} is no verse id such as Gen.1.1. Mend it.")
        verses.append(Verse.at(parts[0], parts[1], parts[2], place))
    return verses[0]._replace(last=max(v.last for v in verses if v[:2] == verses[0][:2]))


def is_imp(head: list[str]) -> bool:
    """Whether it opens as mod2imp's output does, and not just with a line of dollar signs."""
    keys = [line for line in head if line.startswith("$$$")]
    return bool(keys) and keys[0] == head[0] and (len(keys) > 1 or bool(_KEY.fullmatch(keys[0])))


def read_imp(file: TextFile, language: str) -> Iterator[Verse]:
    held: Verse | None = None
    for verse in _imp_entries(file, enclitics_of(language, file.head)):
        # SWORD repeats the text of a bridged verse under each of its numbers.
        if (
            held
            and verse.text
            and (*held[:2], held.last + 1, held.text) == (*verse[:3], verse.text)
        ):
            verse = held._replace(last=verse.last)
        elif held:
            yield held
        held = verse
    if held:
        yield held


def _imp_entries(file: TextFile, enclitics: Enclitics | None) -> Iterator[Verse]:
    verse, lines = None, list[str]()
    for number, line in enumerate(chain(file, ["$$$[ End ]"]), 1):
        if not line.startswith("$$$"):
            lines.append(line)
            continue
        if verse and verse.chapter and verse.last:
            yield verse.saying(_fragment_text(" ".join(lines), enclitics))
        verse, lines, place = None, [], f"{file.path}, line {number}"
        if key := _KEY.fullmatch(line):
            verse = Verse.at(key[1], key[2], key[3], place)
        elif not line.startswith("$$$["):
            raise InputError(f"{place}: {line[:40]!r} is no verse. Export a Bible module.")


def _fragment_text(fragment: str, enclitics: Enclitics | None) -> str:
    """Strip a verse's markup. It need not be balanced, so no XML parser can read it."""
    text = _VerseText(enclitics)
    fragment = _NO_CHARACTER.sub("\ufffd", fragment)
    first, *rest = _TAG.split(_WORD_TAG.sub("", fragment))
    text.feed(TEXT, html.unescape(first), {})
    for closing, name, attributes, empty, after in zip(*[iter(rest)] * 5, strict=True):
        if not closing:
            text.feed(START, name, dict(_ATTRIBUTE.findall(attributes)))
        if closing or empty:
            text.feed(END, name, {})
        text.feed(TEXT, html.unescape(after), {})
    return text.take()
