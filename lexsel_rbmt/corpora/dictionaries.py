"""Apertium .dix dictionaries, and dictionaries and root lists as TSV."""

import re
from collections.abc import Container, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.corpora.tsv import cells
from lexsel_rbmt.corpora.xml import END, START, TEXT, read_events
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath, bundled
from lexsel_rbmt.stream.units import Reading, escape, parse_reading

# Paradigms multiply, so a few lines could stand for more entries than memory holds.
MAX_EXPANSION = 20_000
BOTH, FORWARD, BACKWARD = "", "LR", "RL"
_MARKS = {"b": " ", "j": "+", "a": "~", "g": "#"}
_HEADINGS = {"root", "lemma", "word", "source"}


class Entry(NamedTuple):
    """Each side as a stream writes it: `casa<n><f>`."""

    left: str
    right: str
    direction: str = BOTH


def is_dix(file: TextFile) -> bool:
    return bool(file.head) and file.head[0].startswith("<")


def find_dictionary(name: StrPath) -> StrPath:
    own = bundled("data", "dictionaries", f"{Path(name).name}.tsv")
    return own if not Path(name).exists() and Path(own).is_file() and "/" not in str(name) else name


def is_from_right(path: StrPath, language: str) -> bool:
    """Whether a name such as grn-spa.dix puts `language` on the right side."""
    codes = re.findall(r"(?<![a-z])([a-z]{2,3})-([a-z]{2,3})(?:\.|$)", Path(path).name)
    return bool(codes) and codes[-1][1] == language


def read_dictionary(path: StrPath, encoding: str | None = None) -> list[Entry]:
    """A file, or a bundled dictionary by its name."""
    file = TextFile(find_dictionary(path), encoding)
    entries = list(_read_dix(file)) if is_dix(file) else list(_read_table(file))
    if not entries:
        raise InputError(f"{path}: no entries. Give a .dix, or `casa<n><TAB>óga<n>` lines.")
    return entries


def read_roots(
    path: StrPath, language: str, classes: Container[str], encoding: str | None = None
) -> Iterator[tuple[str, str, str]]:
    """Lemmas with their part of speech and inflection class, for a grammar that has `classes`.

    Of a bilingual file, the side is that of `language` in a name such as grn-spa.dix, or the left.
    """
    file = TextFile(path, encoding)
    side = int(is_from_right(path, language))
    if is_dix(file) or any("<" in line for line in file.head if not line.startswith("#")):
        entries = read_dictionary(path, encoding)
        # A monolingual dictionary has its analyses on the right.
        tagged = [sum("<" in entry[n] for entry in entries) for n in (0, 1)]
        side = 1 if tagged[0] * 2 < tagged[1] else side
        yield from filter(None, (_root(parse_reading(e[side]), classes) for e in entries))
        return
    for number, (lemma, *rest) in _rows(file):
        pos, inflection, *_ = [cell.lower() for cell in rest] + ["", ""]
        if not pos or (inflection or pos) not in classes:
            raise InputError(
                f"{path}, line {number}: the grammar has no paradigm {inflection or pos!r}. "
                "Write a root, a tab, a part of speech, and if need be a tab and a class."
            )
        yield lemma, pos, inflection


def _root(reading: Reading, classes: Container[str]) -> tuple[str, str, str] | None:
    if (
        not reading.tags
        or reading.tags[0] not in classes
        or " " in reading.lemma
        or not reading.lemma
    ):
        return None
    gender = reading.tags[1] if reading.tags[:2] in (("n", "m"), ("n", "f")) else ""
    return reading.lemma, reading.tags[0], gender if gender in classes else ""


def _rows(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    """Without comments, and without a title or a header row."""
    begun = not any("\t" in line for line in file.head)
    for number, line in enumerate(file, 1):
        row = cells(line)
        is_entry = begun or (sum(map(bool, row)) > 1 and row[0].lower() not in _HEADINGS)
        if is_entry and any(row) and not line.startswith("#"):
            begun = True
            yield number, row


def _read_table(file: TextFile) -> Iterator[Entry]:
    for number, row in _rows(file):
        left, right, direction, *_ = [*row, "", ""]
        if not left or len(row) < 2 or direction.upper() not in (BOTH, FORWARD, BACKWARD):
            raise InputError(
                f"{file.path}, line {number}: not an entry. Write a word, a tab, its translation, "
                "and if it goes one way only, a tab and LR or RL."
            )
        yield Entry(_escaped_outside_tags(left), _escaped_outside_tags(right), direction.upper())


def _escaped_outside_tags(text: str) -> str:
    tags = re.search(r"(<[^<>\s/$\\]+>)*$", text[-500:])
    end = len(text) - len(tags[0] if tags else "")
    return escape(text[:end]) + text[end:]


def _read_dix(file: TextFile) -> Iterator[Entry]:
    """Entries with a regular expression are left out, as are those marked to be ignored."""
    paradigms: dict[str, list[Entry]] = {}
    paradigm: list[Entry] | None = None
    entries: list[Entry] = []
    sides, texts = "", {"l": "", "r": ""}
    for kind, value, attributes, line in read_events(file):
        if kind == TEXT or (kind == START and sides and value in (*_MARKS, "s")):
            piece = _MARKS.get(value) or f"<{attributes.get('n', '')}>"
            piece = escape(value.replace("\n", " ")) if kind == TEXT else piece
            texts |= {side: texts[side] + piece for side in sides}
        elif value in ("l", "r", "i", "ig"):
            sides = "" if kind == END else value if value in texts else "lr"
            if kind == END:
                entries = _joined(entries, [Entry(texts["l"], texts["r"])])
            texts = {"l": "", "r": ""}
        elif (kind, value) == (START, "pardef"):
            paradigm = paradigms[attributes.get("n", "")] = []
        elif (kind, value) == (END, "pardef"):
            paradigm = None
        elif (kind, value) == (START, "e"):
            entries = (
                [] if attributes.get("i") == "yes" else [Entry("", "", attributes.get("r", BOTH))]
            )
        elif (kind, value) == (START, "re"):
            entries = []
        elif (kind, value) == (START, "par"):
            name = attributes.get("n", "")
            if name not in paradigms or len(entries) * len(paradigms[name]) > MAX_EXPANSION:
                fault = (
                    "is not defined above" if name not in paradigms else "gives too many entries"
                )
                raise InputError(
                    f"{file.path}, line {line}: the paradigm {name!r} {fault}. Mend it."
                )
            entries = _joined(entries, paradigms[name])
        elif (kind, value) == (END, "e"):
            if paradigm is None:
                yield from entries
            else:
                paradigm += entries


def _joined(starts: list[Entry], ends: list[Entry]) -> list[Entry]:
    return [
        Entry(start.left + end.left, start.right + end.right, start.direction or end.direction)
        for start, end in product(starts, ends)
        if {start.direction, end.direction} != {FORWARD, BACKWARD}
    ]
