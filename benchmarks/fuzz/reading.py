"""What the targets for users' files share: the first byte picks a reader, and faults are clear."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from lexsel_rbmt.errors import LexselError
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY

from .toy import grown_at_times, repeated

Choice = TypeVar("Choice")
Reader = Callable[[Path], object]


@contextmanager
def clear_errors(path: Path) -> Iterator[None]:
    """Let through only an error that names the file, on one line."""
    try:
        yield
    except LexselError as error:
        assert str(path) in str(error) and "\n" not in str(error), error


def picked(data: bytes, choices: Sequence[Choice]) -> Choice:
    return choices[data[0] % len(choices) if data else 0]


def read_with_one_of(readers: Sequence[Reader], data: bytes, folder: Path) -> None:
    (path := folder / "file").write_bytes(grown_at_times(data[1:]))
    with clear_errors(path):
        picked(data, readers)(path)


def seeds_of(texts: Sequence[Sequence[str]]) -> list[bytes]:
    """Seeds from each reader's texts. A `¤` marks a place where a long run of text is tried."""
    return [
        bytes([number]) + text.encode().replace("¤".encode(), run)
        for number, own in enumerate(texts)
        for text in own
        for run in (b"", repeated(b'a "', 15), repeated(b" ", 16))
    ]


def bitext_in(languages: tuple[str, str] | None, columns: Sequence[str] = ()) -> Reader:
    def read(path: Path) -> None:
        for pair in read_bitext([], [], [path], languages=languages, columns=columns):
            text = "".join(pair)
            assert b"\n" not in text.encode(), pair
            assert WORD_BOUNDARY not in text or not path.read_bytes().isascii(), pair

    return read
