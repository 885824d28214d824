"""Hiero's rule extraction (Chiang 2007), for many sentence pairs at once.

Positions count through all the lines of a side. Where there is a row for each side, row 0 is the
source's and row 1 the target's.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, Offsets, expand, offsets_of, pair_key, row_ranges

# The most words on either side of an initial phrase.
MAX_PHRASE_WORDS = 10
# The most words and nonterminals on a rule's source side.
MAX_SOURCE_SYMBOLS = 5


class InitialPhrases(NamedTuple):
    """Spans that are linked only to each other, with a linked word at each edge.

    They are in the order of their source starts.
    """

    # A row for each side, and a column for each phrase.
    starts: Indices
    stops: Indices
    # How many of each phrase's source words are linked.
    anchors: Array


class RuleInstances(NamedTuple):
    """Places where rules with the same number of nonterminals are found, as numbers of phrases.

    A rule's context is the rest of the phrase that it is found in (Chen, Foster and Kuhn 2010).
    """

    phrases: Indices
    # The rule's own extent, and the parts of that which became nonterminals, in source order.
    extents: Indices
    holes: tuple[Indices, ...] = ()


def initial_phrases(links: Indices, source_lines: Offsets, target_length: int) -> InitialPhrases:
    """`links` has a row for each side, and a column for each link."""
    length = int(source_lines[-1])
    # The first and the last word that each word is linked to, with room to look past the end.
    first, last = row_ranges(links[1], links[0], length + MAX_PHRASE_WORDS)
    first_back, last_back = row_ranges(links[0], links[1], target_length + MAX_PHRASE_WORDS)
    starts = np.flatnonzero(last >= 0)
    places = starts[:, None] + np.arange(MAX_PHRASE_WORDS)
    low = np.minimum.accumulate(first[places], axis=1)
    high = np.maximum.accumulate(last[places], axis=1)
    in_line = places < source_lines[source_lines.searchsorted(starts, "right"), None]
    fits = in_line & (last[places] >= 0) & (high - low < MAX_PHRASE_WORDS)
    starts, ends, low, high = starts[fits.nonzero()[0]], places[fits], low[fits], high[fits]
    targets = np.minimum(low[:, None] + np.arange(MAX_PHRASE_WORDS), high[:, None])
    closed = (first_back[targets].min(axis=1) >= starts) & (last_back[targets].max(axis=1) <= ends)
    linked = offsets_of(last >= 0)
    return InitialPhrases(
        np.array([starts, low])[:, closed],
        np.array([ends, high])[:, closed] + 1,
        (linked[ends + 1] - linked[starts])[closed],
    )


def rule_instances(found: InitialPhrases) -> Iterator[RuleInstances]:
    """Each rule, once for each initial phrase that it comes from.

    A rule with nonterminals comes from the phrase that it abstracts. One without comes from its own
    phrase, and from each larger one in which it can fill a nonterminal.
    """
    starts, stops, anchors = found.starts[0], found.stops[0], found.anchors
    lengths, nearest = stops - starts, starts.searchsorted(starts)
    outer, inner = expand(nearest, starts.searchsorted(stops) - nearest)
    within = stops[inner] <= stops[outer]
    outer, inner = outer[within], inner[within]
    short = lengths[inner] <= MAX_SOURCE_SYMBOLS
    yield RuleInstances(outer[short], inner[short])

    # Holes must bring the rule within MAX_SOURCE_SYMBOLS, and leave it a linked word.
    symbols, linked = lengths[outer] - lengths[inner] + 1, anchors[outer] - anchors[inner]
    fits = (symbols <= MAX_SOURCE_SYMBOLS) & (linked > 0)
    yield RuleInstances(outer[fits], outer[fits], (inner[fits],))

    # A second hole begins at least a word after the first.
    after = pair_key(outer, starts[inner]).searchsorted(pair_key(outer, stops[inner]), "right")
    firsts, seconds = expand(after, outer.searchsorted(outer, "right") - after)
    second = inner[seconds]
    fits = symbols[firsts] - lengths[second] < MAX_SOURCE_SYMBOLS
    fits &= linked[firsts] > anchors[second]
    firsts = firsts[fits]
    yield RuleInstances(outer[firsts], outer[firsts], (inner[firsts], second[fits]))
