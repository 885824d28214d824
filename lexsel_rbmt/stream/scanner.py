"""Cuts a byte stream into blanks and units, the same way however the reads fall."""

from collections.abc import Callable, Iterable, Iterator
from typing import Final

from lexsel_rbmt.buffers import Grid, Uint8s, piece
from lexsel_rbmt.stream.span_columns import END, HASH, IN_CODE, START

NUL = b"\0"
# Stands where a unit would, to say that context ends there. It adds no bytes to the output.
BREAK = b""
# A longer blank or unit is passed on unread and ends the context, which bounds memory.
MAX_TOKEN_BYTES = 1 << 16
# A scanner is fed no more at once. With less, each step would find its tables out of the cache.
CHUNK_BYTES = 1 << 19
# Where the scanner is. The first two are parts of a blank, and the others of a unit.
_BLANK: Final = 0
_SUPERBLANK: Final = 1
_UNIT: Final = 2
_TAG: Final = 3
# A tag may hold `$` or `^`, but `$` and then `^` means that its `>` was forgotten.
_TAG_WITH_DOLLAR: Final = 4
# This is added to a state after a backslash.
_ESCAPED: Final = 8
# What a byte does instead of changing the state, if it begins or ends a token.
_OPENS: Final = 16
_CLOSES: Final = 17
_FLUSHES: Final = 18


def _transitions(state: int) -> bytes:
    """What follows this state, for each byte."""
    signs: dict[str, int] = {"\\": state + _ESCAPED, "^": _OPENS}
    if state >= _ESCAPED:
        state, signs = state - _ESCAPED, {}
    elif state == _BLANK:
        signs["["] = _SUPERBLANK
    elif state == _SUPERBLANK:
        signs |= {"]": _BLANK, "^": state}
    else:
        signs |= {"<": _TAG, ">": _UNIT, "$": _CLOSES if state == _UNIT else _TAG_WITH_DOLLAR}
        signs["^"] = state if state == _TAG else _OPENS
    row = bytearray([state]) * 256
    for sign, following in (signs | {"\0": _FLUSHES}).items():
        row[ord(sign)] = following
    return bytes(row)


_TRANSITIONS = b"".join(map(_transitions, range(_OPENS)))


class Tokens:
    """A stream's units, each with the blank before it. A unit may be NUL, BREAK or never closed."""

    blanks: list[bytes]
    units: list[bytes]

    def __init__(self, blanks: list[bytes] | None = None, units: list[bytes] | None = None):
        self.blanks = blanks or []
        self.units = units or []

    def extend(self, other: "Tokens") -> None:
        self.blanks += other.blanks
        self.units += other.units

    def __bytes__(self) -> bytes:
        pieces = [b""] * (2 * len(self.units))
        pieces[::2], pieces[1::2] = self.blanks, self.units
        # join() takes 80 bytes of scratch per piece, so it is given a few at a time.
        return b"".join([b"".join(pieces[i : i + 2048]) for i in range(0, len(pieces), 2048)])


class Scanner:
    """An automaton that finds tokens. It holds the bytes that it is fed until they are dropped.

    It makes no object for a token unless it is asked to: most are only ever copied to the output.
    """

    # A row for each token's unit. A blank lies between one unit's end and the next one's start.
    spans: Grid
    # The first unit that was too long: the number of the token whose blank it ends, counted from
    # the start of the stream, and its size there.
    first_overlong: tuple[int, int] | None
    # How many tokens have been dropped since the start of the stream.
    dropped: int
    _limit: int
    _transitions: Uint8s
    _chunks: list[bytes]
    _length: int
    _state: int
    # The start and the hash of the blank or unit that is being read.
    _start: int
    _hash: int
    # Whether some of that has been passed on already.
    _is_overlong: bool

    def __init__(self, limit: int = MAX_TOKEN_BYTES) -> None:
        self.spans, self.first_overlong = Grid(IN_CODE + 1), None
        self._limit, self._transitions, self._chunks = limit, _TRANSITIONS, []
        self._length = self.dropped = self._start = self._hash = 0
        self._state, self._is_overlong = _BLANK, False

    def feed(self, data: bytes) -> None:
        read: Uint8s = data
        transitions = self._transitions
        state, hashed, base = self._state, self._hash, self._length
        self._chunks.append(data)
        self._length += len(data)
        for index in range(len(read)):
            byte: int = read[index]
            following: int = transitions[state << 8 | byte]
            if following < _OPENS:
                state, hashed = following, (33 * hashed + byte) & 0x7FFFFFFF
            elif following == _CLOSES:
                self._end(base + index + 1, state, hashed)
                state = _BLANK
            else:
                self._end(base + index, state, hashed)
                state, hashed = _UNIT, 0
                if following == _FLUSHES:
                    self._add(base + index, base + index + 1, 0)
                    state = _BLANK
        self._state, self._hash = state, hashed
        self._pass_on_overlong(self._length, state)

    def close(self) -> None:
        """End the input: all that is held becomes tokens, and the last of them is a BREAK."""
        self._end(self._length, self._state, self._hash)
        self._add(self._length, self._length, 0)

    def text(self) -> bytes:
        """The bytes that are held, to which the spans point."""
        if len(self._chunks) != 1:
            self._chunks = [b"".join(self._chunks)]
        return self._chunks[0]

    def start_of_blank(self, token: int) -> int:
        return self.spans.at(token - 1, END) if token else 0

    def tokens(self, first: int, stop: int) -> Tokens:
        tokens, text = Tokens(), self.text()
        for token in range(first, min(stop, self.spans.size)):
            start = self.spans.at(token, START)
            tokens.blanks.append(piece(text, self.start_of_blank(token), start))
            tokens.units.append(piece(text, start, self.spans.at(token, END)))
        return tokens

    def take(self) -> Tokens:
        """Return all the tokens, and drop them."""
        tokens = self.tokens(0, self.spans.size)
        self.drop(self.spans.size)
        return tokens

    def drop(self, count: int) -> None:
        """Forget the first this many tokens. The others are then numbered from 0."""
        spans, size = self.spans, self.start_of_blank(count)
        if count:
            self._chunks = [piece(self.text(), size, self._length)]
            for token in range(spans.size - count):
                spans.put(token, START, spans.at(token + count, START) - size)
                spans.put(token, END, spans.at(token + count, END) - size)
                spans.put(token, HASH, spans.at(token + count, HASH))
                spans.put(token, IN_CODE, spans.at(token + count, IN_CODE))
        spans.size, self.dropped = spans.size - count, self.dropped + count
        self._length, self._start = self._length - size, self._start - size

    def _end(self, end: int, state: int, hashed: int) -> None:
        """Finish the blank or unit that is being read."""
        self._pass_on_overlong(end, state)
        if self._is_overlong:
            self._add(end, end, 0)
        elif state % _ESCAPED >= _UNIT:
            self._add(self._start, end, hashed)
        self._start, self._is_overlong = end, False

    def _pass_on_overlong(self, end: int, state: int) -> None:
        """Make blanks of what is too long, in pieces that no read's size affects."""
        size = self._limit + 1
        while end - self._start >= size:
            if state % _ESCAPED >= _UNIT and self.first_overlong is None:
                self.first_overlong = self.dropped + self.spans.size, size
            self._add(self._start + size, self._start + size, 0)
            self._is_overlong = True

    def _add(self, start: int, end: int, hashed: int) -> None:
        token = self.spans.add_row()
        self.spans.put(token, START, start)
        self.spans.put(token, END, end)
        self.spans.put(token, HASH, hashed)
        self.spans.put(token, IN_CODE, False)
        self._start = end


def scan_chunks(chunks: Iterable[bytes]) -> Iterator[Tokens]:
    """A stream's tokens. All up to a NUL are yielded before the next chunk is read."""
    scanner = Scanner()
    for chunk in chunks:
        for start in range(0, len(chunk), CHUNK_BYTES):
            scanner.feed(bytes(chunk[start : start + CHUNK_BYTES]))
            yield scanner.take()
    scanner.close()
    yield scanner.take()


def scan(data: bytes) -> Tokens:
    """All the tokens of a whole stream."""
    tokens = Tokens()
    for part in scan_chunks([data]):
        tokens.extend(part)
    return tokens


def map_units(change: Callable[[bytes], bytes], chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A stream with each unit changed, as promptly as `scan_chunks` gives them."""
    for tokens in scan_chunks(chunks):
        yield bytes(Tokens(tokens.blanks, list(map(change, tokens.units))))
