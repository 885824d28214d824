"""Smoothed PMI between target words and the words near them, on either side."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.scorers.neighbours import DISTANCES
from lexsel_rbmt.training.fitting.counting import count_pairs, incidence, strongest_pairs
from lexsel_rbmt.training.fitting.job import Job

MAX_CONTEXTS = 20_000
# With no source text, any word might be a rival, and the commonest ones are taken.
MAX_TARGETS = 10_000
MAX_PAIRS = 120_000
# Added to the seen and the expected count alike.
SMOOTHING = 1.0


def fit_association(job: Job) -> Arrays:
    examples = job.examples
    size = min(len(examples.vocabularies.words), MAX_CONTEXTS)
    return _by_line(job, incidence(examples.source().only(examples.paired), size), False)


def fit_cooccurrence(job: Job) -> Arrays:
    size = min(len(job.examples.vocabularies.labels), MAX_CONTEXTS)
    return _by_line(job, incidence(job.examples.target(), size), True)


def fit_neighbours(job: Job) -> Arrays:
    text, size = job.examples.target(), len(job.examples.vocabularies.labels)
    lines = text.line_numbers()
    counts = csr_array((size, size), dtype=np.float32)
    for distance in range(1, max(DISTANCES) + 1):
        first, second = text.ids[:-distance], text.ids[distance:]
        kept = (lines[:-distance] == lines[distance:]) & (np.minimum(first, second) >= FIRST_ID)
        counts += count_pairs(first[kept], second[kept], (size, size))
    counts = (counts + counts.T).tocsr()[:, :MAX_CONTEXTS]
    return _table(job, lambda rows: counts[rows], counts.sum(axis=0), True)


def _by_line(job: Job, contexts: csr_array, same_side: bool) -> Arrays:
    examples = job.examples
    text = examples.target() if same_side else examples.target().only(examples.paired)
    targets = incidence(text, len(examples.vocabularies.labels), every_class=True).T.tocsr()
    # Long lines have more of everything, so totals are taken over pairs and not over lines.
    totals = targets.sum(axis=0) @ contexts
    return _table(job, lambda rows: targets[rows] @ contexts, totals, same_side)


def _table(job: Job, count: Callable[[Array], csr_array], totals: Array, same_side: bool) -> Arrays:
    rivals = job.examples.rivals()
    if not len(rivals):
        rivals = np.arange(min(len(job.examples.vocabularies.labels), MAX_TARGETS))
    shares = totals / max(totals.sum(), 1)

    def block(rows: Array) -> tuple[Array, Array]:
        seen = count(rows).toarray()
        # That a word occurs with itself says nothing.
        own = np.flatnonzero((rows < len(shares)) & same_side)
        seen[own, rows[own]] = 0
        expected = seen.sum(axis=1, keepdims=True) * shares
        expected[own, rows[own]] = 0
        values = np.log((seen + SMOOTHING) / (expected + SMOOTHING))
        return values, values * (seen - expected)

    first, second, values = strongest_pairs(rivals, len(shares), block, job.budget(MAX_PAIRS))
    return Table.build(pair_key(first, second), values=values.astype(np.float16))
