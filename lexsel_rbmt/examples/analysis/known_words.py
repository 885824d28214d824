"""Which units of analysed text are words, and which of those the analyser knew."""

import re

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.morphology.streams import GUESS_TAG

NO_WORD, KNOWN, UNKNOWN = range(3)
_WORD = re.compile(rb"\^\*?[A-Za-z\xc3-\xe1\xe3-\xff]")
# Names are unknown in any language, and a Bible has whole chapters of them.
_NAME = re.compile(rb"\^\*[A-Z][^A-Z]")


def unit_kinds(side: Side) -> Array:
    """For each distinct unit: NO_WORD, KNOWN or UNKNOWN."""
    guess = f"<{GUESS_TAG}>".encode()
    is_word = np.array([bool(_WORD.match(u) and not _NAME.match(u)) for u in side.units], np.int8)
    unknown = np.array([unit.startswith(b"^*") or guess in unit for unit in side.units], np.int8)
    kinds: Array = is_word * (1 + unknown)
    return kinds


def known_share(side: Side) -> float:
    """Return the share of the running words that the analyser knew, or 1 if there are none."""
    kinds = unit_kinds(side)[side.tokens]
    return 1 - int((kinds == UNKNOWN).sum()) / max(int((kinds != NO_WORD).sum()), 1)
