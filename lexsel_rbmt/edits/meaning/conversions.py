"""Finds links that are conversions and not translations, as `miles` to `kilómetros` is.

A translator changes the number too. The pair would not, and so would state a wrong amount.
"""

from collections import defaultdict

import numpy as np

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.units import Reading, bare_lemma, split_word

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `conversions`.

# How many places from the word's translation its number may stand.
NUMBER_REACH = 4
# What a number in words counts for. It may be an article, which a translator is free to drop.
WEIGHT_IN_WORDS = 0.4
# A pair is a conversion if this share of its links, on balance, changes a number. Most uses of a
# unit have no number just before them, so the share is low.
MIN_CONVERTED_SHARE = 0.1


def converted_pairs(bitext: LinkedBitext) -> set[tuple[str, str]]:
    """The source words and target words that are linked only because a number is converted."""
    return {
        (word, other)
        for (word, other), balance in _changed_numbers(bitext).items()
        if balance >= max(MIN_CONVERTED_SHARE * len(bitext.places_of(word, other)), 1)
        if split_word(other) not in bitext.candidates[word]
    }


def _changed_numbers(bitext: LinkedBitext) -> defaultdict[tuple[str, str], float]:
    """By source word and target word: the links that change its number, less those that keep it."""
    source, readings = bitext.source, bitext.source.readings
    is_number = np.array([unit[0].tags[:1] == ("num",) for unit in readings], bool)
    counted = np.flatnonzero(is_number[source.tokens[:-1]] & (bitext.places[1:] != ABSENT)) + 1
    counted = counted[~np.isin(counted, source.lines)]
    text, balance = bitext.target, defaultdict[tuple[str, str], float](float)
    spelt = [_spelling(reading) for reading in text.readings]
    for position, place in zip(counted.tolist(), bitext.places[counted].tolist(), strict=True):
        number, word = (readings[token] for token in source.tokens[position - 1 : position + 1])
        near = text.tokens[max(place - NUMBER_REACH, 0) : place + NUMBER_REACH + 1].tolist()
        is_kept = not set(map(_spelling, number)).isdisjoint(spelt[token] for token in near)
        weight = 1 if _spelling(number[0]).isdigit() else WEIGHT_IN_WORDS
        balance[word[0].word, text.readings[text.tokens[place]].word] += weight * (-1) ** is_kept
    return balance


def _spelling(number: Reading) -> str:
    """Languages part thousands and decimals in different ways."""
    return "".join(filter(str.isdigit, number.lemma)) or bare_lemma(number)
