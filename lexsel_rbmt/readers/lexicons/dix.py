"""Apertium's .dix dictionaries, as `lt-comp` reads them when it is given no variant."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, START, TEXT, read_events
from lexsel_rbmt.stream.units import escape

# Paradigms multiply, so a few lines could stand for more entries than memory holds.
# The most forms of one entry:
MAX_EXPANSION = 20_000
# The most memory for all entries, as the next two constants estimate it:
MAX_EXPANDED_BYTES = 1 << 29
_BYTES_AN_ENTRY = 200
_BYTES_A_PIECE = 8
# The directions in which an entry can be used.
BOTH = ""
FORWARD = "LR"
BACKWARD = "RL"
NEITHER = "none"
# How a stream writes <b/>, <j/> and the like.
_MARKS = {"b": " ", "j": "+", "a": "~", "g": "#", "m": ">"}
# In a metadix, <prm/> stands for letters and <sa/> for a tag, which each use of a paradigm gives.
_PARAMETER = re.compile(r"prm\d?|sa")
_MAX_PARAMETER = 100
# Begins the symbol that holds a parameter's place. XML can have no NUL of its own.
_SLOT = "\0"


class Entry(NamedTuple):
    """A dictionary's entry, with each side as a stream writes it: `casa<n><f>`."""

    left: str
    right: str
    direction: str = BOTH


class Piece(NamedTuple):
    """A <p> or an <i>. Each side is its letters and tags, which lt-comp pairs off in order."""

    left: tuple[str, ...]
    right: tuple[str, ...]
    direction: str


class DixPath(NamedTuple):
    """An entry with its paradigms written out."""

    entry: Entry
    pieces: tuple[Piece, ...] = ()
    weight: float = 0.0
    section: str = ""


class Dix(NamedTuple):
    """The contents of a .dix file."""

    paths: list[DixPath]
    # Every <p> and <i> in the file's order, those of paradigms included.
    pieces: list[Piece]


def read_dix(file: TextFile) -> Dix:
    """Entries with a regular expression are left out, as are those marked to be ignored."""
    dix = Dix([], [])
    paradigms: dict[str, list[DixPath]] = {}
    finished = dix.paths
    paths: list[DixPath] = []
    room, has_parameters = MAX_EXPANDED_BYTES, False
    section, sides, direction, weight = "", "", NEITHER, 0.0
    symbols: dict[str, list[str]] = {"l": [], "r": []}
    for kind, value, attributes, line in read_events(file):
        place = f"{file.path}, line {line}"
        if kind == START and value in ("l", "r", "i", "ig"):
            sides = value if value in symbols else "lr"
            symbols["r"] += ["#"] if value == "ig" else []
        if kind == TEXT or (kind == START and (value in _MARKS or value == "s")):
            new = [_MARKS.get(value) or f"<{attributes.get('n', '')}>"]
            for side in sides:
                symbols[side] += map(escape, value.replace("\n", " ")) if kind == TEXT else new
        elif kind == START and _PARAMETER.fullmatch(value):
            has_parameters = True
            for side in sides:
                symbols[side].append(f"{_SLOT}{value}")
        elif kind == END and value in ("l", "r", "i", "ig", "p"):
            sides = ""
            if value not in symbols:
                dix.pieces.append(
                    piece := Piece(tuple(symbols["l"]), tuple(symbols["r"]), direction)
                )
                entry = Entry("".join(piece.left), "".join(piece.right))
                paths = _joined(paths, [DixPath(entry, (piece,), weight)])
                symbols = {"l": [], "r": []}
        elif value == "pardef":
            finished = (
                paradigms.setdefault(attributes.get("n", ""), []) if kind == START else dix.paths
            )
        elif (kind, value) == (START, "section"):
            section = f"{attributes.get('id')}@{attributes.get('type')}"
        elif (kind, value) == (START, "e"):
            is_ignored = attributes.get("i") == "yes"
            direction = NEITHER if is_ignored else _direction(attributes)
            paths = [] if is_ignored else [DixPath(Entry("", "", direction), section=section)]
            weight = _weight(attributes.get("w") or "0", place)
        elif (kind, value) == (START, "re"):
            paths = []
        elif (kind, value) == (START, "par"):
            name = attributes.get("n", "")
            ends = paradigms.get(name)
            if ends is None or ends is finished or len(paths) * len(ends) > MAX_EXPANSION:
                fault = "gives too many entries" if ends else "is not defined above"
                raise InputError(f"{place}: the paradigm {name!r} {fault}. Mend it.")
            if has_parameters:
                ends = _filled(ends, attributes, keep_slots=finished is not dix.paths)
                dix.pieces.extend(piece for end in ends for piece in end.pieces)
            if (room := room - _size(paths) * len(ends) - _size(ends) * len(paths)) < 0:
                raise InputError(
                    f"{place}: the paradigms give too many entries. "
                    "Give a dictionary with fewer, such as the pair's bilingual one."
                )
            paths = _joined(paths, ends)
        elif (kind, value) == (END, "e"):
            is_final = has_parameters and finished is dix.paths
            finished += _filled(paths, {}, keep_slots=False) if is_final else paths
            paths = []
    if has_parameters:
        dix.pieces[:] = [
            p for p in dict.fromkeys(dix.pieces) if _SLOT not in "".join(p.left + p.right)
        ]
    return dix


def _filled(paths: list[DixPath], values: Mapping[str, str], keep_slots: bool) -> list[DixPath]:
    """Put in the parameters that a metadix gives to a paradigm, as in `<par prm="k" sa="f"/>`.

    Those that it does not give are empty, unless `keep_slots` leaves them for an outer paradigm.
    """

    def fill(symbols: tuple[str, ...]) -> Iterator[str]:
        for symbol in symbols:
            name = symbol.removeprefix(_SLOT)
            if name == symbol or (keep_slots and name not in values):
                yield symbol
            elif value := values.get(name, "")[:_MAX_PARAMETER]:
                yield from [f"<{value}>"] if name == "sa" else map(escape, value)

    filled = []
    for path in paths:
        pieces = tuple(Piece(tuple(fill(a)), tuple(fill(b)), way) for a, b, way in path.pieces)
        left = "".join(symbol for piece in pieces for symbol in piece.left)
        right = "".join(symbol for piece in pieces for symbol in piece.right)
        filled.append(path._replace(entry=Entry(left, right, path.entry.direction), pieces=pieces))
    return filled


def _direction(attributes: Mapping[str, str]) -> str:
    """An entry's direction. A word of a variant (`vl`, `vr`) is translated from, but never into."""
    limits = [attributes.get("r", BOTH), NEITHER if attributes.get("alt") else BOTH]
    limits += [FORWARD] if attributes.get("vl") else []
    limits += [BACKWARD] if attributes.get("vr") else []
    return _narrowest(*limits)


def _narrowest(*directions: str) -> str:
    limits = set(directions) - {BOTH}
    return NEITHER if len(limits) > 1 else max(limits, default=BOTH)


def _weight(text: str, place: str) -> float:
    try:
        if math.isfinite(weight := float(text)):
            return weight
    except ValueError:
        pass
    raise InputError(f"{place}: the weight {text[:20]!r} is no number. Mend it.")


def _size(paths: list[DixPath]) -> int:
    return sum(
        _BYTES_AN_ENTRY + len(entry.left) + len(entry.right) + _BYTES_A_PIECE * len(pieces)
        for entry, pieces, _, _ in paths
    )


def _joined(starts: list[DixPath], ends: list[DixPath]) -> list[DixPath]:
    return [
        DixPath(
            Entry(a.left + b.left, a.right + b.right, _narrowest(a.direction, b.direction)),
            start.pieces + end.pieces,
            start.weight + end.weight,
            start.section,
        )
        for start, end in product(starts, ends)
        for a, b in [(start.entry, end.entry)]
        if {a.direction, b.direction} != {FORWARD, BACKWARD}
    ]
