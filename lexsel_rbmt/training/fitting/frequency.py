"""Counts for the frequency scorer."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.training.fitting.inputs import PartInputs


def fit_frequency(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    # Every offered label gets a count, even 0: that tells it from one that is added later.
    offered = examples.offered()
    known, weights = examples.answers != ABSENT, examples.units.weights
    right = pair_key(examples.words[known], examples.answer_labels[known])
    counts = np.bincount(offered.searchsorted(right), weights[known], minlength=len(offered))
    unlabelled = np.bincount(
        examples.words[~known], weights[~known], minlength=len(examples.vocabularies.words)
    )
    targets = np.zeros(len(examples.vocabularies.labels), np.int64)
    for shard in examples.shards():
        targets += np.bincount(shard.target().ids, minlength=len(targets))
    targets[UNKNOWN] = 0
    return {
        **prefixed("pairs", Table.build(offered, counts=counts.astype(np.float32))),
        "targets": targets.astype(np.float32),
        "unlabelled": unlabelled.astype(np.float32),
    }
