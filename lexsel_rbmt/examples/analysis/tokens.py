"""Carries the tokens of text that came tokenised, and their links, over to its units."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, joined, pair_key, starts_group
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.stream.word_classes import CLOSED, class_of


def given_links(source: Side, target: Side, lines: Sequence[Array]) -> Array:
    """The user's links, a matrix of token indices per line, carried over to the units."""
    numbers = np.repeat(np.arange(len(lines)), [len(pairs) for pairs in lines])
    tokens = joined([pairs.ravel() for pairs in lines], np.int64).reshape(-1, 2)
    starts, ends = (
        units_of(side, numbers, tokens[:, n]) for n, side in enumerate([source, target])
    )
    links = np.full(len(target.tokens), ABSENT)
    # A target word keeps its first link.
    kept = np.flatnonzero((starts != ABSENT) & (ends != ABSENT))[::-1]
    links[ends[kept]] = starts[kept]
    return links


def units_of(side: Side, lines: Array, tokens: Array) -> Array:
    """The position of the unit that each token became, or that it became a part of.

    Of the units of one token, such as `house` and a comma, the first open-class one stands for it.
    """
    assert side.marks is not None
    if not len(side.tokens):
        return np.full(len(lines), ABSENT)
    keys = pair_key(np.repeat(np.arange(len(side.lines) - 1), np.diff(side.lines)), side.marks)
    closed = np.array([class_of(unit[0].tags) == CLOSED for unit in side.readings])
    order = np.lexsort((closed[side.tokens], keys))
    heads = order[starts_group(keys[order])]
    found = heads[np.maximum(keys[heads].searchsorted(pair_key(lines, tokens), "right") - 1, 0)]
    return np.where(keys[found] >> 32 == lines, found, ABSENT)
