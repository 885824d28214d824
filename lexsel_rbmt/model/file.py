"""Writes, reads and checks the model file. docs/model-format.md gives the layout."""

import json
import math
import os
import re
import struct
import zlib
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import write_atomically
from lexsel_rbmt.model.checks import EDITS, check_arrays
from lexsel_rbmt.model.earlier_edits import EARLIER, converted_records, migrate_edits
from lexsel_rbmt.model.metadata import Metadata, check_metadata
from lexsel_rbmt.model.migrations import migrate_arrays, migrate_header
from lexsel_rbmt.package_data import bundled

if TYPE_CHECKING:
    from lexsel_rbmt.arrays import Array

MAGIC = b"\x89LEXSEL\n"
FORMAT_VERSION = 3
BUILT_IN_FOLDER = bundled("data", "models")
# Magic, format version, CRC-32 of all that follows the preamble, file length, header length.
_PREAMBLE = struct.Struct("<8sIIQQ")
_ALIGNMENT = 64
_DTYPE = re.compile(r"\|[iu]1|<[iuf][248]")
_RETRAIN = "Copy it again, or train it again."

Arrays = dict[str, "Array"]
Item = TypeVar("Item")


class Stamp(NamedTuple):
    """What the preamble says of a stored model."""

    format_version: int = FORMAT_VERSION
    checksum: str = ""
    size: int = 0


class _Record(dict[str, Any]):
    """A dict of a stored model. Whoever asks for what it lacks gets a message, not a KeyError."""

    def __init__(self, items: Mapping[str, Any], path: str) -> None:
        super().__init__(items)
        self._path = path

    def __missing__(self, key: str) -> NoReturn:
        raise damaged(self._path, f"{key} is missing")

    def __or__(self, other: Any) -> Any:
        return _Record({**self, **other}, self._path)


class Model:
    """Metadata and named arrays. A name's dotted prefix says who owns the array."""

    def __init__(self, metadata: Metadata, arrays: Arrays | None) -> None:
        self.metadata = metadata
        self.path = "the model"
        self.stamp = Stamp()
        # The arrays of a model file, as they are stored.
        self.stored: dict[str, Buffer] = {}
        # The parts of that file which no scorer has checked yet.
        self.unchecked: set[str] = set()
        if arrays is not None:
            self.arrays = arrays

    @cached_property
    def arrays(self) -> Arrays:
        """A file's arrays are handed to numpy only if they are asked for in that form."""
        return _Record({name: each.numpy() for name, each in self.stored.items()}, self.path)

    def section(self, prefix: str) -> Arrays:
        return _Record(section(self.arrays, prefix), self.path)

    def buffers(self, prefix: str) -> dict[str, Buffer]:
        """As `section`, in the form that compiled code reads."""
        if "arrays" not in vars(self):
            return _Record(section(self.stored, prefix), self.path)
        return _Record({k: Buffer.of(v) for k, v in self.section(prefix).items()}, self.path)


def section(arrays: Mapping[str, Item], prefix: str) -> dict[str, Item]:
    """The arrays under `prefix`, named without it."""
    start = len(prefix) + 1
    return {name[start:]: array for name, array in arrays.items() if name.startswith(prefix + ".")}


def prefixed(prefix: str, arrays: Mapping[str, Item]) -> dict[str, Item]:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def write_model(model: Model, path: StrPath) -> None:
    index = {}
    body = []
    offset = 0
    arrays = {k: v for k, v in model.arrays.items() if not k.startswith(f"{EDITS}.{EARLIER}.")}
    if len(arrays) < len(model.arrays):
        records = converted_records(model.buffers(EDITS))
        arrays |= prefixed(EDITS, {name: each.numpy() for name, each in records.items()})
    for name, array in sorted(arrays.items()):
        dtype = array.dtype.newbyteorder("<")
        index[name] = [dtype.str, array.shape, offset]
        body.append(_padded(array.astype(dtype, copy=False).tobytes(), 0, b"\0"))
        offset += len(body[-1])
    text = json.dumps({"metadata": model.metadata, "arrays": index}, sort_keys=True)
    header = _padded(text.encode(), _PREAMBLE.size, b" ")
    checksum = 0
    for piece in [header, *body]:
        checksum = zlib.crc32(piece, checksum)
    length = _PREAMBLE.size + len(header) + offset
    preamble = _PREAMBLE.pack(MAGIC, FORMAT_VERSION, checksum, length, len(header))
    write_atomically(path, [preamble, header, *body])


def read_model(path: StrPath | None = None) -> Model:
    """Read and check a model: a file, or else a built-in one by its name. No array is copied."""
    name = os.fspath("eng-spa" if path is None else path)
    if path is None or not os.path.isfile(name):
        name = built_in_path(name) or name
    data = _read(name)
    stamp, start = _check(data, name)
    try:
        text = bytes(data[_PREAMBLE.size : start])
        header = json.loads(text, object_hook=lambda items: _Record(items, name))
        migrate_header(header)
        check_metadata(header["metadata"])
        stored = _arrays(header["arrays"], data[start:])
        migrate_arrays(stored)
        check_arrays(stored)
        migrate_edits(stored, header["metadata"])
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise damaged(name, error) from error
    model = Model(header["metadata"], None)
    model.path, model.stamp, model.stored = name, stamp, stored
    model.unchecked = {key.partition(".")[0] for key in stored}
    return model


def built_in_path(name: str, folder: StrPath = BUILT_IN_FOLDER) -> str | None:
    """The built-in model's file for a name such as `eng-spa`, `en-es` or `eng-cat_valencia`."""
    if not re.fullmatch(r"\w+-\w+", name):
        return None
    if os.path.isfile(path := os.path.join(folder, f"{name}.lexsel")):
        return path
    # Imported late, as the stage must start fast.
    from lexsel_rbmt.language_codes import long_code

    sides = [side.partition("_") for side in name.split("-")]
    codes = (long_code(code) + bar + variant for code, bar, variant in sides)
    path = os.path.join(folder, f"{'-'.join(codes)}.lexsel")
    return path if os.path.isfile(path) else None


def damaged(path: str, cause: object) -> ModelError:
    return ModelError(f"{path}: the model is damaged ({' '.join(str(cause).split())}). {_RETRAIN}")


def is_model(path: StrPath) -> bool:
    """Whether the file begins as a model does. A pipe is not looked into: that would drain it."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def _arrays(index: dict[str, Any], body: memoryview) -> dict[str, Buffer]:
    arrays = {}
    for name, (dtype, shape, offset) in index.items():
        is_placed = min([offset, *shape]) >= 0 and offset % _ALIGNMENT == 0
        if not (_DTYPE.fullmatch(dtype) and len(shape) <= 2 and is_placed):
            raise ValueError(f"{name[:80]} is no array")
        size = math.prod(map(int, shape)) * int(dtype[2:])
        if offset + size > len(body) or not all(type(n) is int and n < 1 << 31 for n in shape):
            raise ValueError(f"{name[:80]} does not fit the file")
        arrays[name] = Buffer.stored(dtype[1:], tuple(shape), body[offset : offset + size])
    # Otherwise a small file could stand for any amount of work.
    if sum(len(array.data) for array in arrays.values()) > len(body):
        raise ValueError("its arrays overlap")
    return arrays


def _padded(data: bytes, start: int, filler: bytes) -> bytes:
    return data + filler * (-(start + len(data)) % _ALIGNMENT)


def _read(name: str) -> memoryview:
    """Read the whole file, as its checksum needs that anyway.

    Were it mapped, a `cp` over it would kill a running stage with SIGBUS.
    """
    try:
        with open(name, "rb") as file:
            # Reading stops early if the file plainly holds no model.
            is_ours = MAGIC.startswith(file.peek(len(MAGIC))[: len(MAGIC)])
            return memoryview(file.read(-1 if is_ours else len(MAGIC)))
    except OSError as error:
        raise ModelError(
            f"{name}: cannot open the model: {error.strerror}. "
            "Check the path, or make a model with `lexsel train`."
        ) from error


def _check(data: memoryview, name: str) -> tuple[Stamp, int]:
    """The stamp and where the arrays start, if this is a whole model that we can read."""
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise ModelError(
            f"{name}: not a lexsel model. Name a file that `lexsel train` wrote; "
            "compiled .lrx rules are for lrx-proc."
        )
    if len(data) < _PREAMBLE.size:
        raise ModelError(f"{name}: the model is truncated, at {len(data)} bytes. {_RETRAIN}")
    _, version, checksum, length, header_length = _PREAMBLE.unpack_from(data)
    if version > FORMAT_VERSION:
        raise ModelError(
            f"{name}: the model has format version {version}, newer than this lexsel's "
            f"{FORMAT_VERSION}. Upgrade lexsel, or train the model again."
        )
    if len(data) < length:
        raise ModelError(
            f"{name}: the model is truncated, at {len(data):,} of {length:,} bytes. {_RETRAIN}"
        )
    is_whole = zlib.crc32(data[_PREAMBLE.size :]) == checksum
    if version < 1 or len(data) > length or not is_whole:
        raise ModelError(f"{name}: the model is damaged: its checksum is wrong. {_RETRAIN}")
    if (_PREAMBLE.size + header_length) % _ALIGNMENT or header_length > length:
        raise damaged(name, "its header has the wrong length")
    return Stamp(version, f"{checksum:08x}", length), _PREAMBLE.size + header_length
