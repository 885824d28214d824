"""The sense similarity of two bags of context words (Chen, Foster and Kuhn 2010).

Each function takes matrices with a row per unit and a column per context word, and gives a value
per row.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, Indices, Mask, Scores, largest
from lexsel_rbmt.examples.alignment.ibm1 import Ibm1

# The paper's k.
SMOOTHING = 0.5
# How many context words a vector keeps in Alg1.
ALG1_WORDS = 500
# How many it keeps in Alg2, of all the contexts of a unit.
FULL_WORDS = 1000
# How many it keeps in Alg2, of the contexts in which the unit has its partner.
SHARED_WORDS = 100
# The least probability or cosine, since a single 0 would make a whole product 0.
FLOOR = 1e-7


class ContextVectors(NamedTuple):
    """The weighted context words of one language, with a row for each pair of units."""

    # Of the unit, wherever it occurs.
    full: csr_array
    # Of the unit, only where it occurs with its partner.
    shared: csr_array


class ContextCounts(NamedTuple):
    """Counts of one language's context words."""

    # A row for each unit, counted wherever it occurs.
    full: csr_array
    # A row for each pair of units, counted only where the two occur together.
    shared: csr_array
    # The paper's F(c): how often each word is the context of any unit.
    totals: Array
    # The paper's R: how many distinct units there are.
    units: int

    def vectors(self, variant: str) -> Callable[[Indices, Indices], ContextVectors]:
        """A function that gives the vectors of some pairs, from their units' rows and their own."""
        is_alg1 = "alg1" in variant
        full = weigh(self.full, self.totals, self.units, ALG1_WORDS if is_alg1 else FULL_WORDS)
        # Alg1 never looks at the shared contexts.
        counts = csr_array(self.shared.shape) if is_alg1 else self.shared
        shared = weigh(counts, self.totals, self.units, SHARED_WORDS)
        return lambda units, pairs: ContextVectors(full[units], shared[pairs])


def log_factors(
    variant: str, source: ContextVectors, target: ContextVectors, ibm1: Ibm1
) -> tuple[Scores, Mask]:
    """A column for each factor of the algorithm, and whether each pair has any context."""
    compare = log_ibm if variant.endswith("ibm") else log_mapped_cosine
    ours, theirs = (side.full if "alg1" in variant else side.shared for side in (source, target))
    factors = [compare(ours, theirs, ibm1)]
    if "alg2" in variant:
        factors = [log_cosine(*source), *factors, log_cosine(*target)]
    return np.column_stack(factors), (np.diff(ours.indptr) > 0) & (np.diff(theirs.indptr) > 0)


def weigh(counts: csr_array, totals: Array, units: int, top: int) -> csr_array:
    """Each unit's `top` context words, weighted (F(r, c) + k) / (F(c) + kR)."""
    vectors = counts.astype(float)
    vectors.sum_duplicates()
    vectors.data += SMOOTHING
    vectors.data /= (totals + SMOOTHING * units)[vectors.indices]
    for row in np.flatnonzero(np.diff(vectors.indptr) > top).tolist():
        weights = vectors.data[vectors.indptr[row] : vectors.indptr[row + 1]]
        kept = largest(weights, top)
        weights[:], weights[kept] = 0, weights[kept]
    vectors.eliminate_zeros()
    return vectors


def log_cosine(first: csr_array, second: csr_array) -> Array:
    """The log of the cosine between each row of `first` and the same row of `second`."""
    lengths = np.sqrt(first.power(2).sum(axis=1) * second.power(2).sum(axis=1))
    cosines = (first * second).sum(axis=1) / np.maximum(lengths, 1e-300)
    logs: Array = np.log(np.maximum(cosines, FLOOR))
    return logs


def log_mapped_cosine(source: csr_array, target: csr_array, ibm1: Ibm1) -> Array:
    """The log of the cosine, once the target's words are translated into the source's."""
    return log_cosine(source, target @ ibm1.source_given_target)


def log_ibm(source: csr_array, target: csr_array, ibm1: Ibm1) -> Array:
    """The log of the geometric mean of each bag's probability given the other."""
    one_way = _log_noisy_or(source, target, ibm1.source_given_target)
    both: Array = (one_way + _log_noisy_or(target, source, ibm1.target_given_source)) / 2
    return both


def _log_noisy_or(bags: csr_array, given: csr_array, probabilities: csr_array) -> Array:
    """The log probability that each word of a bag translates some word of the `given` bag."""
    misses = probabilities.copy()
    misses.data = np.log1p(-np.minimum(misses.data, 1 - FLOOR))
    in_bag = (bags > 0).astype(float)
    hits = in_bag * ((given > 0).astype(float) @ misses)
    hits.data = np.log(np.maximum(-np.expm1(hits.data), FLOOR))
    untranslated = np.diff(in_bag.indptr) - np.diff(hits.indptr)
    logs: Array = hits.sum(axis=1) + untranslated * np.log(FLOOR)
    return logs
