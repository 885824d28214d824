"""A file's bytes, decompressed, for reading as often as need be."""

import io
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import STANDARD_INPUT, StrPath

_BUFFER_BYTES = 1 << 16


class Member(NamedTuple):
    """A file in an archive. Its name is only ever shown, and never used as a path."""

    archive: str
    name: str
    open: Callable[[], IO[bytes]]

    def __str__(self) -> str:
        return f"{self.archive}/{self.name}"


Source = StrPath | Member


class BinaryFile:
    """A file, a pipe or an archive's member, which may be compressed with gzip, bzip2, xz or zstd.

    A pipe is first copied to a nameless temporary file, so that every reader can start again.
    """

    def __init__(self, path: Source) -> None:
        self.path = path
        if isinstance(path, Member):
            self._open_raw = path.open
            return
        try:
            with open(
                0 if path == STANDARD_INPUT else path, "rb", closefd=path != STANDARD_INPUT
            ) as file:
                name = path
                if path == STANDARD_INPUT or not os.path.isfile(path):
                    copy = temporary_file(self)
                    shutil.copyfileobj(file, copy)
                    copy.flush()
                    name = f"/dev/fd/{copy.fileno()}"
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the path.") from error
        # Given no name, xopen goes by the content. A browser may unpack a .gz and keep its name.
        self._open_raw = lambda: os.fdopen(os.open(name, os.O_RDONLY), "rb")

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        # Imported late, as most commands would otherwise start more slowly for nothing.
        from xopen import xopen

        with self._open_raw() as raw:
            with reporting_damage(self.path):
                raw.seek(0)
                file = xopen(raw, "rb", threads=0)
            with file:
                yield io.BufferedReader(_Reporting(self.path, file), _BUFFER_BYTES)

    def read(self, size: int = -1) -> bytes:
        """Return this many bytes from the start, or else all."""
        with self.open() as file:
            return file.read(size)

    def stored_size(self) -> int:
        """Return the number of bytes before decompression."""
        with self._open_raw() as raw:
            return raw.seek(0, os.SEEK_END)


class _Reporting(io.RawIOBase):
    """A decompressed file, in which damage gives an InputError."""

    def __init__(self, path: Source, file: Any) -> None:
        self._path, self._file = path, file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with reporting_damage(self._path):
            return int(self._file.readinto(buffer))


def temporary_file(owner: object) -> IO[bytes]:
    """Open a nameless file that lasts as long as its owner does."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file


@contextmanager
def reporting_damage(path: object) -> Iterator[None]:
    """Wrap a call to a library that unpacks. Each has errors of its own, with no common root."""
    try:
        yield
    except Exception as error:
        # An error with a number is the system's, such as a full disk, and says nothing of the file.
        if getattr(error, "errno", None):
            raise
        raise InputError(
            f"{path}: the file is cut short or damaged ({error}). Fetch it again."
        ) from error
