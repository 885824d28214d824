"""For each target word, a linear discriminant of the source lines whose translations hold it."""

import numpy as np

from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.scorers.vectors import shrink
from lexsel_rbmt.training.fitting.counting import incidence
from lexsel_rbmt.training.fitting.job import Job

# A word's mean is pulled to the corpus's as if by this many more lines.
SMOOTHING = 10
# A context vector sums three views of the text, where a line has one.
CONTEXT_LENGTH = 2.0
LINES_AT_ONCE = 50_000


def fit_topic(job: Job) -> Arrays:
    examples = job.examples
    words = job.model.arrays["vectors.words"][:-1].astype(np.float32)
    rivals = examples.rivals()
    lines = np.flatnonzero(examples.used & examples.paired)
    source = incidence(examples.source(), len(words))[lines]
    target = incidence(examples.target(), rivals.max(initial=0) + 1, every_class=True)
    target = target[lines][:, rivals]

    size = words.shape[1]
    total, moments, sums = np.zeros(size), np.zeros((size, size)), np.zeros((len(rivals), size))
    for start in range(0, len(lines), LINES_AT_ONCE):
        vectors = shrink(source[start : start + LINES_AT_ONCE] @ words)
        total += vectors.sum(axis=0)
        moments += vectors.T @ vectors
        sums += target[start : start + LINES_AT_ONCE].T @ vectors
    centre, counts = total / max(len(lines), 1), target.sum(axis=0)[:, None]
    covariance = moments / max(len(lines), 1) - np.outer(centre, centre) + 1e-3 * np.eye(size)
    means = (sums - counts * centre) / (counts + SMOOTHING)
    directions = means @ np.linalg.inv(covariance)
    return Table.build(
        rivals,
        vectors=(directions / CONTEXT_LENGTH).astype(np.float16),
        biases=-(directions * (centre + means / 2)).sum(axis=1).astype(np.float32),
    )
