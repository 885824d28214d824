"""The one layer that turns a user's file into lines: compression, encoding and line ends."""

import bz2
import gzip
import lzma
import os
import re
import unicodedata
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

from lexsel_rbmt.corpora.encodings import FallbackDecoder, decode_blocks
from lexsel_rbmt.errors import InputError, LexselWarning
from lexsel_rbmt.files import StrPath

BLOCK_BYTES = 1 << 20
HEAD_LINES, HEAD_CHARACTERS = 200, 1 << 19
MAX_LINE_CHARACTERS = 10_000_000
_COMPRESSIONS: list[tuple[bytes, Any]] = [
    (rb"\x1f\x8b", gzip),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2),
    (rb"\xfd7zXZ\0", lzma),
]
# A longer line is passed on in parts, cut where no word or tag is cut if that can be.
_HELD_CHARACTERS = 1 << 20
# Not those of CRLF, nor those that `paste` leaves before a tab.
_LONE_CR = re.compile(r"\r[^\r\n\t]")
_CRLF = re.compile(r"(?<!\r)\r+\n")
_MANY_MARKS = re.compile(r"([^\w\0-\x7f]{100})")


def read_blocks(path: StrPath) -> Iterator[bytes]:
    """A file's bytes, unpacked if they are gzip, bzip2 or xz. Pipes work too."""
    try:
        with ExitStack() as stack:
            raw = stack.enter_context(open(path, "rb"))
            head = raw.peek(16)
            file: IO[bytes] = raw
            for magic, module in _COMPRESSIONS:
                if re.match(magic, head):
                    file = stack.enter_context(module.open(raw))
            while block := file.read(BLOCK_BYTES):
                yield block
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{path}: {error.strerror}. Check the path.") from error
        raise InputError(
            f"{path}: the compressed file is cut short or damaged ({error}). Fetch it again."
        ) from error


def read_text(path: StrPath, encoding: str | None = None, guess: bool = True) -> Iterator[str]:
    """A file's text in parts of bounded size, composed (NFC) and with LF for each line end.

    LF or CRLF ends a line, and so does CR in a file that has more of those: U+2028 and its kin
    are text. Without `guess`, bytes that cannot be decoded are only ever replaced.
    """
    fallback = FallbackDecoder(path, guess)
    for text, used in _whole_lines(decode_blocks(path, read_blocks(path), encoding)):
        if not (text := fallback.decode(text, used)).isascii():
            # Files that were joined have a byte-order mark wherever one began.
            text = _composed(text.lstrip("\ufeff").replace("\n\ufeff", "\n"))
        if text:
            yield text
    fallback.warn()


def read_lines(path: StrPath, encoding: str | None = None, guess: bool = True) -> Iterator[str]:
    """The lines of `read_text`, without their ends."""
    return _lines(path, read_text(path, encoding, guess))


class TextFile:
    """A file whose first lines can be looked at before it is read, even if it is a pipe."""

    def __init__(self, path: StrPath, encoding: str | None = None) -> None:
        self.path = path
        self.is_pipe = not os.path.isfile(path)
        self._encoding = encoding
        rest, first = read_text(path, encoding), ""
        with warnings.catch_warnings():
            if not self.is_pipe:
                # The file will be read again from its start, and warnings can wait until then.
                warnings.simplefilter("ignore", LexselWarning)
            while len(first) < HEAD_CHARACTERS and (text := next(rest, "")):
                first += text
        # The first lines as they are, and those of them that are not empty.
        self.top = first.split("\n", HEAD_LINES)[:HEAD_LINES]
        self.head = [line.strip(" ") for line in self.top if line.strip()]
        # A folder of thousands of files must not keep them all open.
        self._unread = chain([first], rest) if self.is_pipe else None

    def text(self) -> Iterator[str]:
        """As `read_text`, for a format whose lines may be of any length."""
        return self._unread or read_text(self.path, self._encoding)

    def __iter__(self) -> Iterator[str]:
        return _lines(self.path, self.text())


def _lines(path: StrPath, parts: Iterable[str]) -> Iterator[str]:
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


def _composed(text: str) -> str:
    if unicodedata.is_normalized("NFC", text):
        return text
    # Python sorts a run of combining marks in quadratic time.
    return "".join(unicodedata.normalize("NFC", part) for part in _MANY_MARKS.split(text))
