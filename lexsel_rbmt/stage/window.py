"""The stretch of a stream that the stage has before it: its bytes, its types and its sentences."""

from typing import Any, Final

from lexsel_rbmt.buffers import Cells, Uint8s, ints, piece
from lexsel_rbmt.stage.features.sentences import SegmentedText, segment
from lexsel_rbmt.stage.matching.negation import CONCORD_REACH
from lexsel_rbmt.stage.matching.verbatim import TOUCHING_UNITS, Code
from lexsel_rbmt.stage.matching.vetoes import Site
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.span_columns import END, IN_CODE, START

# In a stream, a new line begins no sentence.
_NO_LINES = ints(0)
# For each byte: whether it parts words, and whether it is the lemma of a mark that ends a clause.
_IS_SPACE = bytes([byte in b" \n\0" for byte in range(256)])
_ENDS_CLAUSE = bytes([byte in b".,;!?" for byte in range(256)])
_SPACE: Final = 32
_OPENS_TAG: Final = 60
_OPENS_BLANK: Final = 91
_CLOSES_BLANK: Final = 93


class Window:
    """A scanner's tokens from the one numbered `shift` on. A position counts from that one."""

    scanner: Scanner
    shift: int
    types: UnitTypes
    # Each position's type. The matcher changes those of the units that it settles.
    numbers: Cells
    text: SegmentedText
    _data: Uint8s
    _is_space: Uint8s
    _ends_clause: Uint8s

    def __init__(self, scanner: Scanner, shift: int, types: UnitTypes) -> None:
        self.scanner, self.shift, self.types = scanner, shift, types
        self.numbers = numbers = types.number_scanned(scanner, shift)
        self.text = SegmentedText(types.table, numbers, *segment(types.table, numbers, _NO_LINES))
        self.text.memos = types.memos
        self._data, self._is_space, self._ends_clause = scanner.text(), _IS_SPACE, _ENDS_CLAUSE

    def unit(self, position: int) -> bytes:
        """The unit at a position, as it came."""
        spans, token = self.scanner.spans, self.shift + position
        return piece(self.scanner.text(), spans.at(token, START), spans.at(token, END))

    def blank(self, position: int) -> bytes:
        """What stands before the unit at a position."""
        scanner, token = self.scanner, self.shift + position
        return piece(scanner.text(), scanner.start_of_blank(token), scanner.spans.at(token, START))

    def site(self, first: int, last: int, sentence: int) -> Any:
        """The `Site` of a change from `first` to `last`, in the sentence that begins there."""
        token, code = self.shift + first, Code.NO if self.is_plain_prose(first, last) else None
        for own in range(token, self.shift + last + 1):
            if self.scanner.spans.at(own, IN_CODE):
                code = Code.SURELY
        touching: int = TOUCHING_UNITS if code is None else 1
        # Two units tell whether a full stop is an abbreviation's.
        behind = min(token, max(2, touching, min(CONCORD_REACH, first - sentence)))
        tokens = self.scanner.tokens(token - behind, self.shift + last + touching + 1)
        return Site(tokens, behind, behind - (first - sentence), code)

    def is_plain_prose(self, first: int, last: int) -> bool:
        """Whether the units have just spaces between them, and nothing touches them but a stop.

        Most changes stand so. The vetoes would find no sign of code or markup there, and are slow.
        """
        spans, data = self.scanner.spans, self._data
        first, last = self.shift + first, self.shift + last
        if last + 2 >= spans.size:
            return False
        for token in range(first, last + 1):
            start = spans.at(token, START)
            if spans.at(token, IN_CODE) or start < 2:
                return False
            if token == first:
                # The space may be the end of a superblank, as in `[\n]`.
                if not self._is_space[data[start - 1 - (data[start - 1] == _CLOSES_BLANK)]]:
                    return False
            elif data[start - 1] != _SPACE or self.scanner.start_of_blank(token) != start - 1:
                return False
        end = spans.at(last, END)
        if end == spans.at(last + 1, START):
            # The next unit touches it, and must be a mark such as `^,<cm>/,<cm>$`.
            if spans.at(last + 1, END) - end < 4 or data[end + 2] != _OPENS_TAG:
                return False
            if not self._ends_clause[data[end + 1]]:
                return False
            end = spans.at(last + 1, END)
        # A superblank parts words as a space does, but a wordbound blank does not.
        if end + 1 < len(data) and data[end] == _OPENS_BLANK:
            return data[end + 1] != _OPENS_BLANK
        return end < len(data) and self._is_space[data[end]] != 0
