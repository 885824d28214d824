"""XLIFF 1 and 2, and the segments that tools such as Trados mark within a unit."""

from collections.abc import Iterator

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import Element, first_child, read_elements, text_of
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.readers.corpora.memories import SOURCE, TARGET, MemoryEntry, is_copy
from lexsel_rbmt.readers.corpora.messages import interface_text
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.readers.tables.statuses import ACCEPTED, UNUSABLE, status_of

# Inline codes, which hold the original document's markup. Placeholders part words.
_CODES = dict.fromkeys(["ph", "x", "cp"], WORD_BOUNDARY) | dict.fromkeys(["bpt", "ept", "it"], "")


def read_xliff(file: TextFile) -> Iterator[MemoryEntry]:
    for unit in read_elements(file, ["trans-unit", "unit"]):
        if unit.get("restype") == "x-gettext-domain-header":
            continue
        for segment in [unit] if unit.tag == "trans-unit" else unit.findall("segment"):
            source, target = first_child(segment, "source"), first_child(segment, "target")
            ours = source.get("lang") or _inherited(unit, "source-language", "srcLang") or SOURCE
            theirs = target.get("lang") or _inherited(unit, "target-language", "trgLang") or TARGET
            # XLIFF 1 has the state on the target, XLIFF 2 on the segment, and memoQ on the unit.
            state = target.get("state") or segment.get("state") or unit.get("status", "")
            for text, translation, own_state in _sentences(segment, source, target):
                # A fuzzy match, a machine's draft or a copy counts only once someone confirms it.
                is_doubtful = status_of(target.get("state-qualifier", "")) in UNUSABLE or (
                    is_copy(text, translation) and not closeness(ours, theirs)
                )
                status = status_of(own_state or state)
                is_unfinished = (
                    _inherited(unit, "translate") == "no"
                    # Phrase gives the level of the workflow at which a segment was confirmed.
                    or unit.get("confirmed") == "0"
                    or status in UNUSABLE
                    or (is_doubtful and status != ACCEPTED)
                )
                yield MemoryEntry({ours: text, theirs: translation}, ours, "", is_unfinished)


def _inherited(unit: Element, *attributes: str) -> str:
    """Return one of these attributes, from the unit or else the nearest element around it."""
    values = (each.get(name) for each in (unit, *unit.iterancestors()) for name in attributes)
    return next(filter(None, values), "")


def _sentences(unit: Element, source: Element, target: Element) -> list[tuple[str, str, str]]:
    """Each marked segment with its translation and Trados's state, or else the unit as a whole."""
    ours, theirs = _marked(first_child(unit, "seg-source")) or _marked(source), _marked(target)
    if ours.keys() & theirs.keys():
        states = {seg.get("id"): seg.get("conf", "") for seg in unit.findall("seg-defs/seg")}
        return [(text, theirs.get(key, ""), states.get(key, "")) for key, text in ours.items()]
    # Half a translation would teach that the other half is dropped.
    return [(_text(source), _text(target) if all(theirs.values()) else "", "")]


def _marked(side: Element) -> dict[str, str]:
    """The texts of the side's segments, by their ids."""
    marks = filter(_is_segment, side.iter("mrk"))
    return {mark.get("mid") or f"#{n}": _text(mark) for n, mark in enumerate(marks)}


def _is_segment(element: Element) -> bool:
    return bool(element.tag == "mrk" and element.get("mtype") == "seg")


def _text(element: Element) -> str:
    return interface_text(respace(text_of(element, _replacement)))


def _replacement(element: Element) -> str | None:
    if _is_segment(element):
        return f" {text_of(element, _replacement)} "
    # Trados keeps the words that a reviewer has struck out.
    return "" if element.get("mtype") == "x-sdl-deleted" else _CODES.get(element.tag)
