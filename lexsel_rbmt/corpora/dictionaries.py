"""Apertium .dix dictionaries, and dictionaries and root lists as TSV."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.corpora.text_file import TextFile
from lexsel_rbmt.corpora.tsv import cells, records
from lexsel_rbmt.corpora.xml import END, START, TEXT, read_events
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath, bundled
from lexsel_rbmt.stream.units import Reading, escape, parse_reading

# Paradigms multiply, so a few lines could stand for more entries than memory holds.
MAX_EXPANSION, MAX_EXPANDED_BYTES = 20_000, 1 << 29
_BYTES_AN_ENTRY = 100
BOTH, FORWARD, BACKWARD = "", "LR", "RL"
_MARKS = {"b": " ", "j": "+", "a": "~", "g": "#"}
_HEADINGS = {"root", "lemma", "word", "source", "left", "raíz", "lema", "palabra"}
_CODE = re.compile(r"(?i)[a-z]{2,3}|english|spanish|español|guaran[ií]")
_TAGS = re.compile(r"\S<\w+>")


class Entry(NamedTuple):
    """Each side as a stream writes it: `casa<n><f>`."""

    left: str
    right: str
    direction: str = BOTH


class ListedRoot(NamedTuple):
    lemma: str
    pos: str
    inflection: str
    # The file and line, in a root list.
    place: str = ""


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
    found = find_dictionary(path)
    return _entries(TextFile(found, encoding if found == path else None))


def read_roots(
    path: StrPath, language: str, classes: Container[str], encoding: str | None = None
) -> Iterator[ListedRoot]:
    """The roots that a grammar with the paradigms `classes` can use.

    Of a bilingual file, the side is that of `language` in a name such as grn-spa.dix, or the left.
    """
    file = TextFile(path, encoding)
    if is_dix(file) or any(_TAGS.search(line) for line in file.head if not line.startswith("#")):
        entries = _entries(file)
        # A monolingual dictionary has its analyses on the right.
        tagged = [sum("<" in entry[n] for entry in entries) for n in (0, 1)]
        side = int(tagged[0] * 2 < tagged[1] or is_from_right(path, language))
        readings = (parse_reading(entry[side]) for entry in entries)
        yield from filter(None, (_root(reading, classes) for reading in readings))
        return
    for number, row in _rows(file, lambda row: any(cell.lower() in classes for cell in row[1:3])):
        lemma, *names = [*row, "", ""][:3]
        pos, inflection = (name if name in classes else name.lower() for name in names)
        place = f"{path}, line {number}"
        if not lemma or not re.fullmatch(r"[\w-]+", pos) or (inflection or pos) not in classes:
            known = not lemma or not pos or (inflection or pos) in classes
            fault = "not a root" if known else f"the grammar has no paradigm {inflection or pos!r}"
            raise InputError(
                f"{place}: {fault}. "
                "Write a root, a tab, a part of speech, and if need be a tab and a class."
            )
        yield ListedRoot(lemma, pos, inflection, place)


def _entries(file: TextFile) -> list[Entry]:
    entries = list(_read_dix(file) if is_dix(file) else _read_table(file))
    if not entries:
        raise InputError(f"{file.path}: no entries. Give a .dix, or `casa<n><TAB>óga<n>` lines.")
    return entries


def _root(reading: Reading, classes: Container[str]) -> ListedRoot | None:
    lemma, tags = reading
    if not lemma or " " in lemma or not tags or tags[0] not in classes:
        return None
    gender = tags[1] if tags[:2] in (("n", "m"), ("n", "f")) else ""
    return ListedRoot(lemma, tags[0], gender if gender in classes else "")


def _rows(file: TextFile, is_entry: Callable[[list[str]], bool]) -> Iterator[tuple[int, list[str]]]:
    """Without comments, and without a title or a header row above the first entry."""
    head = [row for _, row in _filled_rows(file.head)]
    # A title and a header take two rows at most. Any more are entries gone wrong.
    above = next((n for n, row in enumerate(head[:3]) if is_entry(row)), 0)
    if head[:above] and sum(map(bool, last := head[above - 1])) > 1 and not _is_header(last):
        above -= 1
    return islice(_filled_rows(file), above, None)


def _filled_rows(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    for number, record in records(lines):
        if any(row := cells(record.replace("\0", ""))) and not row[0].startswith("#"):
            yield number, row


def _is_header(row: list[str]) -> bool:
    return row[0].lower() in _HEADINGS or all(map(_CODE.fullmatch, row[:2]))


def _read_table(file: TextFile) -> Iterator[Entry]:
    tagged = any(_TAGS.search(line) for line in file.head)

    def is_entry(row: list[str]) -> bool:
        if tagged and any(map(_TAGS.search, row)):
            return True
        # Bare language codes could be words too, so they head only a table with tags.
        named = _is_header(row) if tagged else row[0].lower() in _HEADINGS
        # A title may have a date beside it.
        named |= tagged and not any(map(str.isalpha, "".join(row[1:])))
        return sum(map(bool, row)) > 1 and not named

    for number, row in _rows(file, is_entry):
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
    room = MAX_EXPANDED_BYTES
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
            size = _size(entries) * len(paradigms[name]) + _size(paradigms[name]) * len(entries)
            if (room := room - size) < 0:
                raise InputError(
                    f"{file.path}, line {line}: the paradigms give too many entries. "
                    "Give a dictionary with fewer, such as the pair's bilingual one."
                )
            entries = _joined(entries, paradigms[name])
        elif (kind, value) == (END, "e"):
            if paradigm is None:
                yield from entries
            else:
                paradigm += entries
            entries = []


def _size(entries: list[Entry]) -> int:
    return sum(_BYTES_AN_ENTRY + len(entry.left) + len(entry.right) for entry in entries)


def _joined(starts: list[Entry], ends: list[Entry]) -> list[Entry]:
    return [
        Entry(start.left + end.left, start.right + end.right, start.direction or end.direction)
        for start, end in product(starts, ends)
        if {start.direction, end.direction} != {FORWARD, BACKWARD}
    ]
