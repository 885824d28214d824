"""The one layer that turns a user's file into lines: compression, encoding and line ends."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import IO, Any

from lexsel_rbmt.errors import InputError, LexselWarning, UsageError
from lexsel_rbmt.files import StrPath

BLOCK_BYTES = 1 << 20
HEAD_LINES = 200
_COMPRESSIONS: list[tuple[bytes, Any]] = [
    (rb"\x1f\x8b", gzip),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2),
    (rb"\xfd7zXZ\0", lzma),
]
# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_UNDECODED = re.compile("[\udc80-\udcff]")
# Other scripts come out as runs of accented letters, and other Latin code pages as signs in words.
_NOT_WESTERN = re.compile("[À-ÿ]{4}|[\x80-\xff]{5}|[A-Za-z][£¥¦§¨¬¯±¶¸¹¼½¾¿×÷]+[A-Za-z]")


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


def read_lines(path: StrPath, encoding: str | None = None, guess: bool = True) -> Iterator[str]:
    """A file's lines, composed (NFC) and without their ends.

    Only LF or CRLF ends a line, or CR in a file without LF: U+2028 and its kin are text.
    Without `guess`, bytes that cannot be decoded are only ever replaced.
    """
    number = accented = western = damaged = first_fault = 0
    for number, line in enumerate(_split(_decode(path, encoding)), 1):
        if not line.isascii():
            if not _UNDECODED.search(line):
                accented += 1
            elif guess and not (encoding or accented or damaged) and (text := _as_western(line)):
                line, western, first_fault = text, western + 1, first_fault or number
            else:
                line = _UNDECODED.sub("\ufffd", line)
                damaged, first_fault = damaged + 1, first_fault or number
            line = unicodedata.normalize("NFC", line.lstrip("\ufeff"))
        yield line
    if not first_fault:
        return
    fault = f"{path}, line {first_fault}: not valid {encoding or 'UTF-8'}"
    remedy = "Name the file's encoding with --encoding, such as --encoding windows-1252."
    # A stray byte is damage; bad bytes in most of the accented lines mean another encoding.
    if guess and damaged > accented and damaged > number // 100:
        raise InputError(f"{fault}, and its encoding cannot be told. {remedy}")
    reading = "U+FFFD" if damaged else "Windows-1252"
    message = f"{fault}; in {damaged + western:,} lines, such bytes are read as {reading}."
    warnings.warn(f"{message} If that is wrong: {remedy[0].lower()}{remedy[1:]}", LexselWarning, 2)


class TextFile:
    """A file whose first lines can be looked at before it is read, even if it is a pipe."""

    def __init__(self, path: StrPath, encoding: str | None = None) -> None:
        self.path = path
        self._encoding = encoding
        self._rest = read_lines(path, encoding)
        with warnings.catch_warnings():
            if os.path.isfile(path):
                # The file will be read again from its start, and warnings can wait until then.
                warnings.simplefilter("ignore", LexselWarning)
            self._first = list(islice(self._rest, HEAD_LINES))
        self.head = [line.strip(" ") for line in self._first if line.strip()]
        if os.path.isfile(path):
            # A folder of thousands of files must not keep them all open.
            self._rest = iter(())

    def __iter__(self) -> Iterator[str]:
        if os.path.isfile(self.path):
            return read_lines(self.path, self._encoding)
        return chain(self._first, self._rest)


def _as_western(line: str) -> str | None:
    """The line as Windows-1252, if that gives Latin words with an accent here and there."""
    # Valid UTF-8 beside the bad bytes shows that they are only damage.
    if not _UNDECODED.sub("", line).isascii():
        return None
    try:
        text = line.encode(errors="surrogateescape").decode("cp1252")
    except UnicodeError:
        return None
    return None if _NOT_WESTERN.search(text) else text


def _detect_encoding(head: bytes, named: str | None) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if named:
        return named
    if declared := _XML_ENCODING.match(head):
        # A file that can be read this far is not in UTF-16, whatever it says.
        name = declared[1].decode()
        return "utf-8" if name.lower().startswith("utf") else name
    # UTF-16 without a mark: spaces and digits put NULs on one side of each pair of bytes only.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 25 and min(even, odd) * 20 < max(even, odd) > 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _decode(path: StrPath, named: str | None) -> Iterator[str]:
    blocks = read_blocks(path)
    head = next(blocks, b"")
    encoding = _detect_encoding(head, named)
    try:
        "".encode(encoding)
        decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
    except LookupError:
        raise UsageError(
            f"unknown encoding {encoding!r}. Use a name such as utf-8 or windows-1252."
        ) from None
    try:
        yield from map(decoder.decode, chain([head], blocks))
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        raise InputError(
            f"{path}: not valid {encoding} ({error}). Name the file's encoding with --encoding."
        ) from error


def _split(blocks: Iterator[str]) -> Iterator[str]:
    head = next(blocks)
    end = "\r" if "\n" not in head and "\r" in head[:-1] else "\n"
    pending: list[str] = []
    for block in chain([head], blocks):
        *lines, rest = block.split(end)
        for line in lines:
            yield "".join([*pending, line]).rstrip("\r")
            pending = []
        pending.append(rest)
    if last := "".join(pending):
        yield last.rstrip("\r")
