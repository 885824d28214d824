"""Gives linked target words back the rest of their multiword.

Labelling reads `look# for` as `look`, so that `creer# que` can count for the dictionary's `creer`.
A new entry must not be cut so: `buscar` is not `look`.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.word_classes import CLOSED, class_of


def with_multiwords(bitext: LinkedBitext) -> LinkedBitext:
    """The target with its multiwords whole, unless the source has a word of its own for the rest.

    That word is the next one, if it is a function word without a link: the `that` of `think that`.
    """
    source, readings = bitext.source, bitext.source.readings
    text, uncut = bitext.target, [unit[-1] for unit in bitext.analysed_target.readings]
    is_cut = np.zeros(len(text.readings), bool)
    is_cut[: len(uncut)] = [a != b for a, b in zip(uncut, text.readings, strict=False)]
    is_function_word = np.array(
        [class_of(word.tags) == CLOSED and word.lemma[:1].isalpha() for word, *_ in readings], bool
    )
    places, following = bitext.places, np.append(bitext.places[1:], [0])
    has_rest = (following == ABSENT) & np.roll(is_function_word[source.tokens], -1)
    places = places[(places != ABSENT) & ~has_rest]
    places = places[is_cut[text.tokens[places]]]
    cut, numbers = np.unique(text.tokens[places], return_inverse=True)
    tokens = text.tokens.copy()
    tokens[places] = len(text.readings) + numbers
    whole = text._replace(readings=text.readings + [uncut[n] for n in cut.tolist()], tokens=tokens)
    return replace(bitext, target=whole)


def relinked(
    bitext: LinkedBitext,
    whole: LinkedBitext,
    lemmas: Mapping[tuple[str, str], str],
) -> LinkedBitext:
    """The bitext, with the lemma of a new entry wherever `whole` links the words that it came from.

    `lemmas` has one for each such source word and target word.
    """
    source, readings = bitext.source, bitext.source.readings
    positions = np.flatnonzero(bitext.places != ABSENT)
    sources = {word for word, _ in lemmas}
    is_wanted = np.array([unit[0].word in sources for unit in readings], bool)
    positions = positions[is_wanted[source.tokens[positions]]]
    places = bitext.places[positions]
    keys = pair_key(source.tokens[positions], whole.target.tokens[places])
    keys, rows = np.unique(keys, return_inverse=True)
    more, numbers = list(bitext.target.readings), np.full(len(keys), ABSENT)
    for row, key in enumerate(keys.tolist()):
        reading = whole.target.readings[key & 0xFFFFFFFF]
        if lemma := lemmas.get((readings[key >> 32][0].word, reading.word)):
            numbers[row] = len(more)
            more.append(reading._replace(lemma=lemma))
    tokens = bitext.target.tokens.copy()
    tokens[places] = np.where(numbers[rows] == ABSENT, tokens[places], numbers[rows])
    return replace(bitext, target=bitext.target._replace(readings=more, tokens=tokens))
