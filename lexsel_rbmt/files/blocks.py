"""A file's bytes, whatever it is packed in."""

import bz2
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.archives import BlockReader, Member, is_archive, unpack
from lexsel_rbmt.files.paths import STANDARD_INPUT, StrPath

Source = StrPath | Member
BLOCK_BYTES = 1 << 20
_COMPRESSIONS: list[tuple[bytes, Any]] = [
    (rb"\x1f\x8b", gzip),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2),
    (rb"\xfd7zXZ\0", lzma),
]
# The first bytes of formats that are not read, with the end of the error for each.
_UNREADABLE = {
    b"7z\xbc\xaf": "a 7z archive. Unpack it",
    b"Rar!\x1a": "a RAR archive. Unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it",
    b"\xd0\xcf\x11\xe0": "an office document. Save it as CSV or as text",
    b"%PDF-": "a PDF. Save it as text",
    b"\xde\x12\x04\x95": "a compiled gettext catalogue. Turn it into a PO file with msgunfmt",
}
# A zip with one of these files is a document of Microsoft Office or LibreOffice.
_OFFICE_PARTS = {"[Content_Types].xml", "content.xml"}


class ArchiveError(InputError):
    """An archive where one file was expected. A reader of corpora goes on with its members."""

    def __init__(self, path: Source, members: list[Member]) -> None:
        names = ", ".join(member.name for member in members[:5]) or "nothing"
        super().__init__(f"{path} is an archive, with {names}. Unpack it, and name one file.")
        self.members = members


class OfficeError(InputError):
    """A word processor's or a spreadsheet's own file, where text was expected."""


def read_blocks(path: Source) -> Iterator[bytes]:
    """Yield the bytes of a file or a pipe, unpacked if they are gzip, bzip2 or xz."""
    size = 0

    def counted() -> Iterator[bytes]:
        nonlocal size
        for block in raw_blocks(path):
            size += len(block)
            yield block

    blocks = decompressed(counted(), str(path))
    head = next(blocks, b"")
    for magic, advice in _UNREADABLE.items():
        if head.startswith(magic):
            raise InputError(f"{path} is {advice}.")
    if not is_archive(head):
        yield from filter(None, chain([head], blocks))
    elif isinstance(path, Member):
        raise InputError(f"{path} is an archive within an archive. Unpack the outer one.")
    else:
        size = os.path.getsize(path) if is_regular(path) else size
        members = unpack(str(path), size, chain([head], blocks), decompressed)
        if not _OFFICE_PARTS.isdisjoint(member.name for member in members):
            raise OfficeError(f"{path} is an office document. Save it as CSV or as text.")
        raise ArchiveError(path, members)


def decompressed(blocks: Iterable[bytes], name: str) -> Iterator[bytes]:
    try:
        with ExitStack() as stack:
            raw = stack.enter_context(io.BufferedReader(BlockReader(blocks)))
            head = raw.peek(16)
            file: IO[bytes] = raw
            for magic, module in _COMPRESSIONS:
                if re.match(magic, head):
                    file = stack.enter_context(module.open(raw))
            while block := file.read(BLOCK_BYTES):
                yield block
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        raise InputError(
            f"{name}: the compressed file is cut short or damaged ({error}). Fetch it again."
        ) from error


def is_regular(path: Source) -> bool:
    """Whether it can be read more than once."""
    return isinstance(path, Member) or (path != STANDARD_INPUT and os.path.isfile(path))


def raw_blocks(path: Source) -> Iterator[bytes]:
    if isinstance(path, Member):
        yield from path.spool.blocks(path.span)
        return
    try:
        is_stdin = path == STANDARD_INPUT
        with open(0 if is_stdin else path, "rb", closefd=not is_stdin) as file:
            while block := file.read(BLOCK_BYTES):
                yield block
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
