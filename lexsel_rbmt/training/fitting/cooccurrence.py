"""Smoothed PMI between target words and the words near them, on either side."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, pair_key
from lexsel_rbmt.examples.analysis.lines import Lines
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.stage.scorers.neighbours import DISTANCES
from lexsel_rbmt.training.fitting.counting import count_windows, incidence, strongest_pairs
from lexsel_rbmt.training.fitting.inputs import PartInputs

# Only this many of the commonest words count as context.
MAX_CONTEXTS = 20_000
# With no source text the rivals are unknown, and this many of the commonest words stand in.
MAX_TARGETS = 10_000
# The most pairs that a table stores.
MAX_PAIRS = 120_000
# Added to the seen and the expected count alike.
SMOOTHING = 1.0

# How often each rival is seen with each context word, and each context word with any word.
Counts = tuple[csr_array, Array]


def fit_association(inputs: PartInputs) -> Arrays:
    """Pairs each rival with the source words of the same line."""
    size = min(len(inputs.examples.vocabularies.words), MAX_CONTEXTS)

    def count(shard: Examples) -> Counts:
        target, source = (side.only(shard.paired) for side in (shard.target(), shard.source()))
        return _by_line(inputs, target, incidence(source, size))

    return _table(inputs, count, False)


def fit_cooccurrence(inputs: PartInputs) -> Arrays:
    """Pairs each rival with the other target words of its line."""
    size = min(len(inputs.examples.vocabularies.labels), MAX_CONTEXTS)
    return _table(
        inputs, lambda shard: _by_line(inputs, text := shard.target(), incidence(text, size)), True
    )


def fit_neighbours(inputs: PartInputs) -> Arrays:
    """Pairs each rival with the target words a few places from it."""
    size = len(inputs.examples.vocabularies.labels)

    def count(shard: Examples) -> Counts:
        text = shard.target()
        # Here every known word counts as context, whatever its class.
        text = replace(text, is_open_class=text.ids >= FIRST_ID)
        places, shape = np.flatnonzero(text.is_open_class), (size, min(size, MAX_CONTEXTS))
        counts = count_windows(text, places, text.ids[places], shape, max(DISTANCES))
        return counts[_rivals(inputs)], counts.sum(axis=0)

    return _table(inputs, count, True)


def _by_line(inputs: PartInputs, text: Lines, contexts: csr_array) -> Counts:
    targets = incidence(text, len(inputs.examples.vocabularies.labels), every_class=True).T.tocsr()
    # Long lines have more of everything, so totals are taken over pairs and not over lines.
    return targets[_rivals(inputs)] @ contexts, targets.sum(axis=0) @ contexts


def _rivals(inputs: PartInputs) -> Array:
    rivals = inputs.examples.rivals()
    commonest = np.arange(min(len(inputs.examples.vocabularies.labels), MAX_TARGETS))
    return rivals if len(rivals) else commonest


def _table(inputs: PartInputs, count: Callable[[Examples], Counts], same_side: bool) -> Arrays:
    """The strongest pairs of all shards. With `same_side`, contexts are target words too."""
    rivals = _rivals(inputs)
    counts, totals = reduce(
        lambda a, b: (a[0] + b[0], a[1] + b[1]), map(count, inputs.examples.shards())
    )
    shares = totals / max(totals.sum(), 1)

    def block(rows: Array) -> tuple[Array, Array]:
        seen = counts[rivals.searchsorted(rows)].toarray()
        # That a word occurs with itself says nothing.
        own = np.flatnonzero((rows < len(shares)) & same_side)
        seen[own, rows[own]] = 0
        expected = seen.sum(axis=1, keepdims=True) * shares
        expected[own, rows[own]] = 0
        values = np.log((seen + SMOOTHING) / (expected + SMOOTHING))
        return values, values * (seen - expected)

    limit = inputs.budget(MAX_PAIRS)
    first, second, values, worth = strongest_pairs(rivals, len(shares), block, limit)
    return Table.build(pair_key(first, second), values=values.astype(np.float16), worth=worth)
