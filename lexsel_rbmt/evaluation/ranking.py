"""Measures of a ranking of candidates, each of which is right or wrong."""

from collections.abc import Sequence
from math import log2


def ndcg(right: Sequence[bool], depth: int = 3) -> float:
    """Return the normalised discounted cumulative gain.

    A right candidate gains 1, discounted by log2(1 + rank).
    """

    def gain(ranking: Sequence[bool]) -> float:
        return sum(hit / log2(1 + rank) for rank, hit in enumerate(ranking[:depth], 1))

    return gain(right) / gain(sorted(right, reverse=True)) if any(right) else 0.0


def reciprocal_rank(right: Sequence[bool]) -> float:
    return 1 / (1 + right.index(True)) if any(right) else 0.0
