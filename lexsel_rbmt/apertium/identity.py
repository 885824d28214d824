"""Checksums by which a model knows the pipeline and the dictionary that it was trained with."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from lexsel_rbmt.apertium.modes import Command, Mode
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.files.paths import StrPath


def pipeline_checksum(mode: Mode) -> str:
    """Return a checksum that ignores the mode's name, its folder, and any stage in it."""
    text = "\n".join("\0".join(map(os.path.basename, words)) for words in mode.as_written())
    return _checksum(os.fsencode(text))


def command_contents(commands: Iterable[Command]) -> Iterator[bytes]:
    """Yield each word of the commands, or for a file its content, as a key for cached results."""
    for word in chain.from_iterable(commands):
        yield (Path(word).read_bytes() if os.path.isfile(word) else os.fsencode(word)) + b"\0"


def bidix_checksum(mode: Mode) -> str | None:
    try:
        return file_checksum(mode.bidix()[-1])
    except ApertiumError:
        return None


def file_checksum(path: StrPath) -> str | None:
    """Return a file's checksum, or None if it cannot be read. Its reader will report that."""
    try:
        return _checksum(Path(path).read_bytes()) if os.path.isfile(path) else None
    except OSError:
        return None


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
