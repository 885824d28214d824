"""The one layer that turns a user's file into lines: compression, encoding and line ends."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from itertools import chain

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError, LexselWarning
from lexsel_rbmt.files.blocks import Source, is_regular, read_blocks, text_blocks
from lexsel_rbmt.files.encodings import FallbackDecoder, as_western, decode_blocks

# A format is told from so many of the first lines.
HEAD_LINES = 200
# No more text than this is read to find them.
HEAD_CHARACTERS = 1 << 19
MAX_LINE_CHARACTERS = 10_000_000
# A longer line is passed on in parts, cut where no word or tag is cut if that can be.
_HELD_CHARACTERS = 1 << 20
# A CR that ends a line by itself. One before a tab is what `paste` leaves of a CRLF.
_LONE_CR = re.compile(r"\r[^\r\n\t]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_CRLF = re.compile(r"(?<!\r)\r+\n")


def read_text(path: Source, encoding: str | None = None, guess: bool = True) -> Iterator[str]:
    """A file's text in parts of bounded size, composed (NFC) and with LF for each line end.

    LF or CRLF ends a line, and so does CR in a file that has more of those: U+2028 and its kin
    are text. Without `guess`, bytes that cannot be decoded are only ever replaced.
    """
    fallback = FallbackDecoder(path, guess)
    for text, used in _whole_lines(decode_blocks(path, text_blocks(path, encoding), encoding)):
        if not (text := fallback.decode(text, used)).isascii():
            # Files that were joined have a byte-order mark wherever one began.
            text = composed(text.lstrip("\ufeff").replace("\n\ufeff", "\n"))
        if text:
            yield text
    fallback.warn()


def read_lines(path: Source, encoding: str | None = None, guess: bool = True) -> Iterator[str]:
    """The lines of `read_text`, without their ends."""
    return _lines(path, read_text(path, encoding, guess))


def unwarned() -> AbstractContextManager[None]:
    """Hold back warnings while looking into a file that will be read again."""
    return warnings.catch_warnings(action="ignore", category=LexselWarning)


def as_utf8(
    path: Source, blocks: Iterable[bytes], encoding: str | None = None, flushes: bool = False
) -> Iterator[bytes]:
    """Text in composed UTF-8, with its line ends as they are.

    With `flushes`, a NUL is a request for all that has come so far, and nothing waits for a line.
    """
    fallback, held = FallbackDecoder(path, True), ""
    decoded = decode_blocks(path, iter(blocks), encoding, flushes)
    for number, (text, used) in enumerate(chain(decoded, [("", "")])):
        text = held + (text if number else text.removeprefix("\ufeff"))
        # The next block may begin with the accent of this one's last letter.
        cut = max(text.rfind(sign) for sign in "\0\n $") + 1
        cut = cut if used and len(text) - cut < _HELD_CHARACTERS else len(text)
        text, held = text[:cut], text[cut:]
        if text:
            yield composed(fallback.decode(text, used or "utf-8")).encode()
    fallback.warn()


class VerbatimFile:
    """A file's lines, to be written again with every byte as it was.

    UTF-16 and UTF-32 become UTF-8, since the programs that read such files know neither.
    """

    def __init__(self, path: Source, encoding: str | None = None) -> None:
        self.path = path
        blocks = list(decode_blocks(path, read_blocks(path), encoding))
        text, used = "".join(text for text, _ in blocks), blocks[-1][1]
        self._encoding = "utf-8" if used.startswith("utf") else used
        self._start = "\ufeff" if text.startswith("\ufeff") else ""
        text = text.removeprefix(self._start)
        if "\r" in text:
            parts = re.split(r"(\r*\n)" if "\n" in text else r"(\r)", text)
            self.lines, self._ends = parts[::2], [*parts[1::2], ""]
        else:
            # The usual case needs no pattern, and is far faster without.
            self.lines = text.split("\n")
            self._ends = ["\n"] * (len(self.lines) - 1) + [""]
        if not self.lines[-1]:
            del self.lines[-1], self._ends[-1]

    @staticmethod
    def readable(text: str) -> str:
        """Return the text with any bytes that could not be decoded taken as Windows-1252."""
        return as_western(text) if _UNDECODED.search(text) else text

    def encoded(self, lines: Iterable[str]) -> Iterator[bytes]:
        """The file, with these lines in place of its own."""
        ended = (line + end for line, end in zip(lines, self._ends, strict=True))
        for text in chain([self._start], ended):
            yield text.encode(self._encoding, "surrogateescape")


class TextFile:
    """A file whose first lines can be looked at before it is read, even if it is a pipe."""

    def __init__(self, path: Source, encoding: str | None = None) -> None:
        self.path = path
        self.is_pipe = not is_regular(path)
        self._open(lambda: read_text(path, encoding))

    def converted(self, lines: Callable[[], Iterable[str]]) -> "TextFile":
        """The same file, as the lines that a reader makes of it."""
        other = copy(self)
        other._open(lambda: (f"{line}\n" for line in lines()))
        return other

    def _open(self, read: Callable[[], Iterator[str]]) -> None:
        self._read, first = read, ""
        # A regular file will be read again from its start, and warnings can wait until then.
        with nullcontext() if self.is_pipe else unwarned():
            rest = read()
            while len(first) < HEAD_CHARACTERS and (text := next(rest, "")):
                first += text
        # The first lines as they are, and those of them that are not empty.
        self.top = first.split("\n", HEAD_LINES)[:HEAD_LINES]
        self.head = [line.strip(" ") for line in self.top if line.strip()]
        # A folder of thousands of files must not keep them all open.
        self._unread = chain([first], rest) if self.is_pipe else None

    def text(self) -> Iterator[str]:
        """As `read_text`, for a format whose lines may be of any length."""
        return self._unread or self._read()

    def __iter__(self) -> Iterator[str]:
        return _lines(self.path, self.text())


def _lines(path: Source, parts: Iterable[str]) -> Iterator[str]:
    held, number = "", 1
    for text in parts:
        lines = text.split("\n")
        lines[0] = held + lines[0]
        if len(lines[0]) > MAX_LINE_CHARACTERS:
            raise InputError(
                f"{path}, line {number}: over {MAX_LINE_CHARACTERS:,} characters without a line "
                "end. Check that this is the right file, and break it into lines."
            )
        held = lines.pop()
        number += len(lines)
        yield from lines
    if held:
        yield held


def _whole_lines(blocks: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """The blocks, cut after line ends, which are made LF."""
    held = encoding = ""
    cr_ends: bool | None = None
    for block, encoding in blocks:
        text = held + block
        # A CR at the end may be half of a CRLF.
        end = len(text.rstrip("\r")) if len(held) <= _HELD_CHARACTERS else len(text)
        text, held = text[:end], text[end:]
        if cr_ends is None and ("\n" in text or "\r" in text):
            cr_ends = "\n" not in text or len(_LONE_CR.findall(text)) > text.count("\n")
        if "\r" in text:
            text = text.replace("\r\n", "\n")
            text = text.replace("\r", "\n") if cr_ends else _CRLF.sub("\n", text)
        cut = text.rfind("\n") + 1
        if len(text) - cut > _HELD_CHARACTERS:
            cut = max(text.rfind(sign, -1000) for sign in " >") + 1 or len(text)
        held = text[cut:] + held
        yield text[:cut], encoding
    yield held.replace("\r", "\n") if cr_ends else held.rstrip("\r"), encoding
