"""The sense similarity of two bags of context words (Chen, Foster and Kuhn 2010).

Each function takes matrices with a row per unit and a column per context word, and gives a value
per row.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.alignment.ibm1 import Ibm1
from lexsel_rbmt.arrays import Array, Mask, Scores, rank_in_group, row_sums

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


class ContextCounts(NamedTuple):
    """Counts of one language's context words, with a row for each pair of units."""

    # Counted wherever the unit occurs.
    full: csr_array
    # Counted only where it occurs with its partner.
    shared: csr_array
    # The paper's F(c): how often each word is the context of any unit.
    totals: Array
    # The paper's R: how many distinct units there are.
    units: int


def log_factors(
    variant: str, source: ContextCounts, target: ContextCounts, ibm1: Ibm1
) -> tuple[Scores, Mask]:
    """A column for each factor of the algorithm, and whether each pair has any context."""
    compare = log_ibm if variant.endswith("ibm") else log_mapped_cosine
    top = ALG1_WORDS if "alg1" in variant else FULL_WORDS
    bags = full = [weigh(side.full, side.totals, side.units, top) for side in (source, target)]
    if "alg1" in variant:
        factors = [compare(full[0], full[1], ibm1)]
    else:
        bags = [weigh(s.shared, s.totals, s.units, SHARED_WORDS) for s in (source, target)]
        middle = compare(bags[0], bags[1], ibm1)
        factors = [log_cosine(full[0], bags[0]), middle, log_cosine(full[1], bags[1])]
    return np.column_stack(factors), (np.diff(bags[0].indptr) > 0) & (np.diff(bags[1].indptr) > 0)


def weigh(counts: csr_array, totals: Array, units: int, top: int) -> csr_array:
    """Each unit's `top` context words, weighted (F(r, c) + k) / (F(c) + kR)."""
    cells = counts.tocoo()
    weights = (cells.data + SMOOTHING) / (totals[cells.col] + SMOOTHING * units)
    order = np.lexsort((cells.col, -weights, cells.row))
    kept = order[rank_in_group(cells.row[order]) < top]
    return csr_array((weights[kept], (cells.row[kept], cells.col[kept])), counts.shape)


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
    rows, words = bags.nonzero()
    missed = (
        ((given > 0).astype(float) @ misses).sorted_indices()[rows, words] if len(rows) else rows
    )
    return row_sums(np.log(np.maximum(-np.expm1(missed), FLOOR)), rows, bags.shape[0])
