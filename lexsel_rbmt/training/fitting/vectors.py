"""Word vectors from the source text: the SVD of the positive PMI of words that share a line."""

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.stage.scorers.vectors import QUANTUM
from lexsel_rbmt.training.fitting.counting import incidence
from lexsel_rbmt.training.fitting.inputs import PartInputs

# The size of a word's vector.
DIMENSIONS = 128
# Weight of earlier sentences in the context vector. On held-out documents no other value makes
# clearly fewer errors (benchmarks/earlier_sentences.py), and with 0 the stage has less to do.
EARLIER_WEIGHT = 0.0
# This many of the commonest words get a vector.
MAX_WORDS = 15_000
# This many of the commonest words count as context.
MAX_CONTEXTS = 8000
# Vectors from less text than this are noise.
MIN_TOKENS = 100_000
# How many rows of the PMI matrix are computed at a time.
WORDS_AT_ONCE = 1000
# Raising context counts to this power keeps rare contexts from ruling the PMI.
CONTEXT_SMOOTHING = 0.75


def fit_vectors(inputs: PartInputs) -> Arrays:
    inputs.note(earlier=EARLIER_WEIGHT)
    text = inputs.examples.sample(
        inputs.examples.used & (np.diff(inputs.examples.lines) > 0)
    ).source()
    size = min(len(inputs.examples.vocabularies.words), MAX_WORDS)
    if len(text.ids) < MIN_TOKENS or size < 4 * DIMENSIONS:
        return {"words": np.zeros((1, 0), np.int8)}
    # Imported late, as it takes a second, and a small corpus gets no vectors.
    from sklearn.utils.extmath import randomized_svd

    lines = incidence(text, size)
    words, contexts = lines.T.tocsr(), lines[:, :MAX_CONTEXTS]
    totals = (lines.sum(axis=1) @ contexts) ** CONTEXT_SMOOTHING
    blocks = (words[start : start + WORDS_AT_ONCE] for start in range(0, size, WORDS_AT_ONCE))
    matrix = vstack([_positive_pmi(block @ contexts, totals) for block in blocks], "csr")
    left, values, _ = randomized_svd(matrix, DIMENSIONS + 1, n_iter=2, random_state=inputs.seed)
    # The first component tells only how frequent a word is.
    vectors = left[:, 1:] * np.sqrt(values[1:]) * (lines.sum(axis=0) > 0)[:, None]
    # A vector's length is its word's weight in a context: common words say less.
    rarity = np.log(len(text.ids) / (np.bincount(text.ids, minlength=size)[:size] + 1))
    vectors *= (np.minimum(rarity / 10, 1) * _inverse(np.linalg.norm(vectors, axis=1)))[:, None]
    quantised = np.clip(np.round(vectors * QUANTUM), -127, 127).astype(np.int8)
    return {"words": np.pad(quantised, [(0, 1), (0, 0)])}


def _positive_pmi(counts: csr_array, contexts: Array) -> csr_array:
    """The positive PMI of each word and context, with each row scaled to length 1."""
    matrix = diags_array(_inverse(counts.sum(axis=1))) @ counts
    matrix.data *= (contexts.sum() * _inverse(contexts))[matrix.indices]
    matrix.data = np.log(np.maximum(matrix.data, 1))
    matrix.eliminate_zeros()
    return diags_array(_inverse(np.sqrt(matrix.power(2).sum(axis=1)))) @ matrix


def _inverse(values: Array) -> Array:
    inverse: Array = (1 / np.maximum(values, 1e-9)).astype(np.float32)
    return inverse
