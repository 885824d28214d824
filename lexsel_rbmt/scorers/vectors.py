"""A unit's context as one vector, so that words never seen beside it still count as evidence."""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import Batch

# Word vectors are stored as bytes, at this many to the unit. Sums of integers are exact, so they
# come out the same in any batch.
QUANTUM = 200
SENTENCES_BEFORE = 10
NEAR = 3
# The weights of the nearest words, the sentence, and the sentence with those before it.
WEIGHTS = (0.7, 1.0, 0.7)


def shrink(sums: Array, weight: float = 1.0) -> Array:
    """Sums of word vectors, scaled toward length `weight`. Those of few words stay shorter."""
    sums = sums.astype(np.float32)
    sums *= (weight / np.sqrt(np.einsum("ij,ij->i", sums, sums) + 2 * QUANTUM**2))[:, None]
    return sums


class ContextVectors:
    def __init__(self, model: Model) -> None:
        # The last row is zero, and stands for all rarer words.
        self._words = model.arrays["vectors.words"]
        self.sentences_before = SENTENCES_BEFORE if self._words.size else 0

    def __call__(self, batch: Batch) -> Array:
        return batch.shared(self._compute, "vectors")

    def _compute(self, batch: Batch) -> Array:
        window = batch.window(self.sentences_before, 0)
        totals = np.zeros((len(window.words) + 1, self._words.shape[1]), np.int16)
        totals[1:] = self._words.take(window.words, axis=0, mode="clip")
        # The running sums may wrap around; their differences are right all the same.
        np.cumsum(totals, axis=0, out=totals)

        sentence = batch.window(0, 0)
        starts = window.ends - (sentence.ends - sentence.starts)
        find = window.positions.searchsorted
        near_starts = np.maximum(find(batch.positions - NEAR), starts)
        near_ends = np.minimum(find(batch.positions + NEAR + 1), window.ends)
        own = totals.take(find(batch.positions + 1), 0) - totals.take(find(batch.positions), 0)
        ends = totals.take(window.ends, 0) - own
        # 255 words of any size fit 16 bits, and no sentence has more.
        earliest = np.maximum(window.starts, window.ends - 255)
        vectors = shrink(totals.take(near_ends, 0) - own - totals.take(near_starts, 0), WEIGHTS[0])
        vectors += shrink(ends - totals.take(starts, 0), WEIGHTS[1])
        vectors += shrink(ends - totals.take(earliest, 0), WEIGHTS[2])
        return vectors
