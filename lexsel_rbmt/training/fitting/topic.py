"""For each target word, a linear discriminant of the source lines whose translations hold it."""

import numpy as np

from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.scorers.vectors import SHRINKAGE
from lexsel_rbmt.training.fitting.counting import incidence
from lexsel_rbmt.training.fitting.inputs import PartInputs

# A word's mean is pulled to the corpus's as if by this many more lines.
SMOOTHING = 10
# About how much longer a context vector is than the vector of one line, on which this is fitted.
# The context vector is a sum over three stretches of the text.
CONTEXT_LENGTH = 2.0


def fit_topic(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    words = inputs.model.arrays["vectors.words"][:-1].astype(np.float32)
    rivals = examples.rivals()
    size, lines, counts = words.shape[1], 0, np.zeros((len(rivals), 1))
    total, moments, sums = np.zeros(size), np.zeros((size, size)), np.zeros((len(rivals), size))
    for shard in examples.shards():
        used = np.flatnonzero(shard.used & shard.paired)
        vectors = (incidence(shard.source(), len(words))[used] @ words).astype(np.float32)
        vectors *= 1 / np.sqrt(np.einsum("ij,ij->i", vectors, vectors) + SHRINKAGE)[:, None]
        target = incidence(shard.target(), rivals.max(initial=0) + 1, every_class=True)
        target = target[used][:, rivals]
        lines += len(used)
        counts += target.sum(axis=0)[:, None]
        total += vectors.sum(axis=0, dtype=float)
        moments += vectors.T @ vectors
        sums += target.T @ vectors
    centre = total / max(lines, 1)
    covariance = moments / max(lines, 1) - np.outer(centre, centre) + 1e-3 * np.eye(size)
    means = (sums - counts * centre) / (counts + SMOOTHING)
    directions = means @ np.linalg.inv(covariance)
    return Table.build(
        rivals,
        vectors=(directions / CONTEXT_LENGTH).astype(np.float16),
        biases=-(directions * (centre + means / 2)).sum(axis=1).astype(np.float32),
    )
