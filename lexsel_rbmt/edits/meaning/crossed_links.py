"""Finds the links that have missed their word by a place or two.

If `working tree` is always `árbol de trabajo`, an aligner has little reason to prefer the right
links to those in order. As an entry, `trabajo` for `tree` would then even gain chrF.
"""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Mask, pair_key
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# A word's own candidate counts within so many places of the word that it is linked to.
REACH = 2


def crossed_links(bitext: LinkedBitext) -> Mask:
    """For each source token: whether it is a content word linked just beside its own candidate."""
    (ours, our_words), (theirs, their_words) = bitext.words()
    sources, targets = ({name: n for n, name in enumerate(own)} for own in (ours, theirs))
    entries = {
        sources[word.word] << 32 | targets[each.word]
        for word, *offered in bitext.source.readings
        for each in offered
        if each.word in targets and CLOSED not in (class_of(word.tags), class_of(each.tags))
    }
    keys = np.array(sorted(entries), np.int64)
    positions = np.flatnonzero((bitext.places != ABSENT) & np.isin(our_words, keys >> 32))
    is_other = ~np.isin(pair_key(our_words[positions], their_words[bitext.places[positions]]), keys)
    positions = positions[is_other]
    places, lines = bitext.places[positions], bitext.source.lines.searchsorted(positions, "right")
    first, last = bitext.target.lines[lines - 1], bitext.target.lines[lines] - 1
    is_crossed = np.zeros(len(our_words), bool)
    for distance in range(-REACH, REACH + 1):
        near = their_words[np.clip(places + distance, first, last)]
        is_crossed[positions] |= np.isin(pair_key(our_words[positions], near), keys)
    return is_crossed
