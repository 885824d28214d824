"""Finds the linked pairs in which one word translates only a part of the other.

`válido` is linked to `invalid`, but it is the translation of `valid`. What is left over, `in`, is
called an affix here, though it may be half of a compound.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.edits.meaning.linked_pairs import PairSide
from lexsel_rbmt.stream.units import bare_lemma, split_word

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `affixes`.

# A word's translations, besides the dictionary's, are those with this share of its links.
MIN_SHARE_OF_TRANSLATION = 0.1
# A pair with less than this share of its word's links is left out.
MIN_SHARE_TO_COUNT = 0.02
# A stem has at least this many letters.
MIN_STEM_LETTERS = 3
# A stem that is no word itself has at least this many.
MIN_BOUND_STEM_LETTERS = 5
# It is also at least this share of the shorter of the two words.
MIN_STEM_SHARE = 0.6


class Affix(NamedTuple):
    """What a word has beside the stem that it shares with another."""

    letters: str
    is_prefix: bool
    # Whether the other word has a prefix of its own there, as with `import` and `export`.
    replaces_one: bool = False


def find_affixes(
    whole: PairSide, other: PairSide, links: Array, entries: Iterable[tuple[str, str]]
) -> dict[Affix, list[int]]:
    """The pairs whose word in `whole` has each affix, and whose other word translates the rest.

    `entries` are the dictionary's pairs of words, in the order of these two sides.
    """
    ours, theirs = ([bare_lemma(split_word(word)) for word in s.words] for s in (whole, other))
    translated: dict[str, set[str]] = defaultdict(set)
    for word, translation in entries:
        translated[bare_lemma(split_word(translation))].add(bare_lemma(split_word(word)))
    pairs = list(zip(whole.of_pairs.tolist(), other.of_pairs.tolist(), strict=True))
    for pair in np.flatnonzero(
        links >= MIN_SHARE_OF_TRANSLATION * whole.linked[whole.of_pairs]
    ).tolist():
        translated[theirs[pairs[pair][1]]].add(ours[pairs[pair][0]])
    lemmas = {lemma for word, lemma in zip(whole.words, ours, strict=True) if word[:1] != "*"}
    pieces = cache(_pieces)
    found = defaultdict(list)
    # The aligner's mistaken links would drown an affix's evidence.
    for pair in np.flatnonzero(links >= MIN_SHARE_TO_COUNT * whole.linked[whole.of_pairs]).tolist():
        word, translation = pairs[pair]
        lemma = ours[word]
        parts = (
            part
            for part in translated.get(theirs[translation], ())
            if lemma not in part and not pieces(lemma).isdisjoint(pieces(part))
        )
        for affix in sorted({_affix(lemma, part, lemmas) for part in parts} - {_NO_AFFIX}):
            found[affix].append(pair)
    return found


_NO_AFFIX = Affix("", False)


def _pieces(lemma: str) -> frozenset[str]:
    """Words with a stem in common have one of these in common, which is far quicker to test."""
    return frozenset(
        lemma[n : n + MIN_STEM_LETTERS] for n in range(len(lemma) - MIN_STEM_LETTERS + 1)
    )


def _affix(lemma: str, part: str, lemmas: Collection[str]) -> Affix:
    """What `lemma` has before the stem that it shares with `part`, or else after it."""
    start, other_start, size = SequenceMatcher(
        None, lemma, part, autojunk=False
    ).find_longest_match()
    is_long = size >= max(MIN_BOUND_STEM_LETTERS, MIN_STEM_SHARE * min(len(lemma), len(part)))
    stem = lemma[start : start + size]
    is_at_edge = start == 0 or start + size == len(lemma)
    if not (is_long or (is_at_edge and (stem == part or (start == 0 and stem in lemmas)))):
        return _NO_AFFIX
    return Affix(lemma[:start], True, other_start > 0) if start else Affix(lemma[size:], False)
