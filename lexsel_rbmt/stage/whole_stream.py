"""Reads a whole stream as the stage would, for the tools that say what it chooses and why."""

from typing import NamedTuple, cast

from lexsel_rbmt.buffers import ABSENT, Cells
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.model.terms import Term
from lexsel_rbmt.stage.matching.matcher import PhraseFinder
from lexsel_rbmt.stage.matching.terms import TermFinder
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import Scanner, Tokens


class ReadStream(NamedTuple):
    """A stream in which only the terms and phrases have been decided."""

    # As they came, and with those translations.
    units: list[bytes]
    tokens: Tokens
    text: Text
    # Each with the positions of its words.
    phrases: list[tuple[list[int], Phrase]]
    terms: list[tuple[list[int], Term]]

    @property
    def settled(self) -> set[int]:
        return {
            position
            for positions, phrase in self.phrases
            for position, part in zip(positions, phrase.parts, strict=True)
            if part
        }


def read_stream(
    stream: bytes,
    types: UnitTypes,
    finder: PhraseFinder | None,
    term_finder: TermFinder | None = None,
) -> ReadStream:
    scanner = Scanner()
    scanner.feed(stream)
    scanner.close()
    tokens = scanner.tokens(0, scanner.spans.size)
    units, text = list(tokens.units), Text.segment(types, types.number(tokens.units))
    phrases, numbers = [], cast(Cells, text.tokens.data)
    core = text.for_core()
    uses = term_finder.settle(core, numbers, types, scanner, 0) if term_finder else []
    for first, use in uses:
        tokens.units[first : first + len(use.units)] = use.units
    terms = [(list(range(first, first + len(use.units))), use.term) for first, use in uses]
    for first, fit in finder.settle(core, numbers, types, scanner, 0, uses) if finder else ():
        positions = [first + offset for offset in fit.offsets]
        phrases.append((positions, fit.phrase))
        for position, number in zip(positions, fit.types, strict=True):
            if number != ABSENT:
                tokens.units[position] = types.written[number]
    return ReadStream(units, tokens, text, sorted(phrases, key=lambda found: found[0]), terms)
