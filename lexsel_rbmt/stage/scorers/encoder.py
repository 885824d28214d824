"""Scorers that read a word's vector in context, from a frozen pretrained encoder.

The encoder is dear, so a unit of which MaxEnt is sure is not shown to it.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from lexsel_rbmt.arrays import Array, Mask, Scores, pair_key
from lexsel_rbmt.buffers import from_numpy
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.file import Model, damaged
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence, load_embedder
from lexsel_rbmt.stage.encoder.weights import Pretrained
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.scorers.base import NO_LOGIT, Scorer
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.stage.scorers.linear import move_priors
from lexsel_rbmt.stage.scorers.maxent import MaxEnt
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part

SURE = 0.98
# Brings cosines to about the scale of log probabilities.
LIKENESS_SCALE = 10.0
# So much of the bare word's likeness is taken off: it says which sense is common, as counts do.
OUT_OF_CONTEXT = 0.5


def embedder_of(model: Model, part: str) -> Embedder:
    facts = model.metadata["parts"][part]["pretrained"]
    pretrained = Pretrained(facts["name"], facts["checksum"], facts["revision"])
    return load_embedder(pretrained, model.path)


def likeness(
    embed: Callable[[list[Occurrence]], Array], words: list[Occurrence], lemmas: list[str]
) -> Scores:
    """Of each word in its context to the lemma that goes with it."""

    def vectors(wanted: list[Occurrence]) -> Array:
        rows = {each: row for row, each in enumerate(dict.fromkeys(wanted))}
        return embed(list(rows))[[rows[each] for each in wanted]].astype(np.float32)

    bare = vectors(alone([each.words[each.place].casefold() for each in words]))
    products = (vectors(words) - OUT_OF_CONTEXT * bare) * vectors(alone(lemmas))
    scores: Scores = LIKENESS_SCALE * products.sum(axis=1, dtype=float)
    return scores


def alone(lemmas: list[str]) -> list[Occurrence]:
    return [Occurrence((lemma,), 0) for lemma in lemmas]


class _Encoded(Scorer):
    def __init__(self, model: Model) -> None:
        self._maxent = MaxEnt(model)
        self.embedder = embedder_of(model, self.name)
        self.sentences_before = self._maxent.sentences_before

    def score(self, batch: Batch) -> Scores:
        plain = self._maxent.score(batch)
        is_open = np.maximum.reduceat(plain, batch.offsets[:-1]) < np.log(SURE)
        return self._score(batch, plain, is_open)

    def _score(self, batch: Batch, plain: Scores, is_open: Mask) -> Scores:
        """Given MaxEnt's scores, and the units that they leave open."""
        raise NotImplementedError


def _check_classes(check: ArrayChecker, part: str) -> None:
    check.column(part, "biases")
    check.matrix(f"{part}.vectors", REAL, check.rows(part))


class Encoder(_Encoded):
    """A logistic regression per word, which moves the word's prior."""

    name = "encoder"
    parts = (*MaxEnt.parts, Part(name, "encoder.fit_encoder", _check_classes))
    needs = Need.ENCODER_AND_LABELS
    fallback = Fallback()
    base_priority = 4

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._prior = Frequency(model)
        self._classes = Table(model.section(self.name))
        if self._classes["vectors"].shape[1] != self.embedder.dimensions:
            raise damaged(model.path, f"{self.name}.vectors does not fit the encoder")

    def _score(self, batch: Batch, plain: Scores, is_open: Mask) -> Scores:
        owners = batch.owners
        known, rows = self._classes.find(pair_key(batch.words[owners], batch.labels))
        known, rows = known[is_open[owners[known]]], rows[is_open[owners[known]]]
        logits, moved = np.full(len(plain), NO_LOGIT), self._prior.score(batch).copy()
        units, places = np.unique(owners[known], return_inverse=True)
        vectors = batch.embed(self.embedder, batch.occurrences(units))[places]
        products = vectors.astype(np.float32) * self._classes["vectors"][rows]
        logits[known] = products.sum(axis=1) + self._classes["biases"][rows]
        move_priors(batch.cursor, from_numpy(moved, "f8"), from_numpy(logits, "f8"))
        return np.where(is_open[owners], moved, plain)


def _check_words(check: ArrayChecker, part: str) -> None:
    check.array(f"{part}.words", "u1", check.size("words"), 0, 1)


class Likeness(_Encoded):
    """The scorer of a candidate's likeness to the word, by an encoder. It needs no examples."""

    name = "likeness"
    parts = (*MaxEnt.parts, Part(name, "encoder.fit_likeness", _check_words))
    needs = Need.ENCODER
    fallback = Fallback(target_text=1.5)

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._words = model.arrays[f"{self.name}.words"]

    def _score(self, batch: Batch, plain: Scores, is_open: Mask) -> Scores:
        wanted = np.flatnonzero((is_open & (self._words[batch.words] > 0))[batch.owners])
        units, rows = np.unique(batch.owners[wanted], return_inverse=True)
        words, lemmas = batch.occurrences(units), batch.lemmas(wanted)
        scores = np.zeros(len(plain))
        scores[wanted] = likeness(
            partial(batch.embed, self.embedder), [words[n] for n in rows], lemmas
        )
        # The empty translation has no vector, and stands level with the mean of the others.
        is_word = np.zeros(len(plain))
        is_word[wanted] = list(map(bool, lemmas))
        sums, counts = (np.add.reduceat(v, batch.offsets[:-1]) for v in (scores, is_word))
        return np.where(is_word, scores - (sums / np.maximum(counts, 1))[batch.owners], 0.0)
