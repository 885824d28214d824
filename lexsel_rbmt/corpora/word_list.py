"""Lists of words, one a line."""

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath


def read_word_list(path: StrPath, encoding: str | None = None) -> list[str]:
    """The entries, without empty lines and comment lines, which start with `#`."""
    entries = (" ".join(line.split()) for line in read_lines(path, encoding))
    words = [entry for entry in entries if entry and not entry.startswith("#")]
    if not words:
        raise InputError(f"{path}: the list is empty. Put one word on each line.")
    return words
