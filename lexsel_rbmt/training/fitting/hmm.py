"""The HMM's transitions: label n-grams in source order, with interpolated absolute discounting."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Mask, largest, pair_key, row_sums
from lexsel_rbmt.model.file import Arrays, prefixed, section
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import BOUNDARY, UNKNOWN
from lexsel_rbmt.stage.scorers.hmm import TRIGRAM_BITS
from lexsel_rbmt.training.fitting.counting import Tally
from lexsel_rbmt.training.fitting.inputs import PartInputs

# Taken off the count of every n-gram, and given to the next lower order.
DISCOUNT = 0.9
# Pseudo-counts that each history gives to the shorter one.
SMOOTHING = 20.0
# The most n-grams of each order that are stored.
MAX_BIGRAMS = 90_000
MAX_TRIGRAMS = 30_000
# The most trigrams that are counted. Those that fall out are far too rare to be stored anyway.
COUNTED_TRIGRAMS = 4_000_000
# An n-gram with a rival label is this many times as important. Others matter only once the
# dictionary changes.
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

    def discounted(
        seen: Tally,
        columns: Sequence[Array],
        rows: Array,
        totals: Array,
        shorter: Array,
        limit: int,
    ) -> tuple[Arrays, Array, Array]:
        """The table of the n-grams that stay, their histories, and each history's back-off weight.

        Each n-gram has its labels in `columns`, its history's number in `rows`, and its probability
        under the next lower order in `shorter`. `totals` are the histories' counts.
        """
        mass = (seen.counts - DISCOUNT) / (totals[rows] + SMOOTHING)
        importance = np.maximum.reduce([priority[column] for column in columns])
        # Those that change the model most are kept, after Stolcke's entropy pruning.
        gain = importance * (seen.counts - DISCOUNT) * np.log1p(mass / shorter)
        kept = largest(gain, inputs.budget(limit))
        ratios = _compact(mass[kept] / unigrams[columns[-1][kept]])
        table = Table.build(seen.keys[kept], ratios=ratios, worth=gain[kept], mass=mass[kept])
        return table, rows[kept], 1 - row_sums(mass[kept], rows[kept], len(totals))

    previous, label = two = [pairs.keys >> 32, pairs.keys & 0xFFFFFFFF]
    totals = row_sums(pairs.counts, previous, size)
    bigrams, _, backoff = discounted(pairs, two, previous, totals, unigrams[label], MAX_BIGRAMS)

    before, previous, label = three = _trigram_labels(triples.keys)
    rows = histories.keys.searchsorted(pair_key(before, previous))
    shorter = Table(bigrams).get(pair_key(previous, label), "ratios") + backoff[previous]
    trigrams, used, weights = discounted(
        triples, three, rows, histories.counts, shorter * unigrams[label], MAX_TRIGRAMS
    )
    return {
        "backoff": _compact(backoff),
        **prefixed("bigrams", bigrams),
        **prefixed("trigrams", trigrams),
        **prefixed("histories", _history_table(histories.keys, weights, used)),
    }


def backed_off(arrays: Arrays, table: str, is_kept: Mask) -> Arrays:
    """The back-off weights after pruning: each history gains the mass of the n-grams it loses."""
    keys, mass = arrays[f"{table}.keys"], arrays[f"{table}.{MASS}"] * ~is_kept
    if table == "hmm.bigrams":
        backoff = arrays["hmm.backoff"]
        return {"hmm.backoff": _compact(backoff + row_sums(mass, keys >> 32, len(backoff)))}
    histories = Table(section(arrays, "hmm.histories"))
    _, rows = histories.find(pair_key(*_trigram_labels(keys)[:2]))
    backoff = histories["backoff"] + row_sums(mass, rows, len(histories.keys))
    return prefixed("hmm.histories", _history_table(histories.keys, backoff, rows[is_kept]))


def trigram_key(first: Array, second: Array, third: Array) -> Array:
    key = (first.astype(np.int64) << TRIGRAM_BITS | second) << TRIGRAM_BITS | third
    return np.where((first | second | third) >> TRIGRAM_BITS, ABSENT, key)


def _trigram_labels(keys: Array) -> list[Array]:
    return [keys >> n * TRIGRAM_BITS & (1 << TRIGRAM_BITS) - 1 for n in (2, 1, 0)]


def _history_table(keys: Array, backoff: Array, used: Array) -> Arrays:
    """The back-off weights of just those histories that some stored trigram has."""
    used = np.unique(used)
    return Table.build(keys[used], backoff=_compact(backoff[used]))


def _compact(values: Array) -> Array:
    """The values in half precision, none of them rounded to 0 or to infinity."""
    limits = np.finfo(np.float16)
    compact: Array = np.clip(values, limits.tiny, limits.max).astype(np.float16)
    return compact
