"""The paired test of two systems, by approximate randomisation (Noreen 1989)."""

from collections.abc import Callable

import numpy as np

from lexsel_rbmt.arrays import Array

SEED = 1
# This many random signs are drawn at once, which bounds the memory whatever the number of lines.
_SIGNS_AT_ONCE = 1 << 20
# Two sums of the same numbers may differ by rounding, and must still count as equal.
_ROUNDING = 1e-9


def randomisation_p_value(differences: Array, gap: Callable[[Array], Array], trials: int) -> float:
    """Return how often chance puts two systems at least as far apart as they are. It is two-sided.

    `differences` has a row for each line: one system's counts less the other's. A trial swaps the
    systems in random lines, which turns those rows' signs. `gap` takes the sum of the rows for each
    of several trials, and gives how far apart the systems then are.

    A trial that swaps no line or every line counts too. So N changed lines give no value that is
    much below 2 / 2^N.
    """
    differences = differences[differences.reshape(len(differences), -1).any(axis=1)]
    observed = abs(gap(differences.sum(axis=0, keepdims=True))[0])
    random, as_large = np.random.RandomState(SEED), 0
    batch = max(_SIGNS_AT_ONCE // max(len(differences), 1), 1)
    for start in range(0, trials, batch):
        signs = random.choice([-1.0, 1.0], (min(batch, trials - start), len(differences)))
        as_large += int((np.abs(gap(signs @ differences)) >= observed - _ROUNDING).sum())
    return (as_large + 1) / (trials + 1)
