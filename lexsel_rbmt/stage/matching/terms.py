"""Finds a glossary's terms in a text, and settles their units before anything else is decided."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, final

from lexsel_rbmt.buffers import ABSENT, Cells
from lexsel_rbmt.model.key_index import KeyIndex, longer_key
from lexsel_rbmt.model.terms import StoredTerms, Term
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stage.features.type_table import KEY
from lexsel_rbmt.stage.matching.term_units import use_of
from lexsel_rbmt.stage.matching.verbatim import AHEAD, BEHIND
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import Scanner

# So many terms are kept once they have been parsed.
CACHED_TERMS = 2048


@final
class TermFinder:
    """A model's terms, ready to be looked for."""

    _index: KeyIndex
    _term: Callable[[int], Term]
    _may_join: bool

    def __init__(self, stored: StoredTerms, may_join: bool) -> None:
        self._index, self._may_join = KeyIndex(stored.table), may_join
        self._term = lru_cache(CACHED_TERMS)(stored.at)

    def settle(
        self, text: SegmentedText, tokens: Cells, types: UnitTypes, scanner: Scanner, shift: int
    ) -> list[Any]:
        """As `PhraseFinder.settle`, with a `TermUse` for each. The leftmost and longest wins."""
        settled: list[Any] = []
        rows: list[int] = []
        for sentence in range(len(text.sentences) - 1):
            position, end = text.sentences[sentence], text.sentences[sentence + 1]
            while position < end:
                key = text.at(position, KEY)
                self._find(key, rows)
                if position + 1 < end:
                    self._find(longer_key(key, text.at(position + 1, KEY)), rows)
                use = (
                    self._first_use(rows, scanner, position + shift, end - position)
                    if rows
                    else None
                )
                if use is None:
                    position += 1
                    continue
                settled.append((position, use))
                for unit in use.units:
                    tokens[position] = types.settled(unit)
                    position += 1
                text.follow_table()
        return settled

    def _find(self, key: int, rows: list[int]) -> None:
        row = self._index.first(key)
        while row != ABSENT:
            rows.append(row)
            row = self._index.after(key, row)

    def _first_use(self, rows: list[int], scanner: Scanner, token: int, room: int) -> Any:
        """Try the terms of these rows, and empty the list."""
        terms = sorted(map(self._term, rows), key=_precedence)
        rows.clear()
        for term in terms:
            if len(term.units) <= room and (use := self.use(term, scanner, token)):
                return use
        return None

    def use(self, term: Any, scanner: Scanner, token: int, noun: Any = ()) -> Any:
        """`use_of` for the scanner's units from this token on."""
        behind = min(token, BEHIND)
        around = scanner.tokens(token - behind, token + len(term.units) + AHEAD)
        return use_of(term, around, behind, self._may_join, noun)


def _precedence(term: Any) -> Any:
    """The longest, then the one with more capitals, and then `settings` before `setting`."""
    capitals = sum([bool(unit.capitals) for unit in term.units])
    return -len(term.units), -capitals, -len(term.text)
