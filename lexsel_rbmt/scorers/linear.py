"""Sparse linear classifiers, one per source word, as the MaxEnt and MEMM scorers store them."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Array, offsets_of, row_sums
from lexsel_rbmt.model.file import Arrays, section
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import ABSENT


def feature_keys(words: Array, values: Sequence[Array]) -> tuple[Array, Array]:
    """Each feature that is present: its row, and a key of word, template and value.

    `values` has an array per template, with one value or several for each row.
    """
    matrix = np.column_stack(values)
    widths = [1 if v.ndim == 1 else v.shape[1] for v in values]
    templates = np.repeat(np.arange(len(values)), widths)
    keys = words.astype(np.int64)[:, None] << 40 | templates << 32 | matrix
    present = np.flatnonzero(matrix != ABSENT)
    return present // matrix.shape[1], keys.ravel().take(present)


class LinearClassifiers:
    """A word's labels are numbered as its classes; each feature has a weight for some of them."""

    def __init__(self, arrays: Arrays) -> None:
        self._classes = Table(section(arrays, "classes"))
        self._weights = Table(section(arrays, "weights"))

    def logits(
        self, words: Array, values: Sequence[Array], labels: Array, rows: Array, offsets: Array
    ) -> Array:
        """The sum of the weights for each of `labels`; 0 for a label that is not a class."""
        known, found = self._classes.find(pair_key(words[rows], labels))
        classes = np.full(len(labels), -1)
        classes[known] = self._classes["numbers"][found]
        widths = np.maximum.reduceat(classes, offsets[:-1]) + 1
        starts = offsets_of(widths)

        active = np.flatnonzero(widths)
        owners, keys = feature_keys(words[active], [v[active] for v in values])
        features, weights = self._weights.find(keys)
        owners = active[owners[features]]
        numbers = self._weights["classes"].take(weights)
        # Classes that the dictionary no longer offers are summed in a cell that nobody reads.
        cells = np.where(numbers < widths[owners], starts[owners] + numbers, starts[-1])
        sums = row_sums(self._weights["values"].take(weights), cells, starts[-1] + 1)

        logits = np.zeros(len(labels))
        logits[known] = sums[starts[rows[known]] + classes[known]]
        return logits
