"""Reads input whose writer may wait for an answer, as a server's client does."""

from collections.abc import Iterator

from lexsel_rbmt.files.decoding import decode_stream
from lexsel_rbmt.files.paths import STANDARD_INPUT, StrPath
from lexsel_rbmt.stream.pipes import read_chunks


def read_live(path: StrPath, encoding: str | None) -> Iterator[bytes]:
    """A file or standard input in UTF-8, with nothing held back past a NUL."""
    is_stdin = path == STANDARD_INPUT
    with open(0 if is_stdin else path, "rb", buffering=0, closefd=not is_stdin) as file:
        yield from decode_stream(path, read_chunks(file.fileno()), encoding)
