"""The work folder: results of slow work, each under a hash of what it was made from."""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from lexsel_rbmt.code_version import code_version
from lexsel_rbmt.errors import LexselError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import make_folder, write_atomically


def digest(pieces: Iterable[bytes]) -> str:
    """A hash of these bytes, short enough for a file name."""
    state = hashlib.sha256()
    for piece in pieces:
        state.update(piece)
    return state.hexdigest()[:32]


class Cache:
    """Named results, kept as files in a folder. Without a folder it keeps nothing.

    Only the code that wrote an entry finds it, since other code might compute another result.
    """

    def __init__(self, folder: StrPath | None) -> None:
        self._folder = folder
        if folder is not None:
            make_folder(folder)

    def read(self, name: str) -> bytes | None:
        """The entry's data, or None if it is missing or damaged."""
        if self._folder is None:
            return None
        try:
            return zlib.decompress(_path(self._folder, name).read_bytes())
        except (OSError, zlib.error):
            return None

    def write(self, name: str, data: bytes) -> None:
        if self._folder is not None:
            write_atomically(_path(self._folder, name), [zlib.compress(data, 1)])

    def get(self, kind: str, inputs: Iterable[bytes], compute: Callable[[], bytes]) -> bytes:
        """The entry for these `inputs`, which is computed and kept if it is missing."""
        name = f"{digest(inputs)}.{kind}"
        if (data := self.read(name)) is None:
            self.write(name, data := compute())
        return data


class ValueStore:
    """As `Cache`, for many small results. A key is anything that JSON can hold."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE IF NOT EXISTS results (key BLOB PRIMARY KEY, value BLOB)")

    def read(self, key: object) -> bytes | None:
        found = self._database.execute("SELECT value FROM results WHERE key = ?", [_hashed(key)])
        value: bytes | None = (found.fetchone() or [None])[0]
        return value

    def write(self, results: Iterable[tuple[object, bytes]]) -> None:
        rows = ((_hashed(key), value) for key, value in results)
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO results VALUES (?, ?)", rows)


@contextmanager
def open_value_store(folder: StrPath | None, contents: str) -> Iterator[ValueStore]:
    """`contents` names its file, as `vectors` does. Without a folder, that is a temporary one."""
    if folder is not None:
        make_folder(folder)
    path = "" if folder is None else Path(folder, f"{contents}.sqlite")
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            yield ValueStore(database)
    except sqlite3.Error as error:
        raise LexselError(
            f"{path or 'the temporary folder'}: cannot keep {contents} ({error}). "
            "Make room, or delete the file if it is damaged."
        ) from error


def _hashed(key: object) -> bytes:
    return hashlib.blake2b(json.dumps([code_version(), key]).encode(), digest_size=16).digest()


def _path(folder: StrPath, name: str) -> Path:
    return Path(folder, f"{code_version()}-{name}")
