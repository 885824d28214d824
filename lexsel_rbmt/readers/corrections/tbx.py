"""Terminology in TBX, of any version."""

import re
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import Element, read_elements, text_of
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.readers.corrections.concepts import Concept, ListedTerm
from lexsel_rbmt.readers.tables.headings import Heading
from lexsel_rbmt.readers.tables.statuses import Note

_ROOT = re.compile(r"<(\w+:)?(martif|tbx|TBX)\b")
_SECTIONS = ("langSet", "langSec")
# The elements that hold one term each, with its notes.
_HOLDERS = ("tig", "ntig", "termSec")


def is_tbx(file: TextFile) -> bool:
    return bool(file.head and file.head[0].startswith("<") and _ROOT.search("".join(file.head)))


def read_tbx(file: TextFile, languages: tuple[str, str]) -> Iterator[Concept]:
    """Yield each entry that has a term in the source language."""
    seen, found = set[str](), [False, False]
    for number, entry in enumerate(read_elements(file, ["termEntry", "conceptEntry"]), 1):
        sections = list(entry.iterchildren(*_SECTIONS))
        seen.update(section.get("lang", "") for section in sections)
        sides = [_terms(sections, language) for language in languages]
        found = [before or bool(side) for before, side in zip(found, sides, strict=True)]
        if sides[0]:
            place = f"{file.path}, entry {entry.get('id') or number}"
            yield Concept(place, sides[0], sides[1], _notes(entry))
    if not all(found):
        raise InputError(
            f"{file.path}: it lacks terms in {languages[found[0]]}. It has "
            f"{', '.join(sorted(seen)) or 'no terms'}. Check --pair."
        )


def _terms(sections: list[Element], language: str) -> list[ListedTerm]:
    """Return the terms of the sections whose language is the closest to this one."""
    fits = [closeness(section.get("lang", ""), language) for section in sections]
    return [
        ListedTerm(text, _notes(holder) + _notes(section))
        for section, fit in zip(sections, fits, strict=True)
        if fit == max(fits) > 0
        for holder in section.iter(*_HOLDERS)
        for term in holder.iter("term")
        if (text := " ".join(text_of(term).split()))
    ]


def _notes(element: Element) -> list[Note]:
    """Return an element's own notes, and none of the sections or terms within it.

    TBX writes a note as `<termNote type="x">` or as `<x>`, and Weblate its flags as an attribute.
    """
    notes = [Note(Heading.of(name), value) for name, value in element.items()]
    for child in element:
        if child.tag.endswith("Grp"):
            notes += _notes(child)
        elif child.tag not in (*_SECTIONS, *_HOLDERS, "term"):
            notes.append(Note(Heading.of(child.get("type") or child.tag), text_of(child).strip()))
    return notes
