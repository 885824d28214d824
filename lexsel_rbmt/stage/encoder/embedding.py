"""Vectors of words in context. Recent sentences are remembered."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.stage.encoder.weights import Pretrained, folder_of

# How many words' vectors are remembered. They take 25 to 50 MB.
REMEMBERED_WORDS = 32_000
# How many sentences are handed to the network together.
SENTENCES_AT_ONCE = 400


class Occurrence(NamedTuple):
    """A word in its sentence: the sentence's words, and the index of the one that is meant."""

    words: tuple[str, ...]
    place: int


class Embedder:
    """A loaded encoder, which gives the vectors of words in their sentences.

    Threads may share it. A worker process that is sent one loads its own copy.
    """

    def __init__(self, pretrained: Pretrained, beside: str) -> None:
        folder = folder_of(pretrained, beside)
        from lexsel_rbmt.stage.encoder.network import Network

        self.pretrained, self._beside = pretrained, beside
        self._network = Network(folder)
        self.dimensions = self._network.dimensions
        self._recent: dict[tuple[str, ...], Array] = {}
        self._size, self._room, self._lock = 0, REMEMBERED_WORDS, threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _loaded, (self.pretrained, self._beside)

    def __call__(self, occurrences: Sequence[Occurrence]) -> Array:
        """A matrix with a vector of length 1 for each occurrence."""
        vectors = np.zeros((len(occurrences), self.dimensions), np.float16)
        for rows in in_groups(occurrences, SENTENCES_AT_ONCE):
            sentences = self._sentences({occurrences[row].words for row in rows})
            for row in rows:
                vectors[row] = sentences[occurrences[row].words][occurrences[row].place]
        return vectors

    @contextmanager
    def remembering(self, words: int) -> Iterator[None]:
        """Remember the vectors of this many words until the block ends."""
        self._room = words
        try:
            yield
        finally:
            self._room = REMEMBERED_WORDS

    def _sentences(self, wanted: set[tuple[str, ...]]) -> dict[tuple[str, ...], Array]:
        with self._lock:
            known = {words: self._recent[words] for words in wanted if words in self._recent}
        new = list(wanted - known.keys())
        fresh = dict(zip(new, self._network(new), strict=True))
        with self._lock:
            if self._size > self._room:
                self._recent, self._size = {}, 0
            self._recent |= fresh
            self._size += sum(map(len, new))
        return known | fresh


# A function that gets vectors from an encoder. Training uses one that also stores them.
Embed = Callable[[Embedder, Sequence[Occurrence]], Array]


def in_groups(occurrences: Sequence[Occurrence], size: int) -> list[list[int]]:
    """The indices of the occurrences, in groups that each cover `size` sentences of like length."""
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, occurrence in enumerate(occurrences):
        rows.setdefault(occurrence.words, []).append(row)
    ranked = [rows[words] for words in sorted(rows, key=len)]
    starts = range(0, len(ranked), size)
    return [[row for own in ranked[start : start + size] for row in own] for start in starts]


def load_embedder(pretrained: Pretrained, model_path: str = "") -> Embedder:
    """The encoder of the model at `model_path`. It is loaded only once."""
    beside = os.path.dirname(os.path.abspath(model_path))
    # Models in different folders share an encoder, unless one has a copy beside it.
    has_copy = model_path and os.path.isdir(os.path.join(beside, os.path.basename(pretrained.name)))
    return _loaded(pretrained, beside if has_copy else os.devnull)


_loaded = lru_cache(2)(Embedder)
