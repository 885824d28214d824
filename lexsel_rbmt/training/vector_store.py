"""Keeps the encoder's vectors during training, and spreads the making of new ones."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.jobs.cache import ValueStore
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence, in_groups

# How many sentences a worker encodes in one task.
TASK_SENTENCES = 200


class VectorStore:
    """A database of the vectors that training has made. The workers encode what it lacks."""

    def __init__(self, store: ValueStore, workers: Workers) -> None:
        self._store, self._workers = store, workers

    def __call__(self, embedder: Embedder, occurrences: Sequence[Occurrence]) -> Array:
        vectors = np.zeros((len(occurrences), embedder.dimensions), np.float16)
        keys, missing = [[embedder.pretrained.checksum, *each] for each in occurrences], []
        for row, key in enumerate(keys):
            if len(data := self._store.read(key) or b"") == vectors[row].nbytes:
                vectors[row] = np.frombuffer(data, np.float16)
            else:
                missing.append(row)
        groups = in_groups([occurrences[row] for row in missing], TASK_SENTENCES)
        groups = [[missing[number] for number in group] for group in groups]
        tasks = ([[occurrences[row] for row in rows]] for rows in groups)
        # torch releases the GIL, so threads run in parallel, and they can share the weights.
        results = self._workers.map(embedder, tasks, threads=True) if groups else iter(())
        shown = self._workers.progress.track(results, len(groups), "batch")
        for rows, fresh in zip(groups, shown, strict=True):
            vectors[rows] = fresh
            self._store.write((keys[row], vectors[row].tobytes()) for row in rows)
        return vectors
