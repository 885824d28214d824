"""USFM, the format of Paratext."""

import re
from collections.abc import Iterator

from lexsel_rbmt.corpora.bibles.verses import Verse
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, separator
from lexsel_rbmt.corpora.text_file import TextFile

# One space after an opening marker belongs to the marker.
_MARKER = re.compile(r"\\\+?([a-z]*)\d*(?:-[se])?(\*|\s?)")
# Notes and the like, which run to their closing marker.
_ASIDES = {"f", "fe", "ef", "x", "ex", "fig", "rq", "va", "vp", "ca", "esb"}
_HEADINGS = re.compile(r"i[a-z]*|h|toca?|mte?|ms|mr|s|sr|r|d|sp|sd|cl|cp|cd|qa|qd|rem|sts|usfm|lit")
_PARAGRAPHS = re.compile(r"p[a-z]{0,2}|m|mi|nb|cls|q[rcm]?|b|li[mhf]?|l[hf]|tr|t[hc]r?")
_INLINE = {"it", "pn", "png"}
_WORDS = {"w", "add"}
# Front and back matter, such as a glossary.
_NO_BOOKS = re.compile(r"FRT|BAK|OTH|INT|CNC|GLO|TDX|NDX|XX[A-G]")


def is_usfm(head: list[str]) -> bool:
    """One line of ordinary text may begin with a marker too."""
    return bool(head and re.match(r"\\(id|usfm)\s", head[0])) and (
        len(head) == 1 or any(line.startswith("\\") for line in head[1:])
    )


def read_usfm(file: TextFile) -> Iterator[Verse]:
    book, chapter, aside = "", "0", ""
    verse: Verse | None = None
    pieces: list[str] = []
    in_heading = word_ended = False
    for number, line in enumerate(file, 1):
        first, *rest = _MARKER.split(f"{line} ")
        for name, closing, text in [("", "", first), *zip(*[iter(rest)] * 3, strict=True)]:
            place = f"{file.path}, line {number}"
            if name in ("id", "c", "v") and closing != "*":
                if verse:
                    yield verse.saying("".join(pieces))
                argument, _, text = " ".join(text.split(None, 1)).partition(" ")
                verse, pieces, aside, in_heading = None, [], "", False
                if name == "id":
                    book, chapter = argument, "0"
                    if not _NO_BOOKS.fullmatch(book.upper()):
                        Verse.at(book, chapter, "0", place)
                elif name == "c":
                    chapter = argument
                elif not _NO_BOOKS.fullmatch(book.upper()):
                    verse = Verse.at(book, chapter, argument, place)
            elif aside:
                # A sidebar has an end marker of its own.
                aside = "" if (name, closing) == (aside, "*") or name == "esbe" else aside
                text = WORD_BOUNDARY + text
            elif name in _ASIDES and closing != "*":
                aside = name
            elif name not in _INLINE and (_HEADINGS.fullmatch(name) or _PARAGRAPHS.fullmatch(name)):
                in_heading, text = bool(_HEADINGS.fullmatch(name)), f" {text}"
            elif name in _WORDS and closing != "*" and word_ended:
                text = separator("".join(pieces[-3:]), text) + text
            word_ended = name in _WORDS and closing == "*" and not text
            if verse and not (aside or in_heading):
                # Attributes follow a bar, as in `\w grace|strong="G5485"\w*`.
                pieces.append(text.partition("|")[0].replace("~", " ").replace("//", " "))
    if verse:
        yield verse.saying("".join(pieces))
