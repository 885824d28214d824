"""Tells which tokens have no partner on the other side. Every check of meaning asks this file.

In `is invalid` and `no es válido`, `no` is unaligned. A token also counts as unaligned if its link
is spurious: in `unless you pay` and `si no pagas`, neither `you` nor `no` has a partner, so the
aligner links them to each other. That would hide that `si` is only half of `unless`.
"""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Ids, Indices, Mask, pair_key
from lexsel_rbmt.stream.units import split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# A link between a content word and a function word is spurious if that pair has under this share of
# either word's links. See `spurious-links` in docs/gates.md.
MAX_SPURIOUS_SHARE = 0.25


class TokenFlags(NamedTuple):
    """A yes or no for each token of the source, and for each token of the target."""

    source: Mask
    target: Mask


class NumberedWords(NamedTuple):
    """One side's words as `Reading.word` names them, and the number of each token's word."""

    names: list[str]
    of_tokens: Ids


def unaligned_tokens(places: Indices, spurious: TokenFlags) -> TokenFlags:
    """`places` has the target token that each source token is linked to, or ABSENT."""
    is_linked = np.zeros(len(spurious.target), bool)
    is_linked[places[places != ABSENT]] = True
    return TokenFlags((places == ABSENT) | spurious.source, ~is_linked | spurious.target)


def spuriously_linked(
    source: NumberedWords, target: NumberedWords, positions: Indices, places: Indices
) -> TokenFlags:
    """Flag the content words that are linked to a function word which seldom translates them.

    The links lead from these positions of the source to these places of the target.
    """
    keys = pair_key(source.of_tokens[positions], target.of_tokens[places])
    keys, pairs, counts = np.unique(keys, return_inverse=True, return_counts=True)
    sides = keys >> 32, keys & 0xFFFFFFFF
    links_of_rarer_word = np.minimum(*(np.bincount(words, counts)[words] for words in sides))
    is_rare = counts < MAX_SPURIOUS_SHARE * links_of_rarer_word
    source_is_content, target_is_content = (
        np.array([class_of(split_word(name).tags) != CLOSED for name in names], bool)[words]
        for names, words in zip((source.names, target.names), sides, strict=True)
    )
    found = TokenFlags(np.zeros(len(source.of_tokens), bool), np.zeros(len(target.of_tokens), bool))
    found.source[positions[(is_rare & source_is_content & ~target_is_content)[pairs]]] = True
    found.target[places[(is_rare & target_is_content & ~source_is_content)[pairs]]] = True
    return found
