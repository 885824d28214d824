"""Word alignment by agreement (Liang, Taskar and Klein 2006): an HMM each way, trained as one.

The libraries' aligners hold the whole bitext, go one way, and cannot start from a dictionary.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from lexsel_rbmt.arrays import ABSENT, Array, Ids, Indices, Offsets, joined, pair_key, row_sums
from lexsel_rbmt.examples.alignment.hmm import link_probabilities
from lexsel_rbmt.examples.analysis.lines import line_shards
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.table import Table

# For each round of expectation-maximisation, how much word order counts. At full weight from the
# start, words that swap places, as in `white paper` and `libro blanco`, would be linked crosswise.
ORDER_WEIGHTS = (0.3, 0.3, 1, 1)
# With fewer source words, shared lines say too little, so word order counts in full throughout.
TINY_CORPUS = 4000
# A longer line gets no links.
MAX_WORDS = 250
# The table starts with the pairs that share this much of the rarer word's lines.
MIN_SHARED = 0.03
# Links added in each pass to a pair that is in the dictionary, or that is spelt alike.
PRIOR_COUNT = 1.0
# Links added to such a pair in the first pass, divided by the cube of its commoner word's count.
# For words that occur once this must outweigh word order, or they would be linked by position.
RARE_PRIOR_COUNT = 1000.0
# Added to a word's count, so that a rare word does not explain whatever stands beside it.
SMOOTHING = 1.0
# A pair with fewer expected links is dropped from the table.
MIN_COUNT = 0.003
# Any word may be translated as any other, with this share of that one's probability given no link.
# So a common word's rare translations are found by their place between other links.
BACK_OFF = 0.2
# The most that comes of it, or words that often go unlinked would be linked by place alone.
MAX_BACK_OFF = 2e-4
# A pair that is outside the table enters it with a link of this probability.
MIN_NEW_LINK = 0.01
# The least probability of any link, so that a pair outside the table is not impossible.
FLOOR = 1e-7
# How many pairs of words are worked on at once. This many fit in the processor's cache.
BATCH_CELLS = 150_000


class NumberedText(NamedTuple):
    """One side of a bitext: the number of each token's word, and where each line begins."""

    ids: Ids
    lines: Offsets

    def shard(self, first: int, last: int) -> "NumberedText":
        lines = self.lines[first : last + 1]
        return NumberedText(self.ids[lines[0] : lines[-1]], lines - lines[0])


class TokenLinks(NamedTuple):
    """The best link of each target token: a source token or ABSENT, and the link's strength.

    The strength is the mean of both directions' probabilities. So about a half means that just one
    direction has the link.
    """

    sources: Indices
    strengths: Array

    def at_least(self, strength: float) -> Indices:
        """Each target token's source token, or ABSENT if its link is weaker than this."""
        return np.where(self.strengths >= strength, self.sources, ABSENT)


class PairCounts(NamedTuple):
    """The keys of some pairs of words, and how many links each is expected to have."""

    keys: Array
    counts: Array


class LinkCounts:
    """What the aligner learns: how often each pair is linked, and how often each word is not."""

    def __init__(self, keys: Array, counts: Array, frequencies: Sequence[Array]) -> None:
        keys, counts = keys[counts >= MIN_COUNT], counts[counts >= MIN_COUNT]
        self.table = Table(Table.build(keys, counts=counts.astype(np.float32)))
        self.keys, self.counts = self.table.keys, self.table["counts"]
        # For each side, by word: its frequency, its links in all, its probability given no link.
        self.frequencies, self.totals, self.nulls = frequencies, [], []
        for words, frequency in zip((keys >> 32, keys & 0xFFFFFFFF), frequencies, strict=True):
            total = np.bincount(words, counts, len(frequency))
            unlinked = np.maximum(frequency - total, 0.05 * frequency) + 0.1
            self.totals.append((total + SMOOTHING).astype(np.float32))
            self.nulls.append((unlinked / unlinked.sum()).astype(np.float32))


def align(
    source: NumberedText,
    target: NumberedText,
    known: Array,
    sizes: tuple[int, int],
    workers: Workers,
) -> tuple[TokenLinks, LinkCounts]:
    """Trains an aligner on the bitext, and returns the links and what it has learned.

    `known` holds the keys of word pairs that translate each other. `sizes` are those of the two
    vocabularies.
    """
    ranges = line_shards(source.lines, target.lines)
    workers = workers if len(ranges) > 1 else Workers(1)
    frequencies = [np.bincount(s.ids, minlength=sizes[n]) for n, s in enumerate((source, target))]
    shards = [(source.shard(*lines), target.shard(*lines)) for lines in ranges]
    keys, counts = _first_counts(shards, known, sizes)
    found: list[TokenLinks] = []
    counts = counts.astype(float)
    commoner = np.maximum(frequencies[0][keys >> 32], frequencies[1][keys & 0xFFFFFFFF])
    is_joined = np.isin(keys, known) & (counts > 0)
    counts[is_joined] += RARE_PRIOR_COUNT / commoner[is_joined].astype(float) ** 3
    weights = ORDER_WEIGHTS if len(source.ids) >= TINY_CORPUS else [1] * len(ORDER_WEIGHTS)
    for weight in workers.progress.track(weights, len(weights), "pass"):
        table = LinkCounts(keys, counts + PRIOR_COUNT * np.isin(keys, known), frequencies)
        counts, found, new = np.zeros(len(table.keys)), [], []
        tasks = ((*shard, table, weight) for shard in shards)
        for links, expected, own in workers.map(link_shard, tasks):
            counts += expected
            found.append(links)
            new.append(own)
        more = _summed(new)
        keys, counts = np.append(table.keys, more.keys), np.append(counts, more.counts)
    shifted = (
        np.where(links.sources == ABSENT, ABSENT, links.sources + source.lines[first])
        for links, (first, _) in zip(found, ranges, strict=True)
    )
    strengths = joined([links.strengths for links in found], np.float16)
    return TokenLinks(joined(shifted, np.int32), strengths), table


def link_shard(
    source: NumberedText, target: NumberedText, counts: LinkCounts, order_weight: float = 1
) -> tuple[TokenLinks, Array, PairCounts]:
    """Links some lines. Also returns the expected links of each pair in `counts`, and of others."""
    links = TokenLinks(
        np.full(len(target.ids), ABSENT, np.int32), np.zeros(len(target.ids), np.float16)
    )
    expected, new = np.zeros(len(counts.keys), np.float32), []
    # Threaded BLAS adds in another order, and the links would follow the core count.
    with threadpool_limits(1):
        for lines in _batches(source.lines, target.lines):
            (_, ours, in_source), (places, theirs, in_target) = (
                _padded(side, lines) for side in (source, target)
            )
            # The axes are the target token, the line and the source token.
            real = in_target.T[:, :, None] & in_source
            keys = np.where(real, pair_key(ours[None], theirs.T[:, :, None]), ABSENT)
            cells, rows = counts.table.find(keys.ravel())
            together = np.zeros(keys.shape, np.float32)
            together.ravel()[cells] = counts.counts.take(rows)
            our_nulls = np.where(in_source, counts.nulls[0][ours], 1)
            their_nulls = np.where(in_target, counts.nulls[1][theirs], 1).T
            emissions = together / counts.totals[0][ours]
            emissions += _backed_off(their_nulls)[:, :, None]
            forward = link_probabilities(emissions * real, their_nulls, order_weight)
            emissions = together / counts.totals[1][theirs].T[:, :, None]
            emissions += _backed_off(our_nulls)
            emissions = np.ascontiguousarray((emissions * real).T)
            backward = link_probabilities(emissions, our_nulls.T, order_weight).T
            agreed = (forward * backward).ravel()
            np.add.at(expected, rows, agreed[cells])
            agreed[cells] = 0
            others = np.flatnonzero(agreed > MIN_NEW_LINK)
            new.append(PairCounts(keys.take(others), agreed[others]))
            forward += backward
            best = source.lines[lines] + forward.argmax(axis=2)
            links.sources[places[in_target]] = best.T[in_target]
            links.strengths[places[in_target]] = forward.max(axis=2).T[in_target] / 2
    return links, expected, _summed(new)


def _backed_off(nulls: Array) -> Array:
    return np.minimum(BACK_OFF * nulls, MAX_BACK_OFF) + FLOOR


def _summed(parts: Sequence[PairCounts]) -> PairCounts:
    keys, rows = np.unique(joined((each.keys for each in parts), np.int64), return_inverse=True)
    return PairCounts(keys, row_sums(joined((each.counts for each in parts), np.float64), rows))


def _first_counts(
    shards: list[tuple[NumberedText, NumberedText]], known: Array, sizes: tuple[int, int]
) -> tuple[Array, Array]:
    """The pairs that may be linked, each with its shared lines times its Dice coefficient."""
    together = csr_array(sizes, dtype=np.float32)
    lines = [np.zeros(size, np.float32) for size in sizes]
    for shard in shards:
        short = np.maximum(*(np.diff(side.lines) for side in shard)) <= MAX_WORDS
        ours, theirs = (_incidence(s, n)[short] for s, n in zip(shard, sizes, strict=True))
        own = [ours.sum(axis=0), theirs.sum(axis=0)]
        together += _common(ours.T.tocsr() @ theirs, own)
        lines = [total + more for total, more in zip(lines, own, strict=True)]
    cells = _common(together, lines).tocoo()
    dice = 2 * cells.data / (lines[0][cells.row] + lines[1][cells.col])
    keys, numbers = np.unique(np.append(pair_key(cells.row, cells.col), known), return_inverse=True)
    return keys, np.bincount(numbers[: len(dice)], cells.data * dice / 2, len(keys))


def _incidence(side: NumberedText, size: int) -> csr_array:
    """A matrix of lines by words, with 1 where the line has the word."""
    ones = np.ones(len(side.ids), np.float32)
    matrix = csr_array((ones, side.ids.copy(), side.lines.copy()), (len(side.lines) - 1, size))
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return matrix


def _common(together: csr_array, lines: list[Array]) -> csr_array:
    """Drops the pairs that share too few lines. `lines` has each side's lines per word."""
    rarer = np.minimum(np.repeat(lines[0], np.diff(together.indptr)), lines[1][together.indices])
    together.data[together.data < MIN_SHARED * rarer] = 0
    together.eliminate_zeros()
    return together


def _batches(source: Offsets, target: Offsets) -> Iterator[Indices]:
    """Lines of like lengths, so that little of a batch is padding."""
    ours, theirs = np.diff(source), np.diff(target)
    lines = np.flatnonzero((np.minimum(ours, theirs) > 0) & (np.maximum(ours, theirs) <= MAX_WORDS))
    bands = np.ceil(5 * np.log(ours[lines])).astype(int)
    for band in np.unique(bands):
        own = lines[bands == band]
        own = own[np.argsort(theirs[own], kind="stable")]
        cells = np.cumsum(ours[own].max() * theirs[own]) // BATCH_CELLS
        yield from np.split(own, np.flatnonzero(np.diff(cells)) + 1)


def _padded(side: NumberedText, lines: Indices) -> tuple[Indices, Ids, Array]:
    """Matrices of lines by tokens: the position, the word, and whether the token is no padding."""
    starts, ends = side.lines[lines, None], side.lines[lines + 1, None]
    places = starts + np.arange((ends - starts).max())
    return places, side.ids.take(places, mode="clip"), places < ends
