"""Finds the unaligned words that say the rest of a translation.

A companion is an unaligned word that stands near one pair of linked words far more often than near
others, as `poco` does near `shallow` and `profundo`. A marker is a companion of a whole affix, as
`no` and `poco` are of `un`. Markers count together, and so reveal a pair of words that is too rare
to have a companion of its own.
"""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array
from scipy.special import bdtrc

from lexsel_rbmt.arrays import Array, Mask
from lexsel_rbmt.edits.meaning.linked_pairs import LinkedPairs, PairSide
from lexsel_rbmt.stream.units import bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, MODIFIER, VERB, class_of

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `companions`, `grammar-words` and `markers`.

# A companion must be near this share of a pair's links.
MIN_COMPANION_SHARE = 0.3
# A function word has many other reasons to be there, and must be near this share.
MIN_SHARE_OF_FUNCTION_WORD = 0.6
# The odds of finding it near the pair must be this many times the usual ones.
MIN_ODDS_RATIO = 8.0
# The greatest probability that chance alone brings it as often.
MAX_CHANCE = 0.001
# A word that was there just once is no companion and no marker, whatever its share.
MIN_TIMES_NEAR = 2

# A word is mere grammar, which transfer supplies, if under this share of its tokens is linked,
GRAMMAR_MAX_LINKED_SHARE = 0.6
# and it is unaligned near this share of all links,
GRAMMAR_MIN_NEARBY_SHARE = 0.005
# and near this many different pairs.
GRAMMAR_MIN_PAIRS = 100

# A marker is near this share of the links of the words that have an affix.
MIN_MARKER_SHARE = 0.06
# This many words must have that affix.
MIN_WORDS_WITH_AFFIX = 3
# As `MAX_CHANCE`. It is lower because every affix is tried with every word.
MAX_MARKER_CHANCE = 1e-5
# A word that is unaligned near a greater share of all links is too common to reveal anything.
MAX_MARKER_FREQUENCY = 0.025


class UnalignedWords:
    """The unaligned words of one side, and what they say of each linked pair."""

    def __init__(self, pairs: LinkedPairs, side: PairSide, other: PairSide) -> None:
        self._pairs, self._side, self._other = pairs, side, other
        # By pair and word: the links that the word is near.
        self._counts = pairs.total(side.near)
        # Per word: the share of all links that it is near.
        self._usual = self._counts.sum(axis=0) / pairs.sampled.sum()
        self._classes = _classes_in_use(side, other, pairs.links)
        # Per pair. The function words near a verb are its construction, which transfer makes.
        self._is_verb = (self._classes[side.of_pairs] == VERB) & (
            _classes(other)[other.of_pairs] == VERB
        )
        readings = list(map(split_word, side.words))
        is_grammar = side.linked < GRAMMAR_MAX_LINKED_SHARE * (side.linked + side.unaligned)
        is_grammar &= (
            np.bincount(self._counts.indices, minlength=len(readings)) >= GRAMMAR_MIN_PAIRS
        )
        is_grammar &= (self._usual >= GRAMMAR_MIN_NEARBY_SHARE) & [
            bool(each.tags) for each in readings
        ]
        self._is_word = np.array([any(map(str.isalnum, each.lemma)) for each in readings])
        self._may_matter = self._is_word & ~is_grammar

    def companion_shares(self, has_prefix: Mask) -> Array:
        """For each pair, the share of its links that its most faithful companion is near.

        If one word has a prefix that the other does not translate, as `un` in `unsafe`, then a word
        of grammar counts as a companion too.
        """
        pairs, side, cells = self._pairs, self._side, self._counts.tocoo()
        is_closed = self._classes[cells.col] == CLOSED
        least = np.where(is_closed, MIN_SHARE_OF_FUNCTION_WORD, MIN_COMPANION_SHARE)
        kept = self._may_matter[cells.col] & ~(is_closed & self._is_verb[cells.row])
        kept |= has_prefix[cells.row] & self._is_word[cells.col]
        kept &= cells.data >= np.maximum(least * pairs.sampled[cells.row], MIN_TIMES_NEAR)
        rows, words, times_near = cells.row[kept], cells.col[kept], cells.data[kept]
        links, usual = pairs.sampled[rows], self._share_elsewhere(rows, words, times_near)
        is_companion = stands_out(times_near / links, usual) & (
            _chance(times_near, links, usual) < MAX_CHANCE
        )
        # The analyser may have left the pieces of a multiword apart.
        for cell in np.flatnonzero(is_companion).tolist():
            pieces = split_word(side.words[side.of_pairs[rows[cell]]]).lemma.split()
            is_companion[cell] = bare_lemma(split_word(side.words[words[cell]])) not in pieces
        shares = np.zeros(len(pairs.links))
        np.maximum.at(shares, rows, times_near / links * is_companion)
        return shares

    def marker_shares(self, affixes: Iterable[list[int]]) -> tuple[Array, float]:
        """The share of each pair's links that any marker is near, and that share of all links.

        `affixes` has the pairs of each affix of the other side.
        """
        pairs, near, is_marker = self._pairs, self._side.near, self._markers(affixes)
        is_marked = np.where(
            self._is_verb[pairs.owners],
            near @ (is_marker & (self._classes != CLOSED)) > 0,
            near @ is_marker > 0,
        )
        shares = np.bincount(pairs.owners, is_marked, len(pairs.links)) / pairs.sampled
        return shares, float(is_marked.mean())

    def _share_elsewhere(self, rows: Array, words: Array, times_near: Array) -> Array:
        """How often each word is unaligned near the links of other pairs of the same word class."""
        classes, sampled = self._classes[self._side.of_pairs], self._pairs.sampled
        members = csr_array((np.ones(len(classes), np.float32), (classes, np.arange(len(classes)))))
        seen = (members @ self._counts).toarray()[classes[rows], words] - times_near
        links = np.bincount(classes, sampled)[classes[rows]] - sampled[rows]
        shares: Array = (seen + 0.5) / (links + 1)
        return shares

    def _markers(self, affixes: Iterable[list[int]]) -> Mask:
        """Whether each word is a marker. A word with the affix weighs 1, whatever its links."""
        is_marker = np.zeros(len(self._usual), bool)
        for affix_pairs in affixes:
            affixed, rows = np.unique(self._other.of_pairs[affix_pairs], return_inverse=True)
            if len(affixed) < MIN_WORDS_WITH_AFFIX:
                continue
            cells = self._counts[affix_pairs].tocoo()
            words, columns = np.unique(cells.col, return_inverse=True)
            links, usual = np.bincount(rows, self._pairs.sampled[affix_pairs]), self._usual[words]
            seen = np.bincount(columns, cells.data / links[rows[cells.row]])
            is_common = (seen >= MIN_MARKER_SHARE * len(affixed)) & (seen >= MIN_TIMES_NEAR)
            is_common &= stands_out(seen / len(affixed), usual)
            is_marker[words] |= is_common & (_chance(seen, len(affixed), usual) < MAX_MARKER_CHANCE)
        is_marker &= self._may_matter & (self._usual <= MAX_MARKER_FREQUENCY)
        return is_marker


def stands_out(share: Array, usual: Array | float) -> Mask:
    """Whether the odds of each share are far above the usual ones."""
    is_above: Mask = share * (1 - usual) >= MIN_ODDS_RATIO * usual * (1 - share)
    return is_above


def _chance(seen: Array, tries: Array | int, usual: Array) -> Array:
    """The probability of seeing a word at least so often, at its usual rate."""
    chance: Array = bdtrc(np.round(seen).astype(int) - 1, tries, usual)
    return chance


def _classes_in_use(side: PairSide, other: PairSide, links: Array) -> Array:
    """Each word's class. A function word that is mostly linked to an adverb counts as one.

    Some languages tag their negation as a particle, and it must not pass for a verb's grammar.
    """
    classes = _classes(side)
    to_modifiers = links * (_classes(other)[other.of_pairs] == MODIFIER)
    is_adverbial = 2 * np.bincount(side.of_pairs, to_modifiers, len(classes)) > side.linked
    return np.where((classes == CLOSED) & is_adverbial, MODIFIER, classes)


def _classes(side: PairSide) -> Array:
    return np.array([class_of(split_word(word).tags) for word in side.words])
