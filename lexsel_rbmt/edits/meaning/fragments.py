"""Finds the linked pairs of words that are only a part of a translation.

An aligner links `invalid` to the `válido` of `no es válido`, and the `toll` of `death toll` to
`muerto`. As entries, these would change what a sentence means. The signs are unaligned words near
the pair (companions.py), and an affix that the other word does not translate (affixes.py).

Each test is made in both directions: `able` is no more `incapaz` than `unable` is `capaz`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask
from lexsel_rbmt.edits.meaning.affixes import find_affixes
from lexsel_rbmt.edits.meaning.companions import MIN_COMPANION_SHARE, UnalignedWords, stands_out
from lexsel_rbmt.edits.meaning.linked_pairs import LinkedPairs, PairSide, linked_pairs
from lexsel_rbmt.examples.linking import LinkedBitext

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `affixes` and `partial-candidates`.

# To set one of the dictionary's own candidates aside, unaligned words must be near this share of
# its links.
MIN_SHARE_IN_DICTIONARY = 0.5
# It must also have this many links.
MIN_LINKS_IN_DICTIONARY = 3
# This many links, with few markers near them, show that an affix says nothing.
LINKS_TO_CLEAR_AFFIX = 8
# This many show that it says nothing in one word, as in `return`, though it does in others.
LINKS_TO_CLEAR_PAIR = 20
# Markers are few if they are near under this share of a pair's links. For a whole affix, the mean
# of its pairs is compared with this plus the share of all links that they are near.
MAX_HARMLESS_MARKER_SHARE = 0.2
# A suffix of up to this many letters is taken for an inflection, and needs no proof.
MAX_INFLECTION_LETTERS = 3

WordPair = tuple[str, str]


class Fragments(NamedTuple):
    """Source words with target words, as `Reading.word` names them."""

    # These must not become new entries.
    not_as_entries: set[WordPair]
    # The dictionary has these, but a link between them must not teach a scorer to choose them.
    not_as_answers: set[WordPair]
    # Even a phrase may not use these. It may use a fragment whose missing part is a source word.
    not_in_phrases: set[WordPair]


class _Signs(NamedTuple):
    """For each pair, the signs that its word on one side says less than its word on the other."""

    # The share of its links that one companion is near, or that any marker is, whichever is more.
    share: Array
    # Whether it leaves an affix over that may mean something.
    has_affix: Mask

    @property
    def is_doubtful(self) -> Mask:
        return (self.share >= MIN_COMPANION_SHARE) | self.has_affix


def find_fragments(bitext: LinkedBitext) -> Fragments:
    pairs = linked_pairs(bitext)
    if not len(pairs.links):
        return Fragments(set(), set(), set())
    entries = {
        (word.word, each.word) for word, *offered in bitext.source.readings for each in offered
    }
    swapped = [(translation, word) for word, translation in entries]
    forward = _signs(pairs, pairs.source, pairs.target, entries)
    backward = _signs(pairs, pairs.target, pairs.source, swapped)

    # Unaligned words on both sides mostly translate each other, and have only missed their link.
    is_surely_fragment = (forward.share >= MIN_SHARE_IN_DICTIONARY) & (
        backward.share < MIN_COMPANION_SHARE
    )
    # An unaligned source word mostly just narrows the sense, as in `police station`. It counts only
    # if the target has an affix for it.
    is_surely_fragment |= (backward.share >= MIN_SHARE_IN_DICTIONARY) & backward.has_affix
    is_surely_fragment &= pairs.links >= MIN_LINKS_IN_DICTIONARY
    offered = entries.intersection(map(pairs.names, np.flatnonzero(is_surely_fragment).tolist()))

    doubtful = np.flatnonzero(forward.is_doubtful | backward.is_doubtful).tolist()
    found = {*map(pairs.names, doubtful)} - entries
    is_partial = np.flatnonzero(forward.is_doubtful | backward.has_affix).tolist()
    return Fragments(found, offered, ({*map(pairs.names, is_partial)} - entries) | offered)


def _signs(
    pairs: LinkedPairs, whole: PairSide, part: PairSide, entries: Iterable[WordPair]
) -> _Signs:
    """Find the signs that a word of `part` says less than its word of `whole`.

    Each of the dictionary's `entries` has the word of `whole` first.
    """
    unaligned = UnalignedWords(pairs, part, whole)
    affixes = find_affixes(whole, part, pairs.links, entries)
    marked, usual = unaligned.marker_shares(affixes.values())
    has_affix, has_prefix = np.zeros((2, len(marked)), bool)
    for affix, own in affixes.items():
        has_prefix[own] |= affix.is_prefix
        if affix.replaces_one:
            # No word is unaligned when a translator mistakes `immigrate` for `emigrate`.
            has_affix[own] = True
        elif pairs.links[own].sum() >= LINKS_TO_CLEAR_AFFIX:
            has_affix[own] |= marked[own].mean() >= MAX_HARMLESS_MARKER_SHARE + usual
        else:
            has_affix[own] |= affix.is_prefix or len(affix.letters) > MAX_INFLECTION_LETTERS
    has_affix &= (pairs.links < LINKS_TO_CLEAR_PAIR) | (marked >= MAX_HARMLESS_MARKER_SHARE)
    shares = np.maximum(unaligned.companion_shares(has_prefix), marked * stands_out(marked, usual))
    return _Signs(shares, has_affix)
