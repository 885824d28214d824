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
from lexsel_rbmt.files.archives import BlockReader, Member, Spool, is_archive, spooled, unpack
from lexsel_rbmt.files.compiled_catalogues import BYTE_ORDERS, catalogue_text
from lexsel_rbmt.files.paths import STANDARD_INPUT, StrPath
from lexsel_rbmt.files.workbooks import WORKBOOK_PART, workbook_text

Source = StrPath | Member
BLOCK_BYTES = 1 << 20
# A compiled catalogue is read whole.
MAX_CATALOGUE_BYTES = 1 << 27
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
    b"\xd0\xcf\x11\xe0": "an office document. Save it as .xlsx, as CSV or as text",
    b"%PDF-": "a PDF. Save it as text",
    b"PAR1\x15": "a Parquet file. Export it as JSON Lines or as CSV",
    b"ARROW1\0": "an Arrow file. Export it as JSON Lines or as CSV",
    b"SQLite format 3\0": "an SQLite database. Export it as TMX or as CSV",
}
# A zip with one of these files is a document of Microsoft Office or LibreOffice.
_OFFICE_PARTS = {"[Content_Types].xml", "content.xml"}


class ArchiveError(InputError):
    """An archive where one file was expected. A reader of corpora goes on with its members."""

    def __init__(self, path: Source, members: list[Member], links: list[str]) -> None:
        names = ", ".join(member.name for member in members[:5]) or "nothing"
        super().__init__(f"{path} is an archive, with {names}. Unpack it, and name one file.")
        self.members, self.links = members, links


class OfficeError(InputError):
    """A word processor's or a spreadsheet's own file, where text was expected."""

    def __init__(self, path: Source, workbook: Spool | None) -> None:
        super().__init__(f"{path} is an office document. Save it as .xlsx, as CSV or as text.")
        self.workbook = workbook


def text_blocks(path: Source, encoding: str | None = None) -> Iterator[bytes]:
    """As `read_blocks`, but a workbook comes as a table with tabs, and a .mo file as PO."""
    blocks = read_blocks(path)
    try:
        head = next(blocks, b"")
    except OfficeError as office:
        if not office.workbook:
            raise
        office.workbook.file.seek(0)
        text = workbook_text(path, office.workbook.file.read())
    else:
        if head[:4] not in BYTE_ORDERS:
            yield from chain([head], blocks)
            return
        text = catalogue_text(path, _whole(path, chain([head], blocks)), encoding)
    # The byte-order mark overrules any encoding that the user or the text itself names.
    data = text.encode("utf-8-sig", "replace")
    yield from (data[start : start + BLOCK_BYTES] for start in range(0, len(data), BLOCK_BYTES))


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
        return
    if isinstance(path, Member) and not path.name.lower().endswith(".xlsx"):
        raise InputError(f"{path} is an archive within an archive. Unpack the outer one.")
    if is_regular(path):
        size = len(path.span) if isinstance(path, Member) else os.path.getsize(path)
    packed = spooled(str(path), size, chain([head], blocks))
    members, links = unpack(str(path), size, packed, decompressed)
    names = {member.name for member in members}
    if names & _OFFICE_PARTS:
        raise OfficeError(path, packed if WORKBOOK_PART in names else None)
    raise ArchiveError(path, members, links)


def _whole(path: Source, blocks: Iterable[bytes]) -> bytes:
    data = bytearray()
    for block in blocks:
        data += block
        if len(data) > MAX_CATALOGUE_BYTES:
            raise InputError(f"{path}: over {MAX_CATALOGUE_BYTES:,} bytes. Give its PO file.")
    return bytes(data)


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
