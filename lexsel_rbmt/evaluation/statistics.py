"""How far an error rate can be trusted, and whether two of them differ.

Errors in one sentence are not independent, so sentences are what is resampled.
"""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.significance import SEED, randomisation_p_value

SAMPLES = 2000


def bootstrap_interval(wrong: Array, groups: Array) -> tuple[float, float]:
    """The 95% percentile interval of the error rate, in per cent."""
    errors, sizes = _by_group(wrong, groups), _by_group(np.ones(len(wrong)), groups)
    random = np.random.RandomState(SEED)
    draws = (random.randint(len(sizes), size=len(sizes)) for _ in range(SAMPLES))
    low, high = np.percentile([errors[d].sum() / sizes[d].sum() for d in draws], [2.5, 97.5])
    return 100 * float(low), 100 * float(high)


def paired_p_value(wrong: Array, other_wrong: Array, groups: Array) -> float:
    """Two-sided, by approximate randomisation: the systems swap sentences at random."""
    differences = _by_group(wrong.astype(int) - other_wrong, groups)
    return randomisation_p_value(differences, lambda sums: sums, 5 * SAMPLES)


def _by_group(values: Array, groups: Array) -> Array:
    return np.bincount(np.unique(groups, return_inverse=True)[1], values)
