"""Terminology in TBX, of any version."""

import re
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import Element, read_elements
from lexsel_rbmt.language_codes import closeness

_ROOT = re.compile(r"<(\w+:)?(martif|tbx|TBX)\b")
_PREFERRED = re.compile(r"(?i)preferred|standardi[sz]ed")
_UNWANTED = re.compile(r"(?i)deprecated|superseded|not ?recommended|obsolete|forbidden")
_STATES = ("administrativeStatus", "normativeAuthorization", "usageStatus")
_PARTS_OF_SPEECH = {"noun": "<n>", "adjective": "<adj>", "adverb": "<adv>"}
_GENDERS = {"masculine": "<n><m>", "feminine": "<n><f>", "neuter": "<n><nt>"}


def is_tbx(file: TextFile) -> bool:
    return bool(file.head and file.head[0].startswith("<") and _ROOT.search("".join(file.head)))


def read_tbx(file: TextFile, languages: tuple[str, str]) -> Iterator[tuple[str, str, str]]:
    """Each source term's place, its text, and its concept's preferred translation, if any."""
    seen, has_both = set[str](), False
    for number, entry in enumerate(read_elements(file, {"termEntry", "conceptEntry"}), 1):
        sections = {s.get("lang"): s for s in entry.find("langSet") + entry.find("langSec")}
        seen.update(sections)
        ours, theirs = (_terms(sections, code) for code in languages)
        has_both = has_both or bool(ours and theirs)
        usable = [each for each in theirs if not _UNWANTED.search(_note(each, *_STATES))]
        usable.sort(key=lambda each: not _PREFERRED.search(_note(each, *_STATES)))
        translation = _tagged(usable[0], _GENDERS, "grammaticalGender") if usable else ""
        for each in ours:
            if text := _tagged(each, _PARTS_OF_SPEECH, "partOfSpeech"):
                yield f"{file.path}, entry {entry.get('id') or number}", text, translation
    if not has_both:
        raise InputError(
            f"{file.path}: no entry has both {' and '.join(languages)}. It has "
            f"{', '.join(sorted(seen)) or 'no terms'}. Check --pair."
        )


def _terms(sections: dict[str, Element], language: str) -> list[Element]:
    """The elements that hold one term each, in the section that is closest to the language."""
    code = max(sections, key=lambda code: closeness(code, language), default="")
    if not closeness(code, language):
        return []
    return list(sections[code].find_below(lambda element: bool(element.find("term"))))


def _note(holder: Element, *kinds: str) -> str:
    """TBX writes a note as `<termNote type="x">`, or as `<x>`."""
    notes = holder.find_below(lambda each: each.name in kinds or each.get("type") in kinds)
    return " ".join(note.text(lambda _: None).strip() for note in notes)


def _tagged(holder: Element, tags: dict[str, str], kind: str) -> str:
    text = " ".join(holder.first("term").text(lambda _: None).split())
    return text and text + tags.get(_note(holder, kind).lower(), "")
