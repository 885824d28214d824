"""A trained aligner as a model stores it. docs/model-format.md describes the arrays."""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np

from lexsel_rbmt.alignment.agreement import LinkCounts
from lexsel_rbmt.arrays import Array, pair_key
from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.model.checks import ArrayChecker, require
from lexsel_rbmt.model.file import Arrays, Model, damaged

# The prefix of the aligner's arrays in a model.
ALIGNER = "alignment"
# Models of the first release hold the files of sil-thot 3.5's eflomal, compressed, under this name.
_THOT_PART = "aligner"
# One entry of that aligner's table of word pairs.
_THOT_CELL = np.dtype([("word", "<u4"), ("value", "<u4"), ("count", "<f4"), ("total", "<f4")])
# Pairs with fewer links hardly change an alignment, and are most of the table.
MIN_STORED = 0.3


def aligner_arrays(
    lemmas: Sequence[Iterable[str]], frequencies: Sequence[Array], keys: Array, counts: Array
) -> Arrays:
    """Each side's lemmas with their frequencies, and how often each pair of them is linked."""
    kept = counts >= MIN_STORED
    arrays = {"keys": keys[kept], "counts": counts[kept].astype(np.float32)}
    for side, name in enumerate(("source", "target")):
        arrays[f"{name}_words"] = np.frombuffer("\n".join(lemmas[side]).encode(), np.uint8)
        arrays[f"{name}_counts"] = frequencies[side].astype(np.float32)
    return arrays


def has_aligner(model: Model) -> bool:
    return bool(model.section(ALIGNER) or model.section(_THOT_PART))


def stored_aligner(model: Model) -> tuple[list[list[str]], LinkCounts]:
    """Each side's lemmas, and the counts. These have one more word a side, for any new lemma."""
    try:
        old = model.section(_THOT_PART)
        return _checked(_from_thot(old) if old else model.section(ALIGNER))
    except (LookupError, TypeError, ValueError, zlib.error) as error:
        raise damaged(model.path, error) from error


def _checked(arrays: Arrays) -> tuple[list[list[str]], LinkCounts]:
    check = ArrayChecker({name: Buffer.of(array) for name, array in arrays.items()})
    check.array("counts", "f4", check.array("keys", "i8", None, 0, np.inf).size, 0)
    keys, lemmas, frequencies = arrays["keys"], [], []
    for name, words in [("source", keys >> 32), ("target", keys & 0xFFFFFFFF)]:
        check.array(f"{name}_words", "u1")
        lemmas.append(arrays[f"{name}_words"].tobytes().decode().split("\n"))
        check.array(f"{name}_counts", "f4", len(lemmas[-1]), 0)
        frequencies.append(np.append(arrays[f"{name}_counts"], 0))
        require((words < len(lemmas[-1])).all(), f"{ALIGNER}.keys")
    return lemmas, LinkCounts(keys, arrays["counts"], frequencies)


def _from_thot(files: Arrays) -> Arrays:
    """The first release's aligner, converted to today's arrays."""

    def lemmas(name: str) -> list[str]:
        rows = (
            line.split(" ", 1)
            for line in zlib.decompress(files[name].data).decode().split("\n")
            if line
        )
        return [word for _, word in sorted(rows, key=lambda row: int(row[0]))]

    cells = np.frombuffer(zlib.decompress(files["efl_lexnd"].data), _THOT_CELL)
    source, target = lemmas("svcb"), lemmas("tvcb")
    require(
        (cells["word"] < len(source)).all() and (cells["value"] < len(target)).all(), _THOT_PART
    )
    # Its counts are logarithms of sums over samples. The rarest pair is taken to have had one link.
    counts = np.exp(np.minimum(cells["count"] - cells["count"].min(initial=np.inf), 30))
    frequencies = (
        np.bincount(cells["word"], counts, len(source)),
        np.bincount(cells["value"], counts, len(target)),
    )
    # Source word 0 is NULL.
    real = cells["word"] > 0
    keys = pair_key(cells["word"][real], cells["value"][real])
    return aligner_arrays((source, target), frequencies, keys, counts[real])
