"""XLIFF 1 and 2, and the segments that tools such as Trados mark within a unit."""

import re
from collections.abc import Iterator

from lexsel_rbmt.corpora.memories import SOURCE, TARGET, MemoryEntry, is_copy
from lexsel_rbmt.corpora.messages import interface_text
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import Element, read_elements
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.tables.columns import UNFINISHED

# Inline codes, which hold the original document's markup. Placeholders part words.
_CODES = dict.fromkeys(["ph", "x", "cp"], WORD_BOUNDARY) | dict.fromkeys(["bpt", "ept", "it"], "")
# States in which someone has vouched for a target, even if it is the same as its source.
_CONFIRMED = re.compile(r"(?i)translated|reviewed|final|signed-off|approved.*|.*confirmed")


def read_xliff(file: TextFile) -> Iterator[MemoryEntry]:
    for unit in read_elements(file, {"trans-unit", "unit"}):
        if unit.get("restype") == "x-gettext-domain-header":
            continue
        for segment in [unit] if unit.name == "trans-unit" else unit.find("segment"):
            source, target = segment.first("source"), segment.first("target")
            ours = source.get("lang") or _language(unit, "source-language", "srcLang") or SOURCE
            theirs = target.get("lang") or _language(unit, "target-language", "trgLang") or TARGET
            # XLIFF 1 has the state on the target, XLIFF 2 on the segment, and memoQ on the unit.
            state = target.get("state") or segment.get("state") or unit.get("status")
            for text, translation, own_state in _sentences(segment, source, target):
                is_doubtful = target.get("state-qualifier") == "fuzzy-match" or (
                    is_copy(text, translation) and not closeness(ours, theirs)
                )
                is_unfinished = bool(
                    unit.inherited.get("translate") == "no"
                    or UNFINISHED.fullmatch(own_state or state)
                    or (is_doubtful and not _CONFIRMED.fullmatch(own_state or state))
                )
                yield MemoryEntry({ours: text, theirs: translation}, ours, "", is_unfinished)


def _language(unit: Element, *attributes: str) -> str:
    return next(filter(None, map(unit.inherited.get, attributes)), "")


def _sentences(unit: Element, source: Element, target: Element) -> list[tuple[str, str, str]]:
    """Each marked segment with its translation and Trados's state, or else the unit as a whole."""
    ours, theirs = _marked(unit.first("seg-source")) or _marked(source), _marked(target)
    if ours.keys() & theirs.keys():
        states = {seg.get("id"): seg.get("conf") for seg in unit.first("seg-defs").find("seg")}
        return [(text, theirs.get(key, ""), states.get(key, "")) for key, text in ours.items()]
    # Half a translation would teach that the other half is dropped.
    return [(_text(source), _text(target) if all(theirs.values()) else "", "")]


def _marked(side: Element) -> dict[str, str]:
    """The texts of the side's segments, by their ids."""
    marks = side.find_below(_is_segment)
    return {mark.get("mid") or f"#{n}": _text(mark) for n, mark in enumerate(marks)}


def _is_segment(element: Element) -> bool:
    return element.name == "mrk" and element.get("mtype") == "seg"


def _text(element: Element) -> str:
    return interface_text(respace(element.text(_replacement)))


def _replacement(element: Element) -> str | None:
    if _is_segment(element):
        return f" {element.text(_replacement)} "
    # Trados keeps the words that a reviewer has struck out.
    return "" if element.get("mtype") == "x-sdl-deleted" else _CODES.get(element.name)
