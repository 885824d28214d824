"""Lays edits out as the rows and the arrays of their table. docs/model-format.md describes them."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import product
from typing import Any

import msgspec

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.model.edits import Edit, Force, Origin
from lexsel_rbmt.model.key_index import index_arrays, longer_key
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabulary, packed_strings

FORCES = tuple(Force)
ORIGINS = tuple(Origin)
# A key is made of this many of a pattern's words at most. The matcher looks up each run of words
# of up to this length, and then compares the whole pattern.
KEY_WORDS = 3

# A key, the places of a force in FORCES and of an origin in ORIGINS, and a record.
Row = tuple[int, int, int, bytes]
_DECODER = msgspec.json.Decoder(list[Edit])


def edit_rows(edits: Iterable[Edit], words: Vocabulary) -> list[Row]:
    """A row for each key, force and origin. Within a row, edits keep their order."""
    groups: dict[tuple[int, int, int], list[Edit]] = defaultdict(list)
    for edit in edits:
        for start in product(*(unit.words for unit in edit.pattern[:KEY_WORDS])):
            keys = list(map(words.key, start))
            if edit.condition.has_gap:
                # No pattern holds a sentence's edge, so that key is free to mark a gap.
                keys.insert(1, BOUNDARY)
            key = reduce(longer_key, keys)
            groups[key, FORCES.index(edit.force), ORIGINS.index(edit.origin)].append(edit)
    return [(*group, record_of(groups[group])) for group in sorted(groups)]


def record_of(edits: Sequence[Edit]) -> bytes:
    return msgspec.json.encode(_without_defaults(edits))


def _without_defaults(value: Any) -> Any:
    """The value as lists, less the defaults at the end of each record. They are a third of it."""
    if isinstance(value, msgspec.Struct):
        fields, defaults = list(msgspec.structs.astuple(value)), value.__struct_defaults__
        for default in reversed(defaults):
            if fields[-1] != default:
                break
            fields.pop()
        value = fields
    return list(map(_without_defaults, value)) if isinstance(value, list | tuple) else value


def edit_arrays(rows: Sequence[Row]) -> dict[str, Buffer]:
    arrays, order = index_arrays(array("q", [row[0] for row in rows]))
    ordered = [rows[number] for number in order]
    arrays["forces"] = Buffer.of_bytes(bytes([row[1] for row in ordered]))
    arrays["origins"] = Buffer.of_bytes(bytes([row[2] for row in ordered]))
    return arrays | packed_strings([row[3] for row in ordered])


def record_at(arrays: Mapping[str, Buffer], row: int, prefix: str = "") -> memoryview:
    """The bytes of one of the strings that `packed_strings` has packed."""
    start, end = arrays[f"{prefix}offsets"].view("u4")[row : row + 2]
    record: memoryview = arrays[f"{prefix}text"].data[start:end]
    return record


def parse_record(record: memoryview) -> list[Edit]:
    """Raises msgspec's DecodeError if it is damaged."""
    return _DECODER.decode(record)
