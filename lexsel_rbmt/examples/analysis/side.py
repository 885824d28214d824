"""Analysed text, held as four bytes a word."""

import io
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count

import numpy as np

from lexsel_rbmt.arrays import Array, Ids, Mask, Offsets, joined, offsets_of
from lexsel_rbmt.examples.analysis.analysers import TOKEN_MARK
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stream.scanner import BREAK, NUL, scan
from lexsel_rbmt.stream.units import ParsedUnit, Reading, parse_unit


@dataclass(eq=False)
class Side:
    """One language's analysed text: its distinct units, and the text as indices into them."""

    units: list[bytes]
    tokens: Ids
    # Where each line begins, and then the length of the text.
    lines: Offsets
    # Where the text was given in tokens: for each unit, how many token marks lie before it.
    marks: Array | None = None

    @cached_property
    def parsed(self) -> list[ParsedUnit]:
        """Each distinct unit, parsed once for all of training."""
        return list(map(parse_unit, self.units))

    @cached_property
    def readings(self) -> list[list[Reading]]:
        return [unit.readings for unit in self.parsed]

    @cached_property
    def counts(self) -> Array:
        """How often each distinct unit occurs."""
        return counts_of(self.tokens, len(self.units))

    def extended(self, offers: Offers) -> "Side":
        """The same text, whose parsed units have the candidates of these edits too."""
        side = replace(self)
        side.parsed = list(map(offers.extended, self.parsed))
        return side

    def only(self, lines: Mask) -> "Side":
        """The text with the lines outside this mask emptied, and no trace of their units."""
        lengths = np.diff(self.lines)
        tokens = self.tokens[np.repeat(lines, lengths)]
        is_used = np.zeros(len(self.units), bool)
        is_used[tokens] = True
        numbers = (np.cumsum(is_used) - 1).astype(np.int32)
        return Side(
            list(compress(self.units, is_used)), numbers[tokens], offsets_of(lengths * lines)
        )

    def packed(self) -> bytes:
        saved = io.BytesIO()
        units = np.frombuffer(b"".join(unit + NUL for unit in self.units), np.uint8)
        for array in (units, self.tokens, self.lines, self.marks):
            if array is not None:
                np.save(saved, array, allow_pickle=False)
        return saved.getvalue()

    @classmethod
    def unpacked(cls, data: bytes) -> "Side":
        saved = io.BytesIO(data)
        units, tokens, lines = (np.load(saved) for _ in range(3))
        marks = np.load(saved) if saved.tell() < len(data) else None
        return cls(units.tobytes().split(NUL)[:-1], tokens, lines, marks)


def counts_of(tokens: Ids, size: int) -> Array:
    counts = np.zeros(size, np.int64)
    # Unlike np.bincount, this makes no 64-bit copy of the text.
    np.add.at(counts, tokens, 1)
    return counts


class SideBuilder:
    """Joins the shards of one side."""

    def __init__(self) -> None:
        self._numbers: dict[bytes, int] = defaultdict(count().__next__)
        # These grow in place, where joining arrays would hold the text twice.
        self._tokens, self._marks = bytearray(), bytearray()
        self._lengths: list[Array] = []

    def add(self, shard: Side) -> None:
        numbers = np.fromiter(map(self._numbers.__getitem__, shard.units), np.int32)
        self._tokens += numbers[shard.tokens].tobytes()
        self._lengths.append(np.diff(shard.lines))
        if shard.marks is not None:
            self._marks += shard.marks.tobytes()

    def build(self, marked: bool = False) -> Side:
        tokens, marks = (np.frombuffer(data, np.int32) for data in (self._tokens, self._marks))
        lines = offsets_of(joined(self._lengths, np.int64))
        return Side(list(self._numbers), tokens, lines, marks if marked else None)


def side_of(lines: Iterable[bytes], marked: bool = False) -> Side:
    """Analysed lines as a Side."""
    tokens = scan(b"".join(line + NUL for line in lines))
    return side_of_units(tokens.units, tokens.blanks if marked else None)


def side_of_units(units: Sequence[bytes], blanks: Sequence[bytes] | None = None) -> Side:
    """Whole lines, each ended by a NUL. `blanks` are needed only for their token marks."""
    known = defaultdict(count().__next__, {NUL: -1, BREAK: -2})
    numbers = np.fromiter(map(known.__getitem__, units), np.int32, len(units))
    lines, marks = np.append([0], np.cumsum(numbers >= 0)[numbers == -1]), None
    if blanks is not None:
        marks = np.cumsum([blank.count(TOKEN_MARK) for blank in blanks], dtype=np.int32)
        marks = (marks - np.maximum.accumulate(np.where(numbers == -1, marks, 0)))[numbers >= 0]
    return Side(list(known)[2:], numbers[numbers >= 0], lines, marks)
