"""The files in a zip or tar archive."""

import stat
import tarfile
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO, NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.binary_file import BinaryFile, Member, reporting_damage, temporary_file
from lexsel_rbmt.files.paths import warn_of_unused

ZIP, TAR = "application/zip", "application/x-tar"
MAX_FILES = 100_000
# Text packs to about a fifth of its size, and XML to a twentieth.
MAX_RATIO = 200
# Any archive may expand to this much, whatever its ratio.
ALWAYS_ALLOWED_BYTES = 1 << 26
_BLOCK_BYTES = 1 << 20


class _Entry(NamedTuple):
    name: str
    size: int
    is_regular: bool
    header: zipfile.ZipInfo | tarfile.TarInfo


class Archive:
    """An open archive that is within the limits. Nothing in it is unpacked to a path."""

    def __init__(self, file: BinaryFile, media_type: str) -> None:
        self._path = file.path
        self._max_bytes = max(MAX_RATIO * file.stored_size(), ALWAYS_ALLOWED_BYTES)
        # A compressed tar file cannot be read out of order, so it is decompressed once.
        copy = temporary_file(self)
        with file.open() as source:
            while block := source.read(_BLOCK_BYTES):
                copy.write(block)
                self._check_limits(copy.tell(), 0)
        copy.seek(0)
        with reporting_damage(file.path):
            is_tar = media_type == TAR
            self._archive = tarfile.TarFile(fileobj=copy) if is_tar else zipfile.ZipFile(copy)
            self._entries = list(islice(self._list(), MAX_FILES + 1))
        self._check_limits(sum(entry.size for entry in self._entries), len(self._entries))

    def members(self) -> list[Member]:
        """Return the regular files. A warning names the links and devices."""
        links = [f"{self._path}/{each.name}" for each in self._entries if not each.is_regular]
        warn_of_unused(links, "links in an archive")
        return [
            Member(str(self._path), _shown(entry.name), partial(self._open, entry))
            for entry in self._entries
            if entry.is_regular
        ]

    def _list(self) -> Iterator[_Entry]:
        if isinstance(self._archive, tarfile.TarFile):
            tarred = (each for each in self._archive if not each.isdir())
            return (_Entry(each.name, each.size, each.isfile(), each) for each in tarred)
        return (
            _Entry(each.filename, each.file_size, not stat.S_ISLNK(each.external_attr >> 16), each)
            for each in self._archive.infolist()
            if each.filename[-1:] not in "/"
        )

    def _open(self, entry: _Entry) -> IO[bytes]:
        if isinstance(self._archive, tarfile.TarFile):
            return self._archive.extractfile(entry.header)  # type: ignore[arg-type, return-value]
        try:
            return self._archive.open(entry.header)  # type: ignore[arg-type]
        except (RuntimeError, zipfile.BadZipFile, OSError, ValueError) as error:
            raise InputError(
                f"{self._path}: it has a password, an unusual compression or damage. Unpack it."
            ) from error

    def _check_limits(self, size: int, files: int) -> None:
        if size > self._max_bytes or files > MAX_FILES:
            raise InputError(
                f"{self._path}: the archive expands to over {self._max_bytes >> 20:,} MB, or "
                f"{MAX_FILES:,} files. If you trust it, unpack it and name the files."
            )


def _shown(name: str) -> str:
    """Return a member's name in a form that is safe to print."""
    name = name.replace("\\", "/").removeprefix("./")
    return "".join(sign if sign.isprintable() else "?" for sign in name)
