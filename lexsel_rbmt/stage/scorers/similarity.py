"""Bilingual sense similarity (Chen, Foster and Kuhn 2010).

The score of a word and a translation takes no context, so training works it all out.
"""

from lexsel_rbmt.arrays import Scores, pair_key
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.scorers.base import Scorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part, Tried

SIMILARITY_VARIANTS = ("alg1-ibm", "alg1-cos", "alg2-ibm", "alg2-cos")


def _parts(name: str) -> tuple[Part, ...]:
    return (
        Part(name, "similarity.fit_similarity", lambda check, part: check.column(part, "scores")),
    )


class _Similarity(Scorer):
    needs = Need.BITEXT
    fallback = Fallback()
    tried = Tried.NEVER

    def __init__(self, model: Model) -> None:
        self._pairs = Table(model.section(self.name))
        self._no_context = model.metadata["parts"][self.name]["no_context"]

    def score(self, batch: Batch) -> Scores:
        keys = pair_key(batch.words[batch.owners], batch.targets)
        return self._pairs.get(keys, "scores", self._no_context)


class Alg1Ibm(_Similarity):
    """The first algorithm, with IBM Model 1's probability for similarity."""

    name = "similarity-alg1-ibm"
    parts = _parts(name)


class Alg1Cosine(_Similarity):
    """The first algorithm, with the cosine."""

    name = "similarity-alg1-cos"
    parts = _parts(name)


class Alg2Ibm(_Similarity):
    """The second algorithm, with IBM Model 1's probability for similarity."""

    name = "similarity-alg2-ibm"
    parts = _parts(name)


class Alg2Cosine(_Similarity):
    """The second algorithm, with the cosine."""

    name = "similarity-alg2-cos"
    parts = _parts(name)
    alias = "similarity"
    tried = Tried.WITH_DICTIONARY
