"""A candidate that the pair cannot generate loses to any that it can.

A fault is known by the candidate's own tags, so it ends when the dictionary is mended.
"""

import json
from collections.abc import Collection, Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np

from lexsel_rbmt.arrays import Scores, pair_key
from lexsel_rbmt.model.file import Arrays, Model, damaged, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# More than any other scorer puts between two candidates, but for a correction.
FAULT_PENALTY = 60.0


def word_hash(word: str) -> int:
    return crc32(f"{word}/".encode())


def fault_hashes(word: int, entry: str, form: str) -> tuple[int, int]:
    """Return the hashes of an entry and of one form of it: the keys of the fault table."""
    return crc32(entry.encode(), word) >> 1, crc32(form.encode()) >> 1


class Fault(NamedTuple):
    """A candidate of a source word that the pair cannot generate."""

    word: str
    # As its dictionary entry has it, as in `evento<n><f>`.
    entry: str
    # The one form that fails, as in `evento<n><f><pl>`. Empty if they all do.
    form: str = ""

    @property
    def candidate(self) -> str:
        return self.form or self.entry

    @property
    def key(self) -> int:
        entry, form = fault_hashes(word_hash(self.word), self.entry, self.form)
        return entry << 32 | form


def fault_arrays(faults: Collection[Fault]) -> Arrays:
    """The table of candidates that cannot be generated, and their names. It may be empty."""
    table = Table.build(np.array(sorted({fault.key for fault in faults}), np.int64))
    names = np.frombuffer(json.dumps(sorted(faults), ensure_ascii=False).encode(), np.uint8)
    return prefixed(Faults.name, table | {"names": names}) if faults else {}


def faults_of(model: Model) -> list[Fault]:
    """List a model's faults, which the table itself has only hashes of."""
    if not (arrays := model.section(Faults.name)):
        return []
    if "names" in arrays:
        try:
            return [Fault(*map(str, row)) for row in json.loads(arrays["names"].tobytes())]
        except (ValueError, TypeError, RecursionError) as error:
            raise damaged(model.path, "the names of its faults") from error
    # Earlier models name them only in their summary, which does not say a form's entry.
    named = (name.partition(" -> ") for name in model.metadata["summary"].get("faults", {}))
    faults = [Fault(word, candidate) for word, _, candidate in named]
    return [f if f.key in arrays["keys"] else f._replace(form=f.entry) for f in faults]


class Faults(Scorer):
    """The guard that puts a candidate which cannot be generated behind all others."""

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
