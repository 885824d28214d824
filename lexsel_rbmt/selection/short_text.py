"""A sentence or two in plain Python, where numpy's price per call would be most of the work."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, cast

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.scorers.base import Place, Shared, Unit
from lexsel_rbmt.selection.templates import PAIR_BITS, REACH, Lookup, lookups, parse
from lexsel_rbmt.selection.unit_types import EDGE, Candidates, Columns, UnitTypes
from lexsel_rbmt.stream.word_classes import CLOSED

_Columns = Sequence[Sequence[int]]
_Reader = Callable[[_Columns, int], int]
_WORD, _CLASS, _END, _LABEL, _FIRST, _COUNT = map(
    Columns._fields.index, ["word", "word_class", "end", "label", "first", "count"]
)
_TARGET = Candidates._fields.index("target")


class _Passage(NamedTuple):
    types: UnitTypes
    # Each unit's properties. Edges part the sentences, so that no template reaches out of one.
    rows: list[Sequence[int]]
    columns: _Columns
    window: list[Place]
    ambiguous: list[Place]
    known: dict[str, Any]


def short_units(types: UnitTypes, tokens: Sequence[int]) -> list["ShortUnit"]:
    """The ambiguous units of one passage, in which no sentence needs cutting."""
    edges = [types.row(EDGE)] * REACH
    rows, window, ambiguous, positions, sentence = edges.copy(), [], [], [], 0
    for position, row in enumerate(map(types.row, tokens)):
        if row[_CLASS] != CLOSED and (row[_WORD] != UNKNOWN or row[_LABEL] != UNKNOWN):
            window.append((len(rows), row[_WORD], sentence))
        if row[_COUNT]:
            ambiguous.append((len(rows), row[_WORD], sentence))
            positions.append(position)
        rows.append(row)
        if row[_END]:
            rows += edges
            sentence += 1
    columns = list(zip(*rows, strict=True)) if ambiguous else []
    text = _Passage(types, rows, columns, window, ambiguous, {})
    return [
        ShortUnit(text, n, tokens[n], place) for n, place in zip(positions, ambiguous, strict=True)
    ]


class ShortUnit:
    """An ambiguous unit, as scorers read it one at a time."""

    def __init__(self, text: _Passage, position: int, token: int, place: Place) -> None:
        self.place, self.word, self.sentence = place
        row = text.rows[self.place]
        self.position, self.first = position, row[_FIRST]
        self._text = text
        self._known: dict[str, Any] = {}
        self._facts = facts = text.types.facts(token)
        if not facts:
            rows = map(text.types.candidate_row, range(self.first, self.first + row[_COUNT]))
            facts.update(zip(Candidates._fields, zip(*rows, strict=True), strict=True))
        self.labels: Sequence[int] = facts["label"]
        self.targets: Sequence[int] = facts["target"]

    def label_keys(self) -> Sequence[int]:
        return cast(Sequence[int], self._facts["key"])

    def entry_hashes(self) -> tuple[Sequence[int], Sequence[int]]:
        return self._facts["entry"], self._facts["form"]

    def feature(self, template: str) -> int:
        return _reader(template)(self._text.columns, self.place)

    def features(self, templates: tuple[str, ...]) -> list[int]:
        columns, place = self._text.columns, self.place
        singles, bags = _readers(templates)
        keys = [number | read(columns, place) for number, read in singles]
        for number, width in bags:
            keys += [number | word for distance, word in self.neighbours() if distance <= width]
        return keys

    def neighbours(self) -> list[tuple[int, int]]:
        if "neighbours" not in self._known:
            own, sentence = self.place, self.sentence
            self._known["neighbours"] = [
                (abs(place - own), word)
                for place, word, other in self._text.window
                if other == sentence and place != own
            ]
        return cast(list[tuple[int, int]], self._known["neighbours"])

    def translations(self) -> list[Sequence[int]]:
        text, found = self._text, list[Sequence[int]]()
        for place, _, sentence in text.window:
            if sentence == self.sentence and place != self.place:
                row = text.rows[place]
                own = map(text.types.candidate_row, range(row[_FIRST], row[_FIRST] + row[_COUNT]))
                found.append([each[_TARGET] for each in own] or [row[_LABEL]])
        return found

    def passage(self) -> tuple[list[Place], list[Place]]:
        return self._text.window, self._text.ambiguous

    def static(self, compute: Callable[[Unit], Shared], key: str) -> Shared:
        if key not in self._facts:
            self._facts[key] = compute(self)
        return cast(Shared, self._facts[key])

    def shared(self, compute: Callable[[Unit], Shared], key: str, by_all: bool = False) -> Shared:
        known = self._text.known if by_all else self._known
        if key not in known:
            known[key] = compute(self)
        return cast(Shared, known[key])


@lru_cache(64)
def _readers(templates: tuple[str, ...]) -> tuple[list[tuple[int, _Reader]], list[tuple[int, int]]]:
    numbered = [(number << 32, name) for number, name in enumerate(templates)]
    return (
        [(number, _reader(name)) for number, name in numbered if not name.startswith("bag")],
        [(number, parse(name)[2]) for number, name in numbered if name.startswith("bag")],
    )


@lru_cache(1024)
def _reader(template: str) -> _Reader:
    readers = list(map(_lookup_reader, lookups(template)))
    if len(readers) < 2:
        return readers[0] if readers else lambda columns, place: 0
    one, other = readers

    def pair(columns: _Columns, place: int) -> int:
        first, second = one(columns, place), other(columns, place)
        return ABSENT if (first | second) >> PAIR_BITS else first << PAIR_BITS | second

    return pair


def _lookup_reader(lookup: Lookup) -> _Reader:
    column, (_, offsets, wanted) = Columns._fields.index(lookup.column), lookup
    first = offsets[0]

    def nearest(columns: _Columns, place: int) -> int:
        classes = columns[_CLASS]
        for offset in offsets:
            if classes[place + offset] == wanted:
                return columns[column][place + offset]
        return columns[column][0]

    return (lambda columns, place: columns[column][place + first]) if wanted is None else nearest
