"""Reads back the aligner that a model stores."""

import numpy as np

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.examples.alignment.agreement import LinkCounts
from lexsel_rbmt.model.aligner import ALIGNER
from lexsel_rbmt.model.checks import ArrayChecker, require
from lexsel_rbmt.model.file import Arrays, Model, damaged


def has_aligner(model: Model) -> bool:
    return bool(model.section(ALIGNER))


def stored_aligner(model: Model) -> tuple[list[list[str]], LinkCounts]:
    """Each side's lemmas, and the counts. These have one more word a side, for any new lemma."""
    try:
        return _checked(model.section(ALIGNER))
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(model.path, error) from error


def _checked(arrays: Arrays) -> tuple[list[list[str]], LinkCounts]:
    check = ArrayChecker({name: Buffer.of(array) for name, array in arrays.items()})
    check.array("counts", "f4", check.array("keys", "i8", None, 0, np.inf).size, 0)
    keys, lemmas, frequencies = arrays["keys"], [], []
    for name, words in [("source", keys >> 32), ("target", keys & 0xFFFFFFFF)]:
        check.array(f"{name}_words", "u1")
        lemmas.append(arrays[f"{name}_words"].tobytes().decode().split("\n"))
        check.array(f"{name}_counts", "f4", len(lemmas[-1]), 0)
        frequencies.append(np.append(arrays[f"{name}_counts"], [0]))
        require((words < len(lemmas[-1])).all(), f"{ALIGNER}.keys")
    return lemmas, LinkCounts(keys, arrays["counts"], frequencies)
