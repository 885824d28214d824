"""Cuts a byte stream into blanks and units, the same way however the reads fall."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

NUL = b"\0"
# Stands where a unit would, to say that context ends there. It adds no bytes to the output.
BREAK = b""
# A longer blank or unit is passed on unread and ends the context, which bounds memory.
MAX_TOKEN_BYTES = 1 << 16

# No pattern here can fail: every closer is optional, so nothing backtracks and time is linear.
_ESCAPE = rb"\\[^\0]?"
_SUPERBLANK = rb"\[(?:[^]\\\0]+|%s)*\]?" % _ESCAPE
_BLANK = rb"[^^[\\\0]*(?:(?:%s|%s)[^^[\\\0]*)*" % (_ESCAPE, _SUPERBLANK)
# A tag may hold `$` or `^`, but `$` and then `^` means that its `>` was forgotten.
_TAG = rb"<(?:[^<>$\\\0]+|%s)*(?:\$(?:[^<>^\\\0]+|%s)*)?>?" % (_ESCAPE, _ESCAPE)
_UNIT = rb"\^(?:[^$^<\\\0]+|%s|%s)*\$?" % (_ESCAPE, _TAG)
# A shortcut for most units: no escape, and a tag at the end. The class is [^$^\\\0], spelled
# out because that compiles to a faster test.
_PLAIN_UNIT = rb"\^[\x01-#%-[\]_-\xff]*\$(?<=>\$)"
_TOKEN = re.compile(rb"( (?=\^)|%s)(%s|%s|\0|\Z)" % (_BLANK, _PLAIN_UNIT, _UNIT))
_ESCAPED = re.compile(rb"\\.", re.DOTALL)
_CUT, _NO_SIGNS = b"\x01", bytes(range(256)).translate(None, b"^$<>[]")
# On less, the shortcut saves nothing.
MIN_PLAIN_BYTES = 400


class Tokens:
    """Each unit with the blank before it. A "unit" may also be NUL, BREAK or never closed."""

    def __init__(self, blanks: list[bytes] | None = None, units: list[bytes] | None = None):
        self.blanks = blanks or []
        self.units = units or []

    def append(self, blank: bytes, unit: bytes) -> None:
        self.blanks.append(blank)
        self.units.append(unit)

    def take(self, count: int) -> "Tokens":
        """Remove and return the first `count` tokens."""
        taken = Tokens(self.blanks, self.units)
        self.blanks, self.units = self.blanks[count:], self.units[count:]
        del taken.blanks[count:], taken.units[count:]
        return taken

    def __bytes__(self) -> bytes:
        pieces = [b""] * (2 * len(self.units))
        pieces[::2], pieces[1::2] = self.blanks, self.units
        # join() takes 80 bytes of scratch per piece, so it is given a few at a time.
        return b"".join(b"".join(pieces[i : i + 2048]) for i in range(0, len(pieces), 2048))


class Scanner:
    """Appends to `tokens` what it is fed, holding back the last token in case it goes on."""

    def __init__(self, limit: int = MAX_TOKEN_BYTES) -> None:
        self.tokens = Tokens()
        # The first unit that was too long: the token whose blank it ends, and its size there.
        self.first_overlong: tuple[int, int] | None = None
        self._limit = limit
        self._held = b""
        self._unscanned = bytearray()
        # How many bytes at the start of `_held` only recreate the state of an overlong token.
        self._reopened = 0

    def feed(self, data: bytes) -> None:
        step = self._limit // 2
        for start in range(0, len(data), step):
            piece = data[start : start + step]
            self._unscanned += piece
            # Held bytes are scanned again; waiting for as many new ones keeps that linear.
            if len(self._unscanned) >= len(self._held) or NUL in piece:
                self._scan()

    def close(self) -> None:
        """End the input: all that is held comes out, and then a BREAK."""
        self._unscanned += NUL
        self._scan()
        self.tokens.units[-1] = BREAK

    def _scan(self) -> None:
        text = self._held + self._unscanned
        self._unscanned.clear()
        if not self._reopened and MIN_PLAIN_BYTES < len(text) <= self._limit:
            text = self._take_plain(text)
        pieces = _TOKEN.split(text)
        # The last match is always an empty one at the end of the text.
        blanks, units = pieces[1:-3:3], pieces[2:-3:3]
        blank, unit = (b"", b"") if units[-1] == NUL else (blanks.pop(), units.pop())
        if units and (self._reopened or len(text) > self._limit):
            for token in zip(blanks, units, strict=True):
                self.tokens.append(*self._pass_overlong(*token))
        else:
            self.tokens.blanks += blanks
            self.tokens.units += units
        self._hold(blank, unit)

    def _take_plain(self, text: bytes) -> bytes:
        """Cuts all but the last units at `^` and `$`, if no tag or superblank hides one of those.

        That is several times quicker than the pattern. Returns what is left.
        """
        end = text.rfind(b"$", 0, max(text.rfind(b"$"), 0)) + 1
        plain, is_escaped = text[:end], b"\\" in text
        if not end or _CUT in plain or b"\\\\" in plain or NUL in plain or plain.endswith(b"\\$"):
            return text
        signs = (_ESCAPED.sub(b"", plain) if is_escaped else plain).translate(None, _NO_SIGNS)
        if signs.replace(b"<>", b"").replace(b"[]", b"").replace(b"^$", b"").strip(b"]"):
            return text
        plain = plain.replace(b"^", _CUT + b"^").replace(b"$", b"$" + _CUT)
        if is_escaped:
            plain = plain.replace(b"\\" + _CUT, b"\\").replace(b"\\$" + _CUT, b"\\$")
        pieces = plain.split(_CUT)
        self.tokens.blanks += pieces[:-1:2]
        self.tokens.units += pieces[1::2]
        return text[end:]

    def _hold(self, blank: bytes, unit: bytes) -> None:
        self._held = blank + unit
        if self._reopened or max(len(blank), len(unit)) > self._limit:
            _, rest = self._pass_overlong(blank, unit)
            self._held = rest or _open_state(blank, unit)
            self._reopened = 0 if rest else len(self._held)

    def _pass_overlong(self, blank: bytes, unit: bytes) -> tuple[bytes, bytes]:
        """Send on what is overlong in a token, followed by a BREAK, and return the rest."""
        skip, self._reopened = self._reopened, 0
        if len(unit) > self._limit and not self.first_overlong:
            self.first_overlong = len(self.tokens.units), len(unit)
        if len(unit) > self._limit or (skip and not blank):
            self.tokens.append((blank + unit)[skip:], BREAK)
            return b"", BREAK
        if len(blank) > self._limit or skip:
            self.tokens.append(blank[skip:], BREAK)
            return b"", unit
        return blank, unit


def scan(data: bytes) -> Tokens:
    """All the tokens of a whole stream."""
    scanner = Scanner()
    scanner.feed(data)
    scanner.close()
    return scanner.tokens


def map_units(change: Callable[[bytes], bytes], chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A stream with each unit changed. All up to a NUL is yielded before the next chunk is read."""
    scanner = Scanner()
    for chunk in chain(chunks, [None]):
        if chunk is None:
            scanner.close()
        else:
            scanner.feed(chunk)
        tokens = scanner.tokens.take(len(scanner.tokens.units))
        yield bytes(Tokens(tokens.blanks, list(map(change, tokens.units))))


def _open_state(blank: bytes, unit: bytes) -> bytes:
    """The shortest text that leaves the scanner in the same state as this unfinished token."""
    text = _ESCAPED.sub(b"_", unit or blank)
    escape = b"\\" if text.endswith(b"\\") else b""
    if not unit:
        return (b"[" if text.rfind(b"[") > text.rfind(b"]") else b"") + escape
    if text.rfind(b"<") > text.rfind(b">"):
        return (b"^<$" if text.rfind(b"$") > text.rfind(b"<") else b"^<") + escape
    return b"" if text.endswith(b"$") else b"^" + escape
