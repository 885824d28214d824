"""IBM model 1 (Brown et al. 1993)."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, expand, offsets_of, pair_key, row_sums
from lexsel_rbmt.examples.analysis.lines import Lines

# Rounds of expectation-maximisation.
IBM1_ITERATIONS = 4
# It learns from a sample of this many lines. Contexts are common words, which need no more.
IBM1_MAX_LINES = 10_000
# A line with this many open-class words is left out.
MAX_LINE_WORDS = 200
# Lower probabilities are dropped from the result.
MIN_PROBABILITY = 0.01


class Ibm1(NamedTuple):
    """Word translation probabilities in both directions, with a row for each given word."""

    source_given_target: csr_array
    target_given_source: csr_array

    @classmethod
    def train(cls, source: Lines, target: Lines, sizes: tuple[int, int]) -> "Ibm1":
        """Trains both directions. `sizes` are those of the two vocabularies."""
        return cls(
            lexical_probabilities(target, source, sizes[::-1]),
            lexical_probabilities(source, target, sizes),
        )


def lexical_probabilities(given: Lines, other: Lines, shape: tuple[int, int]) -> csr_array:
    """p(other word | given word) for open-class words, with a row per given word."""
    (ours, starts), (theirs, other_starts) = _open_class(given), _open_class(other)
    sizes, other_sizes = np.diff(starts), np.diff(other_starts)
    lines = np.flatnonzero(
        (sizes * other_sizes > 0) & (np.maximum(sizes, other_sizes) < MAX_LINE_WORDS)
    )
    lines = lines[:: max(-(-len(lines) // IBM1_MAX_LINES), 1)]
    # Each word of `other` meets each word of its line in `given`, and one more: the empty word.
    rows, tokens = expand(other_starts[lines], other_sizes[lines])
    owners, places = expand(starts[lines][rows], sizes[lines][rows] + 1)
    is_empty = places == starts[lines + 1][rows][owners]
    words = np.where(is_empty, shape[0], np.append(ours, [0])[places])
    keys, cells = np.unique(pair_key(words, theirs[tokens][owners]), return_inverse=True)
    words, probabilities = keys >> 32, np.ones(len(keys))
    for _ in range(IBM1_ITERATIONS):
        shares = probabilities[cells]
        counts = row_sums(shares / row_sums(shares, owners)[owners], cells)
        probabilities = counts / row_sums(counts, words)[words]
    kept = (probabilities >= MIN_PROBABILITY) & (words < shape[0])
    return csr_array((probabilities[kept], (words[kept], keys[kept] & 0xFFFFFFFF)), shape)


def _open_class(text: Lines) -> tuple[Array, Array]:
    return text.ids[text.is_open_class], offsets_of(text.is_open_class)[text.starts]
