"""gettext's compiled .mo catalogues, as the text of a PO file.

Python's gettext cannot list a catalogue, and polib misses the messages that have a placeholder
such as `%<PRIu64>`.
"""

import re
import struct
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.encodings import charset_named

# The first bytes of a catalogue, and the byte order that they show.
BYTE_ORDERS = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}
_NO_PLACEHOLDER = 0xFFFFFFFF
_CHARSET = re.compile(rb"charset=([\w-]{1,40})")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})


def catalogue_text(path: object, data: bytes, encoding: str | None = None) -> str:
    """Write the messages as PO. `encoding` is for a catalogue that declares none."""
    try:
        messages = dict(_Catalogue(data).messages())
    except (struct.error, ValueError) as error:
        raise InputError(
            f"{path}: the compiled catalogue is cut short or damaged. Fetch it again."
        ) from error
    declared = _CHARSET.search(messages.get(b"", b""))
    charset = charset_named(declared[1].decode()) if declared else None
    if charset in (None, "ascii"):
        charset = charset_named(encoding or "")
    lines = []
    for message in messages.items():
        original, translation = (part.decode(charset or "utf-8", "replace") for part in message)
        context, _, original = original.rpartition("\4")
        original, is_plural, plural = original.partition("\0")
        fields = {"msgctxt": context} if context else {}
        if is_plural:
            fields |= {"msgid": original, "msgid_plural": plural}
            fields |= {f"msgstr[{n}]": form for n, form in enumerate(translation.split("\0"))}
        else:
            fields |= {"msgid": original, "msgstr": translation}
        lines += [f'{keyword} "{text.translate(_ESCAPES)}"\n' for keyword, text in fields.items()]
    return "".join(lines)


class _Catalogue:
    """The tables of a .mo file. Damage raises ValueError or struct.error."""

    def __init__(self, data: bytes) -> None:
        self._data, self._order = data, BYTE_ORDERS[data[:4]]
        # Strings may overlap, so a small file could stand for a huge text. Sound ones hardly do.
        self._room = 4 * len(data)

    def messages(self) -> Iterator[tuple[bytes, bytes]]:
        revision, count, ours, theirs = self._numbers(4, 4)
        for place in range(0, 8 * count, 8):
            yield self._string(ours + place), self._string(theirs + place)
        # Messages with a placeholder that differs by system, as `%<PRIu64>` does, lie apart.
        if revision & 0xFFFF:
            _, names, count, *tables = self._numbers(28, 5)
            for place in range(0, 4 * count, 4):
                starts = (self._numbers(table + place, 1)[0] for table in tables)
                original, translation = (self._pieced(start, names) for start in starts)
                yield original, translation

    def _pieced(self, place: int, names: int) -> bytes:
        """Join a string's pieces, each of which is followed by a placeholder from `names`."""
        (start,), text = self._numbers(place, 1), bytearray()
        while True:
            size, name = self._numbers(place + 4, 2)
            text += self._bytes(start, size)
            if name == _NO_PLACEHOLDER:
                return bytes(text).removesuffix(b"\0")
            placeholder = self._string(names + 8 * name).rstrip(b"\0")
            # I is a flag, which asks for the locale's own digits.
            text += placeholder if placeholder == b"I" else b"<%s>" % placeholder
            place, start = place + 8, start + size

    def _string(self, place: int) -> bytes:
        size, start = self._numbers(place, 2)
        return self._bytes(start, size)

    def _bytes(self, start: int, size: int) -> bytes:
        self._room -= size + 1
        if self._room < 0 or start + size > len(self._data):
            raise ValueError
        return self._data[start : start + size]

    def _numbers(self, place: int, count: int) -> tuple[int, ...]:
        return struct.unpack_from(f"{self._order}{count}I", self._data, place)
