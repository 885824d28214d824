"""The model file: a crafted one selects, or else gives a ModelError.

An input is a list of edits to a small model. The lengths and the checksum are then made right,
since otherwise no edit would get past them.
"""

import copy
import io
import json
import struct
import zlib
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from lexsel_rbmt import Selector
from lexsel_rbmt.commands import info
from lexsel_rbmt.errors import InputError, ModelError, UsageError
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.model.file import MAGIC
from lexsel_rbmt.stream.scanner import scan

from .toy import STORED, TOY_SCORERS, TOY_STREAM, stored_stream, toy_model

WORDS = [b"\xff\xff\xff\xff", b"\x00\x7c", b"\x00\x00\xc0\x7f"]
# What to do, to which array or value, where in it, and with what.
_EDIT = struct.Struct("<BHH4s")
_NUMBERS: list[Any] = [0, 1, -1, 2, 3, 7, 64, 255, 2**31 - 1, 2**32 - 1, 2**63, 10**400]
_NUMBERS += [0.5, -0.0, 1e-300, 1e14, -1e14, 1e308, float("nan"), float("inf")]
_VALUES: list[Any] = [*_NUMBERS, None, True, [], {}, [[]], [0, 2**40], [1, 1, 1], {"frequency": []}]
_VALUES += ["", "\ud800", "mix", "<f2", "<f4", "<f8", "<i4", "<u8", "|u1", ">i8", "O", "i4,i4"]
_VALUES += ["word-11", "word3", "bag999", "sentences99", "index+0", "bias bias bias", "label+1"]
_VALUES += ["count+0", "first-1 end+1", "noun", "bag", "sentences3", "bag4 bag4"]
# The toy model has an open vocabulary. These have the parts that only a pair gives.
_GUARDED = {5: "v2", 6: "v2", 7: "v2-phrases", 8: "v2-adapted", 9: "v2-terms", 10: "v3"}
_GUARDED |= {11: "v3-lexicon"}
_CORRECTION = {"word": "bank", "label": "orilla", "context": [None] * 10, "cues": {"river": 1.0}}


def seeds(folder: Path) -> list[bytes]:
    _original(folder, None)
    edits = [_EDIT.pack(kind, 37 * n, n, b"\1\0\0\0") for kind in range(8) for n in range(6)]
    return [bytes([number]) + edit for number, edit in enumerate([b"", *edits])]


def check(data: bytes, folder: Path) -> None:
    path = folder / "crafted.lexsel"
    use = data[0] % 12 if data else 0
    path.write_bytes(_crafted(data[1 : 1 + 6 * _EDIT.size], *_original(folder, _GUARDED.get(use))))
    if use in _GUARDED:
        stream = stored_stream(_GUARDED[use])
        with suppress(ModelError, UsageError):
            selector = Selector(path, extend=True, before_rules=use == 5)
            Selector(path, join_terms=True, notes=True).decisions(stream)
            selector.decisions(stream)
            assert len(scan(selector.select(stream)).units) == stream.count(b"$") + 1
    elif use == 0:
        with suppress(ModelError):
            _select(Selector(path))
    elif use == 1:
        # These two may rightly say that the model lacks what was asked for.
        with suppress(ModelError, UsageError, InputError), redirect_stdout(io.StringIO()):
            for word in (None, "bank"):
                info.run(
                    Namespace(model=str(path), pair=None, directory=None, word=word, json=False)
                )
    elif use == 2:
        with suppress(ModelError, UsageError):
            labeller = Labeller(path)
            labeller.label(side_of([TOY_STREAM]), 2)
    else:
        with suppress(ModelError, UsageError):
            _select(Selector(path, scorers=TOY_SCORERS))


def _select(selector: Selector) -> None:
    decisions: list[Any] = []
    output = b"".join(selector.select_stream([TOY_STREAM], trace=decisions.append))
    assert output.count(b"/") == output.count(b"$") == TOY_STREAM.count(b"$"), output
    assert all(0.99 < sum(each.probabilities) < 1.01 for each in decisions), decisions


@cache
def _original(folder: Path, name: str | None) -> tuple[Any, bytes]:
    data = (STORED / f"{name}.lexsel" if name else toy_model(folder)).read_bytes()
    start = 32 + int.from_bytes(data[24:32], "little")
    header = json.loads(data[32:start])
    about = header["metadata"]
    # Many mixes are alike, and would take most of the edits.
    about["mixes"] = [max(about["mixes"], key=len)]
    if "edits.keys" not in header["arrays"]:
        # As formats 1 and 2 stored it.
        about["parts"]["corrections"] = {"entries": [_CORRECTION]}
    for mix in [*about["mixes"], *about["methods"].values()]:
        mix["corrections"] = [1.0] * 4
    return header, data[start:]


def _crafted(edits: bytes, original: Any, arrays: bytes) -> bytes:
    header, body = json.loads(json.dumps(original)), bytearray(arrays)
    layout, splices = list(original["arrays"].values()), []
    for kind, which, place, raw in _EDIT.iter_unpack(edits[: len(edits) // 9 * 9]):
        if (kind := kind % 8) < 3:
            dtype, shape, offset = layout[which % len(layout)]
            array = np.frombuffer(body, dtype, int(np.prod(shape)), offset)
            _edit_array(array, kind, place, raw)
        elif kind < 7:
            _edit_json(header, kind, which, raw)
        else:
            splices.append((which, place % 5, raw[: place // 5 % 5]))
    text = json.dumps(header).encode()
    for start, length, raw in splices:
        text = text[: start % len(text)] + raw + text[start % len(text) + length :]
    text += b" " * (-(32 + len(text)) % 64)
    rest = text + body
    return MAGIC + struct.pack("<IIQQ", 1, zlib.crc32(rest), 32 + len(rest), len(text)) + rest


def _edit_array(array: Any, kind: int, place: int, raw: bytes) -> None:
    if not len(array):
        return
    if kind == 0:
        array[place % len(array)] = np.frombuffer(raw * 2, array.dtype)[0]
        return
    cells = slice(None) if kind == 1 else place % len(array)
    with suppress(ValueError, OverflowError), np.errstate(all="ignore"):
        array[cells] = _NUMBERS[raw[0] % len(_NUMBERS)] if raw[1] % 2 else raw[0]


def _edit_json(header: Any, kind: int, which: int, raw: bytes) -> None:
    places = list(_places(header))
    if not places:
        return
    owner, key = places[which % len(places)]
    other, name = places[int.from_bytes(raw[:2]) % len(places)]
    if kind == 3:
        del owner[key]
    elif kind == 4 and type(owner[key]) is int:
        owner[key] += (raw[0] % 5 - 2) * (64 if raw[1] % 2 else 1)
    else:
        owner[key] = copy.deepcopy(other[name] if kind == 5 else _VALUES[raw[0] % len(_VALUES)])


def _places(value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])
