"""64-bit keys that stand for rules, so that millions can be compared as arrays.

A side's key is a polynomial in its symbols' hashes. So it comes out the same from a grammar's
words and from stretches of a bitext.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from hashlib import blake2b
from itertools import chain

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.research.hiero.extraction import MAX_PHRASE_WORDS, InitialPhrases, RuleInstances
from lexsel_rbmt.research.hiero.grammar_file import Pattern, Sides

# Arbitrary odd numbers: the polynomial's base, a nonterminal's hash, and the weight of a source
# side in its rule's key.
_BASE = 0x2545F4914F6CDD1D
_NONTERMINAL = 0x5851F42D4C957F2D
_SOURCE_WEIGHT = 0x61C8864680B583EB
_POWERS = np.int64(_BASE) ** np.arange(MAX_PHRASE_WORDS + 1)
# The rows of an array of keys, which has a column for each rule.
SOURCE, TARGET, WHOLE = range(3)


def word_hash(word: str) -> int:
    digest = blake2b(word.encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def grammar_keys(rules: Iterable[Sides]) -> Array:
    """The keys of the rules of a grammar."""
    hash_of = cache(word_hash)

    @lru_cache(1 << 12)
    def key(pattern: Pattern) -> int:
        total = 0
        for word in pattern:
            total = (total * _BASE + (_NONTERMINAL if word is None else hash_of(word))) % (1 << 64)
        return total

    rows = ((key(source), key(target), order == (1, 0)) for source, target, order in rules)
    return _keys(*np.fromiter(chain.from_iterable(rows), np.uint64).view(np.int64).reshape(-1, 3).T)


class BitextKeys:
    """Gives the keys of the rules that are found in a bitext, from its words' hashes."""

    def __init__(self, source: Array, target: Array, phrases: InitialPhrases) -> None:
        self._stretches = _stretch_keys(source), _stretch_keys(target)
        self._phrases = phrases

    def __call__(self, found: RuleInstances) -> Array:
        holes, swapped = found.holes, np.zeros(len(found.phrases), bool)
        if len(holes) == 2:
            swapped = (
                self._phrases.starts[TARGET][holes[0]] > self._phrases.starts[TARGET][holes[1]]
            )
            holes = np.where(swapped, holes[1], holes[0]), np.where(swapped, holes[0], holes[1])
        source, target = self._side(SOURCE, found), self._side(TARGET, found._replace(holes=holes))
        return _keys(source, target, swapped)

    def _side(self, side: int, found: RuleInstances) -> Array:
        starts, stops = self._phrases.starts[side], self._phrases.stops[side]
        # A pattern is stretches of words, perhaps empty, with a nonterminal between each two.
        firsts = [starts[found.extents], *(stops[hole] for hole in found.holes)]
        ends = [*(starts[hole] for hole in found.holes), stops[found.extents]]
        keys: Array = self._stretches[side][firsts[0], ends[0] - firsts[0]]
        for first, end in zip(firsts[1:], ends[1:], strict=True):
            keys = (keys * _BASE + _NONTERMINAL) * _POWERS[end - first]
            keys += self._stretches[side][first, end - first]
        return keys


def _stretch_keys(hashes: Array) -> Array:
    """The key of each stretch of words, by its start and its length."""
    keys = np.zeros((len(hashes) + 1, MAX_PHRASE_WORDS + 1), np.int64)
    padded = np.append(hashes, keys[0])
    for length in range(MAX_PHRASE_WORDS):
        keys[:, length + 1] = keys[:, length] * _BASE + padded[length : length + len(keys)]
    return keys


def _keys(source: Array, target: Array, swapped: Array) -> Array:
    return np.array([source, target, source * _SOURCE_WEIGHT + target + swapped])
