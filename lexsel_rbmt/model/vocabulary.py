"""Numbers strings through a hash table that is searched in place, so loading costs nothing."""

from collections.abc import Iterable
from zlib import crc32

import numpy as np

from lexsel_rbmt.arrays import offsets_of
from lexsel_rbmt.model.file import Arrays, Model

UNKNOWN = 0
# What lies past either end of a sentence.
BOUNDARY = 1
FIRST_ID = 2


def unknown_key(string: str) -> int:
    """Tells apart the strings that have no id: a hash that is higher than any id."""
    return crc32(string.encode()) >> 2 | 1 << 30


class Vocabulary:
    """Strings and their ids. Training gives frequent strings the low ids."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        # Memoryviews index several times faster than numpy arrays do.
        self._text = arrays["text"].data
        self._offsets = np.asarray(arrays["offsets"], "=u4").data.cast("B").cast("I")
        self._slots = np.asarray(arrays["slots"], "=u4").data.cast("B").cast("I")
        self._size = len(self._slots)

    @classmethod
    def build(cls, strings: Iterable[str]) -> "Vocabulary":
        encoded = [b""] * FIRST_ID + [string.encode() for string in strings]
        slots = [UNKNOWN] * (len(encoded) * 3 // 2 + 1)
        for number in range(FIRST_ID, len(encoded)):
            slot = crc32(encoded[number]) % len(slots)
            while slots[slot]:
                slot = (slot + 1) % len(slots)
            slots[slot] = number
        return cls(
            {
                "text": np.frombuffer(b"".join(encoded), np.uint8),
                "offsets": offsets_of(np.array([len(e) for e in encoded])).astype(np.uint32),
                "slots": np.array(slots, np.uint32),
            }
        )

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def id(self, string: str) -> int:
        encoded = string.encode()
        slot = crc32(encoded) % self._size
        while number := self._slots[slot]:
            if self._text[self._offsets[number] : self._offsets[number + 1]] == encoded:
                return number
            slot = (slot + 1) % self._size
        return UNKNOWN

    def key(self, string: str) -> int:
        return self.id(string) or unknown_key(string)

    def string(self, number: int) -> str:
        if not FIRST_ID <= number < len(self):
            return "(edge)" if number == BOUNDARY else "(other)"
        encoded = self._text[self._offsets[number] : self._offsets[number + 1]]
        return str(encoded, "utf-8", "replace")


class Vocabularies:
    """A model's source words, its labels and target words, and its tags and tag sequences."""

    NAMES = ("words", "labels", "tags")

    def __init__(self, words: Vocabulary, labels: Vocabulary, tags: Vocabulary) -> None:
        self.words = words
        self.labels = labels
        self.tags = tags

    @classmethod
    def of(cls, model: Model) -> "Vocabularies":
        return cls(*(Vocabulary(model.section(f"vocabulary.{name}")) for name in cls.NAMES))

    def arrays(self) -> Arrays:
        return {
            f"vocabulary.{name}.{key}": array
            for name in self.NAMES
            for key, array in getattr(self, name).arrays.items()
        }
