"""A bitext's linked pairs of words, each with the unaligned words near it on either side.

A word is unaligned if no word of the other side is surely linked to it. In `is invalid` and
`no es válido`, the pair is `invalid` and `válido`, and `no` is unaligned.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import (
    ABSENT,
    Array,
    Ids,
    Indices,
    Mask,
    Offsets,
    joined,
    pair_key,
)
from lexsel_rbmt.examples.analysis.lines import line_shards
from lexsel_rbmt.examples.linking import LinkedBitext

# An unaligned word counts within this many places of the linked one.
NEARBY_PLACES = 4
# About this many of a pair's links are looked at, spread over the text.
MAX_LINKS = 200
# Makes a position look random, and the same in every run.
_SCRAMBLE = 2654435761


class PairSide(NamedTuple):
    """One language's half of the linked pairs."""

    # Each word, as `Reading.word` names it, with its counts of linked and unaligned tokens.
    words: list[str]
    linked: Array
    unaligned: Array
    # Per pair: its word on this side.
    of_pairs: Ids
    # By sampled link and word: 1 where the word is unaligned near the link.
    near: csr_array


class LinkedPairs(NamedTuple):
    """The distinct pairs of words that are surely linked."""

    source: PairSide
    target: PairSide
    # Per pair: all its links, and those that were sampled.
    links: Array
    sampled: Array
    # Per sampled link: its pair.
    owners: Indices

    def total(self, by_link: csr_array) -> csr_array:
        """The sum of each pair's rows."""
        ones, rows = np.ones(len(self.owners), np.float32), np.arange(len(self.owners))
        return csr_array((ones, (self.owners, rows)), (len(self.links), len(rows))) @ by_link

    def names(self, pair: int) -> tuple[str, str]:
        source, target = self.source, self.target
        return source.words[source.of_pairs[pair]], target.words[target.of_pairs[pair]]


class _Text(NamedTuple):
    """One side of the bitext. Each mask has an item for each token."""

    words: list[str]
    tokens: Ids
    lines: Offsets
    is_unaligned: Mask
    is_translated: Mask


def linked_pairs(bitext: LinkedBitext) -> LinkedPairs:
    source = bitext.source
    (ours, our_tokens), (theirs, their_tokens) = bitext.words()

    def shards() -> Iterator[tuple[Indices, Array]]:
        """The linked source positions with the key of each pair, a range of lines at a time."""
        for first, last in line_shards(source.lines):
            start, end = source.lines[[first, last]]
            at = start + np.flatnonzero(bitext.places[start:end] != ABSENT)
            yield at, pair_key(our_tokens[at], their_tokens[bitext.places[at]])

    counted = [np.unique(own, return_counts=True) for _, own in shards()]
    keys, rows = np.unique(joined((own for own, _ in counted), np.int64), return_inverse=True)
    links = np.bincount(rows, joined((counts for _, counts in counted), np.int64)).astype(np.int64)
    sample = []
    for at, own in shards():
        found = keys.searchsorted(own)
        is_kept = (at * _SCRAMBLE >> 16) % links[found] < MAX_LINKS
        sample.append((at[is_kept], found[is_kept]))
    positions, owners = (joined((shard[n] for shard in sample), np.int64) for n in (0, 1))
    places = bitext.places[positions]
    unaligned, translated = bitext.unaligned(counts_weak_links=False), bitext.are_translated()
    our_text = _Text(ours, our_tokens, source.lines, unaligned.source, translated.source)
    their_text = _Text(
        theirs, their_tokens, bitext.target.lines, unaligned.target, translated.target
    )
    return LinkedPairs(
        _side(our_text, positions, keys >> 32),
        _side(their_text, places, keys & 0xFFFFFFFF),
        links,
        np.maximum(np.bincount(owners, minlength=len(keys)), 1),
        owners,
    )


def _side(text: _Text, at: Indices, of_pairs: Ids) -> PairSide:
    words, tokens, lines, is_unaligned, is_translated = text
    line = lines.searchsorted(at, "right")
    first, end = lines[line - 1], lines[line]
    rows, columns = [], []
    for distance in (*range(-NEARBY_PLACES, 0), *range(1, NEARBY_PLACES + 1)):
        others = at + distance
        counts = (others >= first) & (others < end) & is_unaligned.take(others, mode="clip")
        rows.append(np.flatnonzero(counts).astype(np.int32))
        columns.append(tokens[others[counts]])
    cells = np.concatenate(rows), np.concatenate(columns)
    near = csr_array((np.ones(len(cells[0]), np.float32), cells), (len(at), len(words)))
    near.data[:] = 1
    linked, unaligned = (
        np.bincount(tokens[own & is_translated], minlength=len(words))
        for own in (~is_unaligned, is_unaligned)
    )
    return PairSide(words, linked, unaligned, of_pairs, near)
