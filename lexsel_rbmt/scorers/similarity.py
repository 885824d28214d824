"""Bilingual sense similarity (Chen, Foster and Kuhn 2010).

The score of a word and a translation takes no context, so training works it all out.
"""

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import Batch, Scorer

VARIANTS = tuple(f"similarity-{alg}-{fn}" for alg in ("alg1", "alg2") for fn in ("ibm", "cos"))


class Similarity(Scorer):
    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._pairs = Table(model.section(name))
        self._no_context = model.metadata["parts"][name]["no_context"]

    def score(self, batch: Batch) -> Array:
        keys = pair_key(batch.words[batch.owners], batch.targets)
        return self._pairs.get(keys, "scores", self._no_context)
