"""Link probabilities under the HMM of Vogel, Ney and Tillmann (1996), for many pairs at once."""

from functools import cache

import numpy as np

from lexsel_rbmt.arrays import Array

# The probability that a word has no link.
NULL_PROBABILITY = 0.15
# Weights of the common distances from the previous word's link to this word's.
_NEAR_JUMPS = {1: 12.0, 2: 3.0, 0: 1.5, -1: 2.0}


@cache
def _jumps(size: int, order_weight: float) -> Array:
    """The transition matrix for a line of `size` words. State 0 lies before the first word."""
    distances = np.arange(size + 1) - np.arange(size + 1)[:, None]
    jumps = 0.05 + 3.5 / np.maximum(np.abs(distances - 0.5), 1) ** 1.5
    for distance, weight in _NEAR_JUMPS.items():
        jumps[distances == distance] = weight
    jumps **= order_weight
    jumps[:, 0] = 0
    scaled: Array = (1 - NULL_PROBABILITY) * jumps / jumps.sum(axis=1, keepdims=True)
    return scaled.astype(np.float32)


def link_probabilities(emissions: Array, nulls: Array, order_weight: float = 1) -> Array:
    """The forward-backward algorithm. A word without a link leaves the state as it was.

    `emissions` and the result have the shape (words, pairs, words of the other side), and `nulls`
    has the first two. Padding has emissions of 0, and a null of 1. At an `order_weight` of 0, word
    order counts for nothing.
    """
    steps, pairs, size = emissions.shape
    jumps, nulls = _jumps(size, order_weight), NULL_PROBABILITY * nulls[:, :, None]
    entering, leaving = np.ascontiguousarray(jumps[:, 1:]), np.ascontiguousarray(jumps[:, 1:].T)
    linked, scales = np.empty_like(emissions), np.empty_like(nulls)
    state = np.zeros((pairs, size + 1), np.float32)
    state[:, 0] = 1
    for step in range(steps):
        np.multiply(state @ entering, emissions[step], out=linked[step])
        state *= nulls[step]
        state[:, 1:] += linked[step]
        scales[step] = 1 / state.sum(axis=1, keepdims=True)
        state *= scales[step]
    state = np.ones_like(state)
    for step in reversed(range(steps)):
        state *= scales[step]
        linked[step] *= state[:, 1:]
        state = (emissions[step] * state[:, 1:]) @ leaving + nulls[step] * state
    return linked
