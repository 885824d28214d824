"""Brings a model that an earlier release stored up to date, as it is loaded.

Only this file and earlier_edits.py know of earlier forms. Each step goes by what a model holds, and
not by its format version, because 39f2c75 and 7908e13 both wrote version 1. tests/compatibility has
a model of each.
"""

import zlib
from typing import Any

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.model.checks import require
from lexsel_rbmt.model.negating_words import negating_words

# What 39f2c75 did not yet record of a model's languages.
_LATER_LANGUAGE_FIELDS = ("target_mode", "pipeline_checksum", "dictionary_checksum")
# The weight that 39f2c75 gave to the sentences before a word's own, and did not store.
_EARLIER_SENTENCES_WEIGHT = 0.7
# Under this name, 39f2c75 stored the compressed files of sil-thot 3.5's eflomal.
_THOT = "aligner"
# One entry of that aligner's table of word pairs.
_THOT_CELL = [("word", "<u4"), ("value", "<u4"), ("count", "<f4"), ("total", "<f4")]


def migrate_header(header: dict[str, Any]) -> None:
    """Update the metadata and the list of arrays in place, before either is checked."""
    metadata, arrays = header["metadata"], header["arrays"]
    # Under numpy before 2.2, 7908e13 stored an option of `savez` as if it were an array.
    arrays.pop("alignment.allow_pickle", None)
    for name in _LATER_LANGUAGE_FIELDS if "languages" in metadata else ():
        metadata["languages"].setdefault(name, None)
    if (languages := metadata.get("languages")) and "negating_words" not in languages:
        # The name of a mode may have other parts around its languages, as `eco-es-fr` does.
        codes = [part.partition("_")[0] for part in (languages["pair"] or "").split("-")]
        listed = dict(zip(codes, negating_words(codes), strict=True))
        languages["negating_words"] = lists = [*filter(None, listed.values()), [], []][:2]
        if languages["pair"] and not all(lists) and "summary" in metadata:
            metadata["summary"]["without_negating_words"] = [x for x in listed if not listed[x]]
    if "vectors.words" in arrays:
        metadata["parts"].setdefault("vectors", {}).setdefault("earlier", _EARLIER_SENTENCES_WEIGHT)


def migrate_arrays(arrays: dict[str, Buffer]) -> None:
    """Update the arrays in place. Damage raises ValueError."""
    if names := [name for name in arrays if name.startswith(f"{_THOT}.")]:
        try:
            files = {
                name.partition(".")[2]: zlib.decompress(arrays.pop(name).data) for name in names
            }
            arrays |= _aligner_from_thot(files)
        except (LookupError, zlib.error) as error:
            raise ValueError(f"its aligner cannot be read: {error}") from error


def _aligner_from_thot(files: dict[str, bytes]) -> dict[str, Buffer]:
    # Imported late, as the stage must not load numpy for any other model.
    import numpy as np

    from lexsel_rbmt.arrays import pair_key
    from lexsel_rbmt.model.aligner import ALIGNER, aligner_arrays

    def lemmas(name: str) -> list[str]:
        rows = (line.split(" ", 1) for line in files[name].decode().split("\n") if line)
        return [word for _, word in sorted(rows, key=lambda row: int(row[0]))]

    cells = np.frombuffer(files["efl_lexnd"], np.dtype(_THOT_CELL))
    source, target = lemmas("svcb"), lemmas("tvcb")
    require((cells["word"] < len(source)).all() and (cells["value"] < len(target)).all(), _THOT)
    # Its counts are logarithms of sums over samples. The rarest pair is taken to have had one link.
    counts = np.exp(np.minimum(cells["count"] - cells["count"].min(initial=np.inf), 30))
    frequencies = (
        np.bincount(cells["word"], counts, len(source)),
        np.bincount(cells["value"], counts, len(target)),
    )
    # Source word 0 is NULL.
    real = cells["word"] > 0
    keys = pair_key(cells["word"][real], cells["value"][real])
    arrays = aligner_arrays((source, target), frequencies, keys, counts[real])
    return {f"{ALIGNER}.{name}": Buffer.of(array) for name, array in arrays.items()}
