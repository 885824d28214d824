"""A unit's context as one vector, so that words never seen beside it still count as evidence."""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import Batch, Unit
from lexsel_rbmt.scorers.properties import Part

# Word vectors are stored as bytes, at this many to the unit. Sums of integers are exact, so they
# come out the same in any batch.
QUANTUM = 200
SENTENCES_BEFORE = 10
NEAR = 3
# The weights of the nearest words, the sentence, and the sentence with those before it. A model
# may state its own for the last.
WEIGHTS = (0.7, 1.0, 0.7)


def shrink(sums: Array, weight: float = 1.0) -> Array:
    """Sums of word vectors, scaled toward length `weight`. Those of few words stay shorter."""
    sums = sums.astype(np.float32)
    sums *= (weight / np.sqrt(np.einsum("ij,ij->i", sums, sums) + 2 * QUANTUM**2))[:, None]
    return sums


def check_vectors(check: ArrayChecker, part: str = "vectors") -> int:
    """Returns the number of dimensions."""
    return check.matrix(f"{part}.words", "i1")


VECTORS = Part("vectors", "vectors.fit_vectors", check_vectors)


class ContextVectors:
    """The maker of a context vector for each unit, from the model's word vectors."""

    def __init__(self, model: Model) -> None:
        # The last row is zero, and stands for all rarer words.
        self._words = model.arrays["vectors.words"]
        self._earlier = model.metadata["parts"].get("vectors", {}).get("earlier", WEIGHTS[2])
        weights = [*WEIGHTS[:2], *([self._earlier] if self._earlier else [])]
        self._weights = np.array(weights, np.float32)
        self.sentences_before = SENTENCES_BEFORE if self._words.size and self._earlier else 0

    def __call__(self, batch: Batch) -> Array:
        return batch.shared(self._compute, "vectors")

    def of_unit(self, unit: Unit) -> Array | None:
        if not self._words.size:
            return None
        return unit.shared(self._of_passage, "vectors", by_all=True)[unit.place]

    def _of_passage(self, first: Unit) -> dict[int, Array]:
        """By the place of each ambiguous unit."""
        window, units = first.passage()
        # For each unit and each of its sums: a byte for each word, which says whether it is in.
        masks = []
        for own, _, sentence in units:
            masks += [0 < abs(place - own) <= NEAR for place, _, _ in window]
            masks += [other == sentence and place != own for place, _, other in window]
            if self._earlier:
                masks += [0 <= sentence - n <= SENTENCES_BEFORE and p != own for p, _, n in window]
        words = self._words.take([word for _, word, _ in window], 0, mode="clip")
        shape = len(units), len(self._weights), len(window)
        sums = np.frombuffer(bytes(masks), np.uint8).reshape(shape) @ words.astype(np.float32)
        scales = self._weights / np.sqrt((sums * sums).sum(axis=2) + 2 * QUANTUM**2)
        vectors = (scales[:, None] @ sums)[:, 0]
        return {place: vectors[number] for number, (place, _, _) in enumerate(units)}

    def _compute(self, batch: Batch) -> Array:
        window, size = batch.window(self.sentences_before, 0), self._words.shape[1]
        totals = np.zeros((len(window.words) + 1, -(-size // 4) * 4), np.uint16)
        totals[1:, :size] = self._words.take(window.words, 0, mode="clip").view(np.uint8) ^ 128
        # With 128 added, bytes are never negative, and four sums can share each 64-bit addition.
        # They may wrap and carry; differences are right all the same, for up to 255 words.
        packed = totals.view(np.uint64)
        np.cumsum(packed, axis=0, out=packed)

        def sums(starts: Array, ends: Array) -> Array:
            lanes = (packed.take(ends, 0) - packed.take(starts, 0)).view(np.uint16)
            lanes -= (128 * (ends - starts)).astype(np.uint16)[:, None]
            signed: Array = lanes.view(np.int16)[:, :size]
            return signed

        sentence = batch.window(0, 0)
        starts = window.ends - (sentence.ends - sentence.starts)
        find = window.positions.searchsorted
        near_starts = np.maximum(find(batch.positions - NEAR), starts)
        near_ends = np.minimum(find(batch.positions + NEAR + 1), window.ends)
        own = sums(find(batch.positions), find(batch.positions + 1))
        vectors = shrink(sums(near_starts, near_ends) - own, WEIGHTS[0])
        vectors += shrink(sums(starts, window.ends) - own, WEIGHTS[1])
        if self._earlier:
            earliest = np.maximum(window.starts, window.ends - 255)
            vectors += shrink(sums(earliest, window.ends) - own, self._earlier)
        return vectors
