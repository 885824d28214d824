"""Finds the links that only hide a spare word.

In `unless you pay` and `si no pagas`, neither `you` nor `no` has a partner, so the aligner links
them to each other. Then nothing shows that `si` is only half of `unless`.
"""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Ids, Indices, Mask, pair_key
from lexsel_rbmt.stream.units import split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# A stray pair has under this share of either word's links.
MAX_SHARE = 0.25


class Strays(NamedTuple):
    """For each token of either side: whether it is a content word with such a link."""

    source: Mask
    target: Mask


class NumberedWords(NamedTuple):
    """One side's words as `Reading.word` names them, and the number of each token's."""

    names: list[str]
    of_tokens: Ids


def find_strays(
    source: NumberedWords, target: NumberedWords, positions: Indices, places: Indices
) -> Strays:
    """A link is stray if it joins a content word to a function word that seldom translates it.

    The links lead from these positions of the source to these places of the target.
    """
    keys = pair_key(source.of_tokens[positions], target.of_tokens[places])
    keys, pairs, counts = np.unique(keys, return_inverse=True, return_counts=True)
    sides = keys >> 32, keys & 0xFFFFFFFF
    is_rare = counts < MAX_SHARE * np.minimum(*(np.bincount(own, counts)[own] for own in sides))
    our_content, their_content = (
        np.array([class_of(split_word(name).tags) != CLOSED for name in names], bool)[own]
        for names, own in zip((source.names, target.names), sides, strict=True)
    )
    found = Strays(np.zeros(len(source.of_tokens), bool), np.zeros(len(target.of_tokens), bool))
    found.source[positions[(is_rare & our_content & ~their_content)[pairs]]] = True
    found.target[places[(is_rare & their_content & ~our_content)[pairs]]] = True
    return found
