"""Finds the linked pairs of words that are only a part of a translation.

An aligner links `invalid` to the `válido` of `no es válido`, and the `toll` of `death toll` to
`muerto`. As entries, these would change what a sentence means. The signs are spare words near the
pair (companions.py), and an affix that the other word does not translate (affixes.py).

Each test is made in both directions: `able` is no more `incapaz` than `unable` is `capaz`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask
from lexsel_rbmt.edits.meaning.affixes import find_affixes
from lexsel_rbmt.edits.meaning.companions import MIN_SHARE, SpareWords, stands_out
from lexsel_rbmt.edits.meaning.linked_pairs import LinkedPairs, PairSide, linked_pairs
from lexsel_rbmt.examples.linking import LinkedBitext

# To set one of the dictionary's own candidates aside, spare words must be near this share of its
# links.
MIN_SHARE_IN_DICTIONARY = 0.5
# It must also have so many links.
MIN_LINKS_IN_DICTIONARY = 3
# So many links, with few markers near them, show that an affix says nothing.
AFFIX_PROOF = 8
# So many show that it says nothing in one word, as in `return`, though it does in others.
PAIR_PROOF = 20
# Markers are few if they are near under this share of the links.
FEW_MARKERS = 0.2
# A suffix of up to so many letters is taken for an inflection, and needs no proof.
MAX_INFLECTION = 3

WordPair = tuple[str, str]


class Fragments(NamedTuple):
    """Source words with target words, as `Reading.word` names them."""

    # Those that must not become entries, each with the target lemmas that may complete it.
    doubtful: dict[WordPair, list[str]]
    # The dictionary's own that the bitext gives no reason to choose.
    offered: set[WordPair]
    # Those of either kind that no phrase makes whole: all but where the rest is a source word.
    partial: set[WordPair]


class _Signs(NamedTuple):
    """For each pair, the signs that its word on one side says less than its word on the other."""

    # The share of its links that one companion is near, or else that any marker is.
    share: Array
    # Whether it leaves an affix over that may mean something.
    has_affix: Mask
    spare: SpareWords

    @property
    def is_doubtful(self) -> Mask:
        return (self.share >= MIN_SHARE) | self.has_affix


def find_fragments(bitext: LinkedBitext) -> Fragments:
    pairs = linked_pairs(bitext)
    if not len(pairs.links):
        return Fragments({}, set(), set())
    entries = {
        (word.word, each.word) for word, *offered in bitext.source.readings for each in offered
    }
    swapped = [(translation, word) for word, translation in entries]
    forward = _signs(pairs, pairs.source, pairs.target, entries)
    backward = _signs(pairs, pairs.target, pairs.source, swapped)

    # Spare words on both sides mostly translate each other, and the aligner has missed the link.
    is_sure = (forward.share >= MIN_SHARE_IN_DICTIONARY) & (backward.share < MIN_SHARE)
    # Spare source words mostly tell the sense, as in `police station`, unless they undo an affix.
    is_sure |= (backward.share >= MIN_SHARE_IN_DICTIONARY) & backward.has_affix
    is_sure &= pairs.links >= MIN_LINKS_IN_DICTIONARY
    offered = entries.intersection(map(pairs.names, np.flatnonzero(is_sure).tolist()))

    completions = forward.spare.completions((forward.share > 0) & ~backward.is_doubtful)
    doubtful = np.flatnonzero(forward.is_doubtful | backward.is_doubtful).tolist()
    found = {pairs.names(pair): completions.get(pair, []) for pair in doubtful}
    found = {names: own for names, own in found.items() if names not in entries}
    is_partial = np.flatnonzero(forward.is_doubtful | backward.has_affix).tolist()
    return Fragments(found, offered, {*map(pairs.names, is_partial)} - entries | offered)


def _signs(
    pairs: LinkedPairs, whole: PairSide, part: PairSide, entries: Iterable[WordPair]
) -> _Signs:
    """Find the signs that a word of `part` says less than its word of `whole`.

    Each of the dictionary's `entries` has the word of `whole` first.
    """
    spare = SpareWords(pairs, part, whole)
    affixes = find_affixes(whole, part, pairs.links, entries)
    marked, usual = spare.marked(affixes.values())
    has_affix, has_prefix = np.zeros((2, len(marked)), bool)
    for affix, own in affixes.items():
        has_prefix[own] |= affix.is_prefix
        if affix.replaces_one:
            # No word is spare when a translator mistakes `immigrate` for `emigrate`.
            has_affix[own] = True
        elif pairs.links[own].sum() >= AFFIX_PROOF:
            has_affix[own] |= marked[own].mean() >= FEW_MARKERS + usual
        else:
            has_affix[own] |= affix.is_prefix or len(affix.letters) > MAX_INFLECTION
    has_affix &= (pairs.links < PAIR_PROOF) | (marked >= FEW_MARKERS)
    shares = np.maximum(spare.companions(has_prefix), marked * stands_out(marked, usual))
    return _Signs(shares, has_affix, spare)
