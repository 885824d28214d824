"""Makes a fitted model smaller: fewer rows, fewer dimensions, and fewer bits.

A fitter offers a table for pruning by giving it a `worth` column, which ranks its rows. No stored
model has that column.
"""

from collections.abc import Mapping

import numpy as np

from lexsel_rbmt.arrays import Array, largest
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.scorers.vectors import VECTORS
from lexsel_rbmt.training.fitting.hmm import MASS, backed_off
from lexsel_rbmt.training.fitting.inputs import WORTH
from lexsel_rbmt.training.fitting.linear import without_classes

_WORD_VECTORS = f"{VECTORS.name}.words"
_CLASS_VECTORS = "maxent.classes.vectors"
# The endings of the columns that only pruning reads.
_SCRATCH = (f".{WORTH}", f".{MASS}")
# The tables that have a row for each source word and label.
_LABEL_TABLES = ("frequency.pairs", "order.labels")


def prunable(model: Model) -> dict[str, int]:
    """The stored size in bytes of each table that can be pruned, and of the vectors."""
    arrays = without_scratch(model).arrays
    names = [name.removesuffix(f".{WORTH}") for name in model.arrays if name.endswith(f".{WORTH}")]
    sizes = {
        n: sum(a.nbytes for key, a in arrays.items() if key.startswith(f"{n}.")) for n in names
    }
    # The `topic` scorer needs every dimension of the word vectors, so with it none can go.
    if _CLASS_VECTORS in arrays and not model.section("topic"):
        sizes[VECTORS.name] = arrays[_WORD_VECTORS].size + arrays[_CLASS_VECTORS].size
    return sizes


def pruned(model: Model, shares: Mapping[str, float]) -> Model:
    """The model with these shares of its tables' rows, and of its vectors' dimensions."""
    arrays = dict(model.arrays)
    for name, share in shares.items():
        if name == VECTORS.name:
            arrays |= _fewer_dimensions(arrays, share)
        elif (worth := arrays.get(f"{name}.{WORTH}")) is not None:
            is_kept = np.zeros(len(worth), bool)
            is_kept[largest(worth, max(int(share * len(worth)), 1))] = True
            if f"{name}.{MASS}" in arrays:
                arrays |= backed_off(arrays, name, is_kept)
            arrays |= prefixed(name, Table(model.section(name)).only(is_kept))
    return Model(model.metadata, arrays)


def _fewer_dimensions(arrays: Arrays, share: float) -> Arrays:
    """The vectors with just their first dimensions, which after an SVD say the most."""
    words, classes = arrays[_WORD_VECTORS], arrays[_CLASS_VECTORS]
    size = int(share * words.shape[1])
    return {
        _WORD_VECTORS: words[: None if size else 1, :size].copy(),
        _CLASS_VECTORS: classes[:, :size].copy(),
    }


def without_scratch(model: Model) -> Model:
    """The model without the columns that only pruning reads."""
    arrays = {name: array for name, array in model.arrays.items() if not name.endswith(_SCRATCH)}
    return Model(model.metadata, arrays)


def without_labels(model: Model, unwanted: Array) -> Model:
    """The model less the labels with these keys, for which no unit will ask."""
    arrays = dict(model.arrays)
    for part in _classifiers(model) if len(unwanted) else ():
        arrays |= prefixed(part, without_classes(model.section(part), unwanted))
    for name in _LABEL_TABLES:
        table = Table(model.section(name))
        arrays |= prefixed(name, table.only(~np.isin(table.keys, unwanted)))
    return Model(model.metadata, arrays)


def quantised(model: Model) -> Model:
    """The model with a byte for each of its classifiers' weights, and a scale for them all."""
    arrays = dict(model.arrays)
    for part in _classifiers(model):
        for name in (f"{part}.weights.values", f"{part}.classes.vectors"):
            values = arrays[name].astype(np.float32)
            scale = np.float32(max(np.abs(values).max(initial=0) / 127, 1e-9))
            arrays[name] = np.round(values / scale).astype(np.int8)
            arrays[f"{part}.scales.{name.rpartition('.')[2]}"] = np.array([scale])
    return Model(model.metadata, arrays)


def _classifiers(model: Model) -> list[str]:
    """The parts that hold sparse linear classifiers."""
    return [n.removesuffix(".weights.keys") for n in model.arrays if n.endswith(".weights.keys")]
