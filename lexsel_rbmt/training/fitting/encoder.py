"""Fits each word's logistic regression to the encoder's vectors."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, joined, pair_key, rank_in_group
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.encoder.embedding import Embedder
from lexsel_rbmt.stage.scorers.encoder import SURE
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.fitting.linear import Problem, fit_words, word_groups
from lexsel_rbmt.training.fitting.logistic import fit_logistic

# The variance of the Gaussian prior on the weights.
VARIANCE = 30.0
# The most examples of one label that are encoded. They are weighted to stand for the rest.
LABEL_EXAMPLES = 200
# How many examples are encoded at a time, which bounds memory.
EXAMPLES_AT_ONCE = 20_000


def fit_encoder(inputs: PartInputs) -> Arrays:
    examples, embedder = inputs.examples, _embedder(inputs)
    is_kept, weights = _sample(examples, inputs.classified)
    kept = np.flatnonzero(is_kept)
    inputs.workers.progress.say(f"Encoding {len(kept):,} examples")
    # In text order, so that a sentence is encoded once for all its words.
    for start in range(0, len(kept), EXAMPLES_AT_ONCE):
        _vectors(examples, embedder, kept[start : start + EXAMPLES_AT_ONCE])
    groups = word_groups(examples, is_kept)
    # The store belongs to this thread, so the vectors are read before any worker asks for them.
    vectors = [[_vectors(examples, embedder, units)] for units in groups]
    sampled = replace(examples, units=examples.units._replace(weights=weights))
    fitted = fit_words(replace(inputs, examples=sampled), groups, vectors, _fit_word)
    columns = np.vstack([np.zeros((0, embedder.dimensions + 1)), *(own for _, own in fitted)])
    return Table.build(
        joined([keys for keys, _ in fitted], np.int64),
        biases=columns[:, 0].astype(np.float32),
        vectors=columns[:, 1:].astype(np.float16),
    )


def fit_likeness(inputs: PartInputs) -> Arrays:
    """Likeness learns nothing. This stores only which words are to be encoded."""
    _embedder(inputs)
    return {"words": (inputs.classified | (not inputs.resources.listed_only)).astype(np.uint8)}


def _embedder(inputs: PartInputs) -> Embedder:
    """The part's encoder, which is also recorded in the model's metadata."""
    embedder = inputs.resources.embedders[inputs.name]
    inputs.note(pretrained=embedder.pretrained._asdict())
    return embedder


def _vectors(examples: Examples, embedder: Embedder, units: Indices) -> Array:
    batch = examples.batch(units)
    return batch.embed(embedder, batch.occurrences(np.arange(len(units))))


def _sample(examples: Examples, classified: Mask) -> tuple[Mask, Array]:
    """Which examples to encode, and every unit's weight.

    Each label takes its first lines in one shuffled order. So labels and folds pick mostly the
    same sentences, and few need encoding.
    """
    units = np.flatnonzero((examples.answers != ABSENT) & classified[examples.words])
    keys = pair_key(examples.words[units], examples.answer_labels[units])
    lines = examples.line_of(examples.positions[units])
    order = np.lexsort((lines * 2654435761 % (1 << 32), keys))
    units, keys = units[order], keys[order]
    _, labels, counts = np.unique(keys, return_inverse=True, return_counts=True)
    words, counts = keys >> 32, counts[labels]
    # A word that nearly always has the same label is never shown to the encoder.
    is_settled = np.bincount(words, counts >= SURE * np.bincount(words)[words]) > 0
    taken = (rank_in_group(keys) < LABEL_EXAMPLES) & ~is_settled[words]
    is_kept, weights = np.zeros(len(examples.answers), bool), examples.units.weights.copy()
    is_kept[units[taken]] = True
    weights[units] *= np.maximum(counts / LABEL_EXAMPLES, 1)
    # Scale back, so that a word's total weight is the number of its examples that are encoded.
    scale = np.bincount(words, taken) / np.maximum(np.bincount(words), 1)
    weights[units] *= scale[words]
    return is_kept, weights


def _fit_word(problem: Problem, vectors: Array) -> tuple[Array, Array]:
    """The classes' keys, and for each a bias and then its weights."""
    centre = np.average(vectors.astype(np.float32), axis=0, weights=problem.weights)
    bias = csr_array(np.full((len(vectors), 1), VARIANCE**-0.5))
    weights = fit_logistic(
        bias, vectors - centre, problem.offsets, problem.answers, VARIANCE, problem.weights
    )
    weights[0] = weights[0] * VARIANCE**-0.5 - centre @ weights[1:]
    return pair_key(np.array(problem.word), problem.labels), weights.T
