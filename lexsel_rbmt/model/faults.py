"""The candidates that a pair cannot generate, and the hashes by which a model stores them."""

from typing import NamedTuple
from zlib import crc32

# The name of their part in a model.
FAULTS = "faults"


def word_hash(word: str) -> int:
    return crc32(f"{word}/".encode())


def fault_hashes(word: int, entry: str, form: str) -> tuple[int, int]:
    """Return the hashes of an entry and of one form of it: the keys of the fault table."""
    return crc32(entry.encode(), word) >> 1, crc32(form.encode()) >> 1


class Fault(NamedTuple):
    """A candidate of a source word that the pair cannot generate."""

    word: str
    # As its dictionary entry has it, as in `evento<n><f>`.
    entry: str
    # The one form that fails, as in `evento<n><f><pl>`. Empty if they all do.
    form: str = ""

    @property
    def candidate(self) -> str:
        return self.form or self.entry

    @property
    def key(self) -> int:
        entry, form = fault_hashes(word_hash(self.word), self.entry, self.form)
        return entry << 32 | form
