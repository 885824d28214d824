"""The contexts that a rule can match, and the adding up of one word's weights by context.

A rule sees source words and their tags at given distances. So evidence about one other word is
spread over the distances at which it counts, and then averaged over a few zones.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, joined
from lexsel_rbmt.model.vocabulary import BOUNDARY, FIRST_ID, UNKNOWN, Vocabulary

# What a rule may ask of a place: a word, its part of speech, all its tags, or a sentence's edge.
WORD = "word"
POS = "pos"
TAGS = "tags"
EDGE = "edge"
# On held-out bitext, finer or wider zones did no better for the same number of contexts.
ZONES = ((-5, -2), (-1, -1), (1, 1), (2, 5))
DISTANCES = np.array([distance for first, last in ZONES for distance in range(first, last + 1)])
# The chance that a unit is not the noun or verb that a template looks for.
PASSED_OVER = 0.7
# Evidence that parts the labels by fewer nats is dropped.
LEAST_WEIGHT = 0.05
# What a rule would cost that began at every unit, against one that is never begun.
LEFT_COST = 3000
_AT = re.compile(r"(word|pos|tags)([-+]\d+)")
_BAG = re.compile(r"(bag|sentences)(\d+)")
_NEAREST = re.compile(r"(?:noun|verb)([-+])")


class Condition(NamedTuple):
    """What must stand at a distance from `first` to `last`. Left is below 0."""

    first: int
    last: int
    kind: str
    value: str


Context = tuple[Condition, ...]


def zipf(ids: Array) -> Array:
    """A guess at each word's share of a text, as a model holds no counts. Ids are ranks."""
    shares: Array = 0.1 / np.maximum(ids, FIRST_ID)
    return shares


def running_costs(contexts: Sequence[Context], shares: Array) -> Array:
    """What each context costs lrx-proc, given how often it holds.

    A rule that begins with its own word is tried only there. One that looks left is begun wherever
    its context stands, and is followed for as many units as it spans.
    """
    spans = np.array([max(-min(context).first, 0) for context in contexts])
    costs: Array = 1 + LEFT_COST * spans * shares
    return costs


class ContextWeights:
    """One word's weights, added up by the contexts that a rule can match.

    Weights have a column for each label. `words` and their `shares` of a text go by id.
    """

    def __init__(self, words: Sequence[str], shares: Array, tags: Vocabulary, width: int) -> None:
        self._words, self._shares, self._tags, self._width = words, shares, tags, width
        self._spread: list[tuple[Array, Array, Array]] = []
        self._exact: dict[Context, Array] = {}
        self._exact_shares: dict[Context, float] = {}

    def words(self) -> Array:
        """The context words that have weights so far."""
        return np.unique(joined([words for words, _, _ in self._spread], np.int64))

    def add(self, template: str, values: Array, weights: Array) -> None:
        """The weights of a template's values. One that no rule can express is left out."""
        parts = [match for part in template.split() if (match := _AT.fullmatch(part))]
        if bag := _BAG.fullmatch(template):
            reach = int(bag[2]) if bag[1] == "bag" else np.inf
            self.spread(values, weights, np.abs(DISTANCES) <= reach)
        elif nearest := _NEAREST.fullmatch(template):
            on_side = (DISTANCES > 0) == (nearest[1] == "+")
            self.spread(values, weights, on_side * PASSED_OVER ** (np.abs(DISTANCES) - 1))
        elif len(parts) == len(template.split()) == len({int(part[2]) for part in parts}):
            places = [(part[1], int(part[2])) for part in parts]
            if len(places) == 1 and places[0][0] == WORD:
                self.spread(values, weights, np.equal(DISTANCES, places[0][1]))
                values, weights = values[values == BOUNDARY], weights[values == BOUNDARY]
            for value, row in zip(values.tolist(), weights, strict=True):
                self._add_exact(places, divmod(value, 1 << 16)[-len(places) :], row)

    def spread(self, words: Array, weights: Array, factors: Array) -> None:
        """Weights for context words, with a factor for each of DISTANCES."""
        zones = [
            factors[(first <= DISTANCES) & (last >= DISTANCES)].mean() for first, last in ZONES
        ]
        known = words >= FIRST_ID
        self._spread.append((words[known], weights[known], np.array(zones)))

    def totals(self) -> tuple[list[Context], Array, Array]:
        """Each context, its weights, and a guess at how often it holds."""
        words = self.words()
        table = np.zeros((len(words), len(ZONES), self._width))
        for ids, weights, factors in self._spread:
            table[words.searchsorted(ids)] += weights[:, None, :] * factors[:, None]
        rows, zones = np.nonzero(np.ptp(table, axis=2) >= LEAST_WEIGHT)
        contexts: list[Context] = [
            (Condition(*ZONES[zone], WORD, self._words[word]),)
            for word, zone in zip(words[rows].tolist(), zones.tolist(), strict=True)
        ]
        shares = self._shares[words[rows]] * (np.ptp(ZONES, axis=1) + 1)[zones]
        return (
            [*contexts, *self._exact],
            np.vstack([table[rows, zones], *self._exact.values()]),
            np.append(shares, list(self._exact_shares.values())),
        )

    def _add_exact(self, places: list[tuple[str, int]], ids: Sequence[int], row: Array) -> None:
        context, share = [], 1.0
        for (kind, distance), value in zip(places, ids, strict=True):
            if value == UNKNOWN or (value == BOUNDARY and distance != -1):
                return
            if value == BOUNDARY:
                context.append(Condition(-1, -1, EDGE, ""))
                share *= 0.05
            elif kind == WORD:
                context.append(Condition(distance, distance, kind, self._words[value]))
                share *= self._shares[value]
            else:
                context.append(Condition(distance, distance, kind, self._tags.string(value)))
                # Tags are few, so each is far commoner than a word of its rank.
                share *= min(0.5, 3 / value)
        key = tuple(sorted(context))
        self._exact[key] = self._exact.get(key, 0) + row
        self._exact_shares[key] = share
