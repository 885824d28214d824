"""Reads and writes file descriptors in a way that suits both bulk text and null flush."""

import os
import select
from collections.abc import Iterator

from lexsel_rbmt.stream.scanner import CHUNK_BYTES, NUL

# A pipe holds no more. For a larger read, memory would be mapped and unmapped at each request.
READ_BYTES = 1 << 16
# Programs upstream write a few kilobytes at a time, and scoring pays off on far more.
PATIENCE_SECONDS = 0.05


def read_chunks(descriptor: int) -> Iterator[bytes]:
    """The input in large chunks. Once a chunk holds a NUL, it waits for nothing more."""
    pieces: list[bytes] = []
    size = 0
    patience: float | None = None
    while True:
        if size < CHUNK_BYTES and select.select([descriptor], [], [], patience)[0]:
            piece = os.read(descriptor, min(CHUNK_BYTES - size, READ_BYTES))
            if not piece:
                yield b"".join(pieces)
                return
            pieces.append(piece)
            size += len(piece)
            patience = 0 if patience == 0 or NUL in piece else PATIENCE_SECONDS
        else:
            chunk = b"".join(pieces)
            pieces, size, patience = [], 0, None
            yield chunk


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])
