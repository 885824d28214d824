"""The HMM's transitions: label n-grams in source order, with interpolated absolute discounting."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Mask, largest, pair_key, row_sums
from lexsel_rbmt.fitting.counting import Tally
from lexsel_rbmt.fitting.inputs import PartInputs
from lexsel_rbmt.model.file import Arrays, prefixed, section
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN
from lexsel_rbmt.scorers.hmm import TRIGRAM_BITS, trigram_key

DISCOUNT = 0.9
# Pseudo-counts that each history gives to the shorter one.
SMOOTHING = 20.0
MAX_BIGRAMS, MAX_TRIGRAMS = 90_000, 30_000
# So many are counted at once. Those that fall out are far too rare to be kept in the end.
COUNTED_TRIGRAMS = 4_000_000
# N-grams without a rival label matter only once the dictionary changes, so they are pruned first.
RIVAL_PRIORITY = 20.0
# The column with each n-gram's own probability mass, which pruning hands back to its history.
MASS = "mass"


def fit_hmm(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    size = len(examples.vocabularies.labels)
    unigrams, pairs, histories, triples = np.zeros(size), Tally(), Tally(), Tally(COUNTED_TRIGRAMS)
    for shard in examples.shards():
        # Two boundary labels part the sentences.
        labels = np.insert(shard.label_sequence(), np.repeat(shard.text.sentences, 2), BOUNDARY)
        labels[labels == UNKNOWN] = ABSENT
        first, second, third = labels[:-2], labels[1:-1], labels[2:]
        known = (third != ABSENT) & ((third != BOUNDARY) | (second != BOUNDARY))
        unigrams += np.bincount(third[known], minlength=size)
        known &= second != ABSENT
        pairs.add(pair_key(second[known], third[known]))
        keys = trigram_key(first, second, third)
        known &= keys != ABSENT
        histories.add(pair_key(first[known], second[known]))
        triples.add(keys[known])
    unigrams /= max(unigrams.sum(), 1)
    priority = np.ones(size)
    priority[examples.text.types.candidates.label] = RIVAL_PRIORITY

    keys, counts = pairs.keys, pairs.counts
    previous, label = keys >> 32, keys & 0xFFFFFFFF
    importance = np.maximum(priority[previous], priority[label])
    kept, mass, worth, backoff = _discount(
        previous,
        counts,
        row_sums(counts, previous, size),
        unigrams[label],
        importance,
        inputs.budget(MAX_BIGRAMS),
    )
    ratios = _compact(mass / unigrams[label[kept]])
    bigrams = Table.build(keys[kept], ratios=ratios, worth=worth, mass=mass)

    keys, counts = triples.keys, triples.counts
    before, previous, label = (
        keys >> n * TRIGRAM_BITS & (1 << TRIGRAM_BITS) - 1 for n in (2, 1, 0)
    )
    numbers = histories.keys.searchsorted(pair_key(before, previous))
    shorter = Table(bigrams).get(pair_key(previous, label), "ratios") + backoff[previous]
    importance = np.maximum.reduce([priority[before], priority[previous], priority[label]])
    kept, mass, worth, history_backoff = _discount(
        numbers,
        counts,
        histories.counts,
        shorter * unigrams[label],
        importance,
        inputs.budget(MAX_TRIGRAMS),
    )
    ratios = _compact(mass / unigrams[label[kept]])
    trigrams = Table.build(keys[kept], ratios=ratios, worth=worth, mass=mass)
    used = np.unique(numbers[kept])
    return {
        "backoff": _compact(backoff),
        **prefixed("bigrams", bigrams),
        **prefixed("trigrams", trigrams),
        **prefixed(
            "histories", Table.build(histories.keys[used], backoff=_compact(history_backoff[used]))
        ),
    }


def backed_off(arrays: Arrays, table: str, is_kept: Mask) -> Arrays:
    """A model's back-off weights, once they have the mass of the n-grams that `table` loses."""
    keys, mass = arrays[f"{table}.keys"], arrays[f"{table}.{MASS}"] * ~is_kept
    if table == "hmm.bigrams":
        backoff = arrays["hmm.backoff"]
        return {"hmm.backoff": _compact(backoff + row_sums(mass, keys >> 32, len(backoff)))}
    histories = Table(section(arrays, "hmm.histories"))
    previous = keys >> TRIGRAM_BITS & (1 << TRIGRAM_BITS) - 1
    _, rows = histories.find(pair_key(keys >> 2 * TRIGRAM_BITS, previous))
    backoff = _compact(histories["backoff"] + row_sums(mass, rows, len(histories.keys)))
    used = np.unique(rows[is_kept])
    return prefixed("hmm.histories", Table.build(histories.keys[used], backoff=backoff[used]))


def _discount(
    histories: Array, counts: Array, totals: Array, shorter: Array, importance: Array, limit: int
) -> tuple[Array, Array, Array, Array]:
    """The n-grams to keep, their own mass and their worth, and each history's back-off weight."""
    mass = (counts - DISCOUNT) / (totals[histories] + SMOOTHING)
    # Those that change the model most are kept, after Stolcke's entropy pruning.
    gain = importance * (counts - DISCOUNT) * np.log1p(mass / shorter)
    kept = largest(gain, limit)
    return kept, mass[kept], gain[kept], 1 - row_sums(mass[kept], histories[kept], len(totals))


def _compact(values: Array) -> Array:
    limits = np.finfo(np.float16)
    compact: Array = np.clip(values, limits.tiny, limits.max).astype(np.float16)
    return compact
