"""USFM, the format of Paratext, and USX, which is the same markers as XML."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, TEXT, read_events
from lexsel_rbmt.readers.corpora.bibles.verses import Verse
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY, MarkedText, enclitics_of

# A level, a span of cells or a milestone's end may follow the name. One space after an opening
# marker belongs to the marker.
_MARKER = re.compile(r"\\\+?(?=[a-z*])(z[\w-]*|[a-z]*)(?:\d*(?:-\d+|-[se]\b)?)(\*|\s?)")
# Notes and the like, which run to their closing marker.
_NOTES = {"f", "fe", "ef", "efe", "x", "ex"}
_ASIDES = _NOTES | {"fig", "rq", "va", "vp", "ca", "fm", "cat", "pro", "ndx", "esb"}
_HEADINGS = re.compile(
    r"i(?!t$|or$|qt$)[a-z]*|h|toca?|mte?|ms|mr|s|sr|r|d|sp|sd|cl|cp|cd|qa|qd|rem|sts|usfm|lit"
    r"|periph|restore"
)
_PARAGRAPHS = re.compile(r"p(?:[chior]|m[cor]?)?|m|mi|nb|cls|q[rcm]?|b|lim?|l[hf]|tr|t[hc][rc]?")
# Markers that enclose a word.
_WORDS = {"w", "add"}
# Front and back matter, such as a glossary.
_NO_BOOKS = re.compile(r"FRT|BAK|OTH|INT|CNC|GLO|TDX|NDX|XX[A-G]")
_SIGNS = re.compile(r"\\([|~/\\])|~|//")
# Attributes follow a bar, as in `\w grace|strong="G5485"\w*`.
_ATTRIBUTES = re.compile(r"(?s)(?<!\\)\|.*")
_WITH_DEFAULT_ATTRIBUTE = {"w", "rb", "jmp", "xt", "ref", "k", "tl", "wl", ""}
_USX_NUMBERED = {"book": ("id", "code"), "chapter": ("c", "number"), "verse": ("v", "number")}
_VERSE_END = "ve"


class Marker(NamedTuple):
    """A USFM marker such as `\\v`, or the USX tag that stands for one."""

    name: str
    closes: bool
    # The text up to the next marker.
    text: str
    line: int


def is_usfm(head: list[str]) -> bool:
    """Whether it opens as USFM does. Ordinary text may too, so a second marker must follow."""
    return bool(head and re.match(r"\\(id|usfm)\s", head[0])) and (
        len(head) == 1 or any(line.startswith("\\") for line in head[1:])
    )


def read_usfm(file: TextFile, language: str) -> Iterator[Verse]:
    return _verses(file, language, _usfm_markers(file))


def read_usx(file: TextFile, language: str) -> Iterator[Verse]:
    return _verses(file, language, _usx_markers(file))


def _usfm_markers(file: TextFile) -> Iterator[Marker]:
    source = "".join(f"{line}\n" for line in file)
    found = _MARKER.finditer(source)
    match, line, position = next(found, None), 1, 0
    while match:
        after = next(found, None)
        line, position = line + source.count("\n", position, match.start()), match.start()
        text = source[match.end() : after.start() if after else len(source)]
        is_closed = after and after[2] == "*" and after[1] in _WITH_DEFAULT_ATTRIBUTE
        if is_closed or (after and after[2] == "*" and re.search(r'\|\s*[\w-]+="', text)):
            text = _ATTRIBUTES.sub("", text)
        yield Marker(match[1], match[2] == "*", _SIGNS.sub(lambda s: s[1] or " ", text), line)
        match = after


def _usx_markers(file: TextFile) -> Iterator[Marker]:
    styles: list[str] = []
    for kind, value, attributes, line in read_events(file):
        if kind == TEXT:
            yield Marker("", False, value, line)
        elif kind == END:
            style = styles.pop()
            if value in ("char", "note", "figure", "sidebar"):
                yield Marker(style, True, "", line)
        else:
            styles.append(re.sub(r"[\d-].*", "", attributes.get("style", "")))
            name, number = _USX_NUMBERED.get(value, (styles[-1], ""))
            if number and number not in attributes:
                yield Marker(_VERSE_END, False, "", line)
            else:
                text = " " if value == "optbreak" else attributes.get(number, "")
                yield Marker(name, False, text, line)


def _verses(file: TextFile, language: str, markers: Iterable[Marker]) -> Iterator[Verse]:
    book, chapter, aside = "", "0", ""
    verse: Verse | None = None
    said = MarkedText(enclitics_of(language, file.head))
    in_heading = note_ends_in_letter = False
    for name, closes, text, line in markers:
        is_paragraph = _HEADINGS.fullmatch(name) or _PARAGRAPHS.fullmatch(name)
        if name in ("id", "c", "v", _VERSE_END) and not closes:
            if verse:
                yield verse.saying(said.take())
            argument, _, text = " ".join(text.split(None, 1)).partition(" ")
            verse, aside, in_heading = None, "", False
            book = argument if name == "id" else book
            chapter = {"id": "0", "c": argument}.get(name, chapter)
            if name in ("id", "v") and not _NO_BOOKS.fullmatch(book.upper()):
                number = argument if name == "v" else "0"
                found = Verse.at(book, chapter, number, f"{file.path}, line {line}")
                verse = found if name == "v" else None
        # A sidebar has paragraphs of its own. Any other aside that is left open ends with its own.
        elif aside and (aside == "esb" or not is_paragraph):
            if (name, closes) == (aside, True) or name == "esbe":
                # A note may fall inside a word, or have taken in the space after one.
                is_within_word = text[:1].islower() and note_ends_in_letter and aside in _NOTES
                aside, text = "", text if is_within_word else WORD_BOUNDARY + text
            note_ends_in_letter = text[-1:].isalpha() if text else note_ends_in_letter
        elif name in _ASIDES and not closes:
            aside = name
        elif is_paragraph and not closes:
            aside, in_heading, text = "", bool(_HEADINGS.fullmatch(name)), f" {text}"
        if verse and not (aside or in_heading):
            if name in _WORDS:
                said.mark_word(ends=closes)
            if text:
                said.add(text)
    if verse:
        yield verse.saying(said.take())
