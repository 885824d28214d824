"""Keeps the encoder's vectors during training, and spreads the making of new ones."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.code_version import code_version
from lexsel_rbmt.errors import LexselError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import make_folder
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence, in_groups

# The database, in the work folder.
FILE_NAME = "vectors.sqlite"
# How many sentences a worker encodes in one task.
TASK_SENTENCES = 200


class VectorStore:
    """A database of the vectors that training has made. The workers encode what it lacks."""

    def __init__(self, database: sqlite3.Connection, workers: Workers) -> None:
        self._database, self._workers = database, workers
        database.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, vector BLOB)")

    def __call__(self, embedder: Embedder, occurrences: Sequence[Occurrence]) -> Array:
        vectors = np.zeros((len(occurrences), embedder.dimensions), np.float16)
        keys, missing = [_key(embedder, each) for each in occurrences], []
        for row, key in enumerate(keys):
            found = self._database.execute("SELECT vector FROM vectors WHERE key = ?", [key])
            if len(data := (found.fetchone() or [b""])[0]) == vectors[row].nbytes:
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
            with self._database:
                pairs = ((keys[row], vectors[row].tobytes()) for row in rows)
                self._database.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", pairs)
        return vectors


@contextmanager
def open_vector_store(work: StrPath | None, workers: Workers) -> Iterator[VectorStore]:
    """Without a work folder, the store is a temporary file."""
    if work is not None:
        make_folder(work)
    path = "" if work is None else Path(work, FILE_NAME)
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            yield VectorStore(database, workers)
    except sqlite3.Error as error:
        raise LexselError(
            f"{path or 'the temporary folder'}: cannot keep vectors ({error}). "
            "Make room, or delete the file if it is damaged."
        ) from error


def _key(embedder: Embedder, occurrence: Occurrence) -> bytes:
    text = json.dumps([code_version(), embedder.pretrained.checksum, *occurrence])
    return hashlib.blake2b(text.encode(), digest_size=16).digest()
