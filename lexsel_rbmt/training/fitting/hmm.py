"""The HMM's transitions: label n-grams in source order, with interpolated absolute discounting."""

import numpy as np

from lexsel_rbmt.arrays import Array, largest, row_sums
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.scorers.hmm import TRIGRAM_BITS, trigram_key
from lexsel_rbmt.training.fitting.job import Job

DISCOUNT = 0.9
# Pseudo-counts that each history gives to the shorter one.
SMOOTHING = 20.0
MAX_BIGRAMS, MAX_TRIGRAMS = 90_000, 30_000
# N-grams without a rival label matter only once the dictionary changes, so they are pruned first.
RIVAL_PRIORITY = 20.0


def fit_hmm(job: Job) -> Arrays:
    examples = job.examples
    size = len(examples.vocabularies.labels)
    labels = examples.label_sequence
    # Two boundary labels part the sentences.
    labels = np.insert(labels, np.repeat(examples.text.sentences, 2), BOUNDARY)
    labels[labels == UNKNOWN] = ABSENT
    first, second, third = labels[:-2], labels[1:-1], labels[2:]
    predicted = (third != ABSENT) & ((third != BOUNDARY) | (second != BOUNDARY))
    unigrams = np.bincount(third[predicted], minlength=size) / max(predicted.sum(), 1)
    priority = np.ones(size)
    priority[examples.text.types.candidates.label] = RIVAL_PRIORITY

    known = predicted & (second != ABSENT)
    keys, counts = np.unique(pair_key(second[known], third[known]), return_counts=True)
    previous, label = keys >> 32, keys & 0xFFFFFFFF
    worth = np.maximum(priority[previous], priority[label])
    kept, mass, backoff = _discount(
        previous, counts, unigrams[label], worth, job.budget(MAX_BIGRAMS), size
    )
    bigrams = Table.build(keys[kept], ratios=_compact(mass / unigrams[label[kept]]))

    known &= first != ABSENT
    keys, counts = np.unique(
        trigram_key(first[known], second[known], third[known]), return_counts=True
    )
    keys, counts = keys[keys != ABSENT], counts[keys != ABSENT]
    before, previous, label = (
        keys >> n * TRIGRAM_BITS & (1 << TRIGRAM_BITS) - 1 for n in (2, 1, 0)
    )
    histories, numbers = np.unique(pair_key(before, previous), return_inverse=True)
    shorter = Table(bigrams).get(pair_key(previous, label), "ratios") + backoff[previous]
    worth = np.maximum.reduce([priority[before], priority[previous], priority[label]])
    kept, mass, history_backoff = _discount(
        numbers, counts, shorter * unigrams[label], worth, job.budget(MAX_TRIGRAMS), len(histories)
    )
    trigrams = Table.build(keys[kept], ratios=_compact(mass / unigrams[label[kept]]))
    used = np.unique(numbers[kept])
    return {
        "backoff": _compact(backoff),
        **prefixed("bigrams", bigrams),
        **prefixed("trigrams", trigrams),
        **prefixed(
            "histories", Table.build(histories[used], backoff=_compact(history_backoff[used]))
        ),
    }


def _discount(
    histories: Array, counts: Array, shorter: Array, worth: Array, limit: int, size: int
) -> tuple[Array, Array, Array]:
    """The n-grams to keep, their own probability mass, and each history's back-off weight."""
    totals = row_sums(counts, histories, size) + SMOOTHING
    mass = (counts - DISCOUNT) / totals[histories]
    # Those that change the model most are kept, after Stolcke's entropy pruning.
    gain = worth * (counts - DISCOUNT) * np.log1p(mass / shorter)
    kept = largest(gain, limit)
    return kept, mass[kept], 1 - row_sums(mass[kept], histories[kept], size)


def _compact(values: Array) -> Array:
    limits = np.finfo(np.float16)
    compact: Array = np.clip(values, limits.tiny, limits.max).astype(np.float16)
    return compact
