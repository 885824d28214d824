"""Counts for the frequency scorer."""

import numpy as np

from lexsel_rbmt.arrays import expand
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.training.fitting.job import Job


def fit_frequency(job: Job) -> Arrays:
    examples = job.examples
    columns, candidates = examples.text.types.columns, examples.text.types.candidates
    # Every offered label gets a count, even 0: that tells it from one that is added later.
    types = np.unique(examples.types())
    owners, entries = expand(columns.first[types], columns.count[types])
    offered = np.unique(pair_key(columns.word[types][owners], candidates.label[entries]))
    known = examples.answers != ABSENT
    right = pair_key(examples.words[known], examples.answer_labels[known])
    counts = np.bincount(offered.searchsorted(right), minlength=len(offered))
    unlabelled = np.bincount(examples.words[~known], minlength=len(examples.vocabularies.words))
    targets = np.zeros(len(examples.vocabularies.labels), np.int64)
    for shard in examples.shards():
        targets += np.bincount(shard.target().ids, minlength=len(targets))
    targets[UNKNOWN] = 0
    return {
        **prefixed("pairs", Table.build(offered, counts=counts.astype(np.float32))),
        "targets": targets.astype(np.float32),
        "unlabelled": unlabelled.astype(np.float32),
    }
