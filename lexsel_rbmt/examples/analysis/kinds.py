"""Tells which corpora are of one kind, as two collections of everyday sentences are."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from lexsel_rbmt.arrays import Ids, numbered
from lexsel_rbmt.examples.analysis.side import Side

# Corpora are compared by how often they use this many of the commonest words. Rarer words would
# make any two small corpora look different.
COMPARED_WORDS = 200
# Two corpora are of one kind if the squared Hellinger distance between those frequencies is less.
# Parts of Tatoeba are up to 0.018 apart, and news and medical prose 0.033.
MAX_DISTANCE = 0.025


def kinds_of_text(source: Side, corpora: Ids) -> Ids:
    """Return a number for each line, given that of its corpus. Lines of one kind share theirs."""
    words, of_units, _ = numbered([(unit[0].word for unit in source.readings)])
    numbers, of_lines = np.unique(corpora, return_inverse=True)
    counts = np.zeros((len(numbers), len(words)))
    np.add.at(counts, (np.repeat(of_lines, np.diff(source.lines)), of_units[source.tokens]), 1)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    order = np.argsort(-shares.sum(axis=0), kind="stable")
    common, rest = shares[:, order[:COMPARED_WORDS]], shares[:, order[COMPARED_WORDS:]]
    roots = np.sqrt(np.column_stack([common, rest.sum(axis=1)]))
    kinds: Ids = connected_components(1 - roots @ roots.T < MAX_DISTANCE)[1][of_lines]
    return kinds
