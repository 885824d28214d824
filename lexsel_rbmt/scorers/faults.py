"""A candidate that the pair cannot generate loses to any that it can.

A fault is known by the candidate's own tags, so it ends when the dictionary is mended.
"""

from collections.abc import Sequence
from zlib import crc32

import numpy as np

from lexsel_rbmt.arrays import Scores, pair_key
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# More than any other scorer puts between two candidates, but for a correction.
FAULT_PENALTY = 60.0


def word_hash(word: str) -> int:
    return crc32(f"{word}/".encode())


def fault_hashes(word: int, entry: str, form: str) -> tuple[int, int]:
    """Of a source word's entry, and of one form of it. An empty form stands for them all."""
    return crc32(entry.encode(), word) >> 1, crc32(form.encode()) >> 1


def fault_key(word: str, entry: str, form: str = "") -> int:
    first, second = fault_hashes(word_hash(word), entry, form)
    return first << 32 | second


class Faults(Scorer):
    name = "faults"
    parts = (Part(name, None, lambda check, part: check.rows(part)),)
    needs = Need.GUARD
    fallback = Fallback()
    scores_units = is_static = True

    def __init__(self, model: Model) -> None:
        self._faults = Table(model.section(self.name))

    def score(self, batch: Batch) -> Scores:
        entries, forms = batch.entry_hashes()
        keys = pair_key(entries, forms)
        found, _ = self._faults.find(np.concatenate([keys, keys >> 32 << 32]))
        scores = np.zeros(len(keys))
        scores[found % len(keys)] = -FAULT_PENALTY
        return scores

    def score_unit(self, unit: Unit) -> Sequence[float]:
        pairs = zip(*unit.entry_hashes(), strict=True)
        return [
            -FAULT_PENALTY * bool(self._faults.matches([form, 0], entry << 32))
            for entry, form in pairs
        ]
