"""Zip and tar archives. Their files are copied to one nameless temporary file, never by name."""

import io
import re
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO, NamedTuple

from lexsel_rbmt.errors import InputError

MAX_FILES = 100_000
# Text packs to about a fifth, and XML to a twentieth.
MAX_RATIO = 200
# Any archive may expand to this much, whatever its ratio.
ALWAYS_ALLOWED_BYTES = 1 << 26
_COPY_BYTES = 1 << 20
_ZIP = re.compile(rb"PK(\x03\x04|\x05\x06)")
_TAR = re.compile(rb"(?s).{257}ustar(\x0000|  \0)")


class Spool:
    """A nameless temporary file, which is deleted once nothing refers to it."""

    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def add(self, blocks: Iterable[bytes]) -> range:
        start = self.file.seek(0, io.SEEK_END)
        self.file.writelines(blocks)
        return range(start, self.file.tell())

    def blocks(self, span: range) -> Iterator[bytes]:
        for start in range(span.start, span.stop, _COPY_BYTES):
            self.file.seek(start)
            yield self.file.read(min(_COPY_BYTES, span.stop - start))


class ExpansionLimit:
    """A bound on what an archive of `size` bytes may expand to."""

    def __init__(self, archive: object, size: int) -> None:
        self._archive = archive
        self._bytes = max(MAX_RATIO * size, ALWAYS_ALLOWED_BYTES)

    def bounded(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        size = 0
        for block in blocks:
            self.check(size := size + len(block))
            yield block

    def check(self, size: int, files: int = 0) -> None:
        if size > self._bytes or files > MAX_FILES:
            raise InputError(
                f"{self._archive}: the archive expands to over {self._bytes >> 20:,} MB, or "
                f"{MAX_FILES:,} files. If you trust it, unpack it and name the files."
            )


class Member(NamedTuple):
    """A file of an archive, whose bytes lie at `span` in the spool."""

    archive: str
    name: str
    spool: Spool
    span: range

    def __str__(self) -> str:
        return f"{self.archive}/{self.name}"


class BlockReader(io.RawIOBase):
    """A binary file that reads from an iterator of blocks."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks, self._held = iter(blocks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: bytearray | memoryview) -> int:  # type: ignore[override]
        self._held = self._held or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._held))
        buffer[:size], self._held = self._held[:size], self._held[size:]
        return size


def is_archive(head: bytes) -> bool:
    return bool(_ZIP.match(head) or _TAR.match(head))


def spooled(path: str, size: int, blocks: Iterable[bytes]) -> Spool:
    """A copy of an archive of `size` bytes, which can be read out of order."""
    packed = Spool()
    packed.add(ExpansionLimit(path, size).bounded(blocks))
    return packed


def unpack(
    path: str,
    size: int,
    packed: Spool,
    decompressed: Callable[[Iterable[bytes], str], Iterator[bytes]],
) -> tuple[list[Member], list[str]]:
    """The regular files of an archive of `size` bytes, and the names of its links and devices."""
    limit, spool = ExpansionLimit(path, size), Spool()
    packed.file.seek(0)
    files = _zipped if _ZIP.match(packed.file.read(4)) else _tarred
    packed.file.seek(0)
    members: list[Member] = []
    total, links = 0, []
    try:
        for name, file in files(packed.file, limit):
            name = "".join(c if c.isprintable() else "?" for c in name.replace("\\", "/"))
            if file is None:
                links.append(f"{path}/{name}")
                continue
            start = spool.add([]).start
            for block in decompressed(_copied(file), f"{path}/{name}"):
                limit.check(total := total + len(block))
                spool.add([block])
            members.append(Member(path, name.removeprefix("./"), spool, range(start, total)))
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, ValueError) as error:
        raise InputError(
            f"{path}: the archive is cut short or damaged ({error}). Fetch it again."
        ) from error
    except (RuntimeError, NotImplementedError) as error:
        raise InputError(f"{path}: cannot read this archive ({error}). Unpack it.") from error
    return members, links


def _copied(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while block := file.read(_COPY_BYTES):
            yield block


def _zipped(file: IO[bytes], limit: ExpansionLimit) -> Iterator[tuple[str, IO[bytes] | None]]:
    with zipfile.ZipFile(file) as archive:
        entries = [entry for entry in archive.infolist() if entry.filename[-1:] not in "/"]
        limit.check(sum(entry.file_size for entry in entries), len(entries))
        for entry in entries:
            # zipfile puts no bound on what one read of the other methods gives.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError("it has an unusual compression method")
            if entry.flag_bits & 1:
                raise NotImplementedError("it has a password")
            is_file = entry.external_attr >> 28 in (0, 0o10)
            yield entry.filename, archive.open(entry) if is_file else None


def _tarred(file: IO[bytes], limit: ExpansionLimit) -> Iterator[tuple[str, IO[bytes] | None]]:
    with tarfile.open(fileobj=file, mode="r:") as archive:
        for number, entry in enumerate(archive, 1):
            limit.check(entry.size, number)
            if not entry.isdir():
                yield entry.name, archive.extractfile(entry) if entry.isfile() else None
