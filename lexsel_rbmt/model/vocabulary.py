"""Numbers strings through a hash table that is searched in place, so loading costs nothing."""

from array import array
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import TYPE_CHECKING, Final
from zlib import crc32

from lexsel_rbmt.buffers import Buffer, Uint8s, Uint32s

if TYPE_CHECKING:
    from lexsel_rbmt.model.file import Arrays, Model

# The id of every string that the model lacks.
UNKNOWN: Final = 0
# What lies past either end of a sentence.
BOUNDARY: Final = 1
FIRST_ID: Final = 2


def unknown_key(string: str) -> int:
    """Tells apart the strings that have no id: a hash that is higher than any id."""
    return crc32(string.encode()) >> 2 | 1 << 30


def packed_strings(strings: list[bytes]) -> dict[str, Buffer]:
    """The strings end to end as `text`, and their `offsets`."""
    text, offsets = b"".join(strings), array("I", accumulate(map(len, strings), initial=0))
    return {"text": Buffer.of_bytes(text), "offsets": Buffer.of_bytes(offsets.tobytes(), "u4")}


class Vocabulary:
    """Strings and their ids. Training gives frequent strings the low ids."""

    _buffers: Mapping[str, Buffer]
    _text: Uint8s
    _offsets: Uint32s
    _slots: Uint32s

    def __init__(self, buffers: Mapping[str, Buffer]) -> None:
        self._buffers = buffers
        self._text = buffers["text"].view("u1")
        self._offsets = buffers["offsets"].view("u4")
        self._slots = buffers["slots"].view("u4")

    @property
    def arrays(self) -> "Arrays":
        return {name: buffer.numpy() for name, buffer in self._buffers.items()}

    @classmethod
    def build(cls, strings: Iterable[str]) -> "Vocabulary":
        encoded = [b""] * FIRST_ID + [string.encode() for string in strings]
        slots = [UNKNOWN] * (len(encoded) * 3 // 2 + 1)
        for number in range(FIRST_ID, len(encoded)):
            slot = crc32(encoded[number]) % len(slots)
            while slots[slot]:
                slot = (slot + 1) % len(slots)
            slots[slot] = number
        table = Buffer.of_bytes(array("I", slots).tobytes(), "u4")
        return cls(packed_strings(encoded) | {"slots": table})

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def strings(self) -> list[str]:
        return [self.string(number) for number in range(FIRST_ID, len(self))]

    def joined(self, other: "Vocabulary") -> "Vocabulary":
        """With the other's new strings after its own."""
        new = [string for string in other.strings() if not self.id(string)]
        return Vocabulary.build(self.strings() + new)

    def id(self, string: str) -> int:
        encoded: bytes = string.encode()
        slot: int = crc32(encoded)
        number: int
        while number := self._slots[slot % len(self._slots)]:
            if self._has_text(number, encoded):
                return number
            slot += 1
        return UNKNOWN

    def key(self, string: str) -> int:
        """Its id, or else a hash of it."""
        return self.id(string) or unknown_key(string)

    def string(self, number: int) -> str:
        if not FIRST_ID <= number < len(self):
            return "(edge)" if number == BOUNDARY else "(other)"
        text = self._buffers["text"].data
        return str(text[self._offsets[number] : self._offsets[number + 1]], "utf-8", "replace")

    def _has_text(self, number: int, encoded: bytes) -> bool:
        start: int = self._offsets[number]
        if self._offsets[number + 1] - start != len(encoded):
            return False
        index = 0
        while index < len(encoded) and self._text[start + index] == encoded[index]:
            index += 1
        return index == len(encoded)


class Vocabularies:
    """A model's source words, its labels and target words, and its tags and tag sequences."""

    NAMES = ("words", "labels", "tags")
    words: Vocabulary
    labels: Vocabulary
    tags: Vocabulary

    def __init__(self, words: Vocabulary, labels: Vocabulary, tags: Vocabulary) -> None:
        self.words = words
        self.labels = labels
        self.tags = tags

    @classmethod
    def of(cls, model: "Model") -> "Vocabularies":
        return cls(*(Vocabulary(model.buffers(f"vocabulary.{name}")) for name in cls.NAMES))

    def joined(self, other: "Vocabularies") -> "Vocabularies":
        return Vocabularies(*[getattr(self, n).joined(getattr(other, n)) for n in self.NAMES])

    def arrays(self) -> "Arrays":
        return {
            f"vocabulary.{name}.{key}": array
            for name in self.NAMES
            for key, array in getattr(self, name).arrays.items()
        }
