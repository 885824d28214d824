"""Marks the units that lie within a stretch of code, such as `{{ user name }}` or <code>."""

import re
from typing import Final

from lexsel_rbmt.buffers import ABSENT, Uint8s, piece
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.span_columns import END, IN_CODE, START

# Braces or backticks mark code only if they close within this many units, so that a stray one does
# no harm. That is about the most that one line of code holds. The filter reads as far ahead.
MAX_SPAN: Final = 24

# Within formatting only an element's tags count: in LaTeX or RTF, braces there enclose prose.
_SIGNS = re.compile(
    rb"(?P<formatting>\[(?:[^]\\]|\\.)*\]*)|(?P<opening>\\\{|\\<%)|(?P<closing>\\\}|%\\>)"
    rb"|(?P<fence>```+)|(?P<backticks>``?)|\\.",
    re.DOTALL,
)
_ELEMENTS = rb"(?:code|pre|kbd|samp|tt|var)\b"
_TAG = re.compile(rb"<(\\?/)?" + _ELEMENTS, re.IGNORECASE)
# Transfuse binds an inline element to each word in it.
_BOUND_ELEMENT = re.compile(rb"\[\[(?:.*;)? ?t:" + _ELEMENTS, re.DOTALL)
# For each byte: whether a blank that has it may open or close code.
_MAY_BE_SIGN = bytes([byte in b"`{}<>:" for byte in range(256)])
_BACKTICK: Final = 96
_BACKSLASH: Final = 92


class CodeSpans:
    """One stream's open stretches of code. Tokens are counted from the start of the stream."""

    _may_be_sign: Uint8s
    # The first token that is still to be read.
    _unread: int
    # The first token after each brace that is open, and after an open backtick or else ABSENT.
    _braces: list[int]
    _backtick: int
    # How many elements of code are open, and whether one of Markdown's fences is.
    _elements: int
    _is_fenced: bool

    def __init__(self) -> None:
        self._may_be_sign, self._unread = _MAY_BE_SIGN, 0
        self._close_all()

    def mark(self, scanner: Scanner) -> None:
        """Read the scanner's new tokens, and set `IN_CODE` for those that are in code."""
        spans, text = scanner.spans, scanner.text()
        data: Uint8s = text
        first = self._unread - scanner.dropped
        end = scanner.start_of_blank(first)
        for token in range(first, spans.size):
            blank, start, end = end, spans.at(token, START), spans.at(token, END)
            has_sign = 0
            for index in range(blank, start):
                has_sign |= self._may_be_sign[data[index]]
            # Some analysers make a unit of a backtick or an escaped brace.
            if end - start > 3 and data[start + 1] in (_BACKTICK, _BACKSLASH):
                sign = piece(text, start + 1, start + 2 + (data[start + 1] == _BACKSLASH))
                self._read(scanner, token, piece(text, blank, start) + sign)
            elif has_sign:
                self._read(scanner, token, piece(text, blank, start))
            if end - start == 1 and not data[start]:
                self._close_all()
            elif self._elements or self._is_fenced:
                spans.put(token, IN_CODE, True)
        self._unread = scanner.dropped + spans.size

    def _read(self, scanner: Scanner, token: int, blank: bytes) -> None:
        """Open and close stretches by the signs that stand before this token."""
        number = scanner.dropped + token
        for match in _SIGNS.finditer(blank):
            kind, start, end = match.lastgroup, match.start(), match.end()
            if kind == "formatting":
                for slash in _TAG.findall(match[0]):
                    self._elements = max(self._elements + (-1 if slash else 1), 0)
                if _BOUND_ELEMENT.match(match[0]):
                    scanner.spans.put(token, IN_CODE, True)
            elif kind == "opening":
                self._braces.append(number)
                del self._braces[: max(len(self._braces) - MAX_SPAN, 0)]
            elif kind == "closing" and self._braces:
                _mark_from(self._braces.pop(), scanner, token)
            elif kind == "fence":
                self._is_fenced = not self._is_fenced
            elif kind == "backticks":
                # One that closes code follows it at once, and one that opens it has no space after.
                if self._backtick != ABSENT and not blank[max(start - 1, 0) : start].isspace():
                    is_closed = _mark_from(self._backtick, scanner, token)
                    self._backtick = ABSENT if is_closed else number
                else:
                    self._backtick = ABSENT if blank[end : end + 1].isspace() else number

    def _close_all(self) -> None:
        self._braces, self._backtick, self._elements, self._is_fenced = [], ABSENT, 0, False


def _mark_from(opening: int, scanner: Scanner, closing: int) -> bool:
    """Mark the tokens of a stretch, and return whether it was short enough to count."""
    first = opening - scanner.dropped
    if closing - first > MAX_SPAN:
        return False
    for token in range(max(first, 0), closing):
        scanner.spans.put(token, IN_CODE, True)
    return True
