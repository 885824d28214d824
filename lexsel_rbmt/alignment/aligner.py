"""Word alignment, by sil-thot."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from thot.alignment import EflomalAlignmentModel
from thot.common import WordAlignmentMatrix
from threadpoolctl import threadpool_limits

from lexsel_rbmt.alignment.tables import THOT_FILES, from_thot, stored_tables, to_thot
from lexsel_rbmt.arrays import ABSENT, Array
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.model.file import Arrays, Model, damaged

Pair = tuple[Sequence[str], Sequence[str]]


class Aligner:
    """eflomal (Östling and Tiedemann 2016), which links each target word to one source word.

    Results are, for each pair, the source index of each target word, or ABSENT.
    """

    def __init__(self, seed: int = 1) -> None:
        self._model = EflomalAlignmentModel()
        self._model.seed = seed
        self._model.deterministic = True
        self._model.num_samplers = 1
        self._model.emit_training_alignments = True

    def train(self, pairs: Iterable[Pair], progress: Progress | None = None) -> Iterator[Array]:
        model, sizes = self._model, []
        for source, target in pairs:
            sizes.append((self._fits(source, target), len(target)))
            if sizes[-1][0]:
                model.add_sentence_pair(source, target)
        if model.num_sentence_pairs:
            with threadpool_limits(1):
                model.start_training()
                passes = model.scheduled_iterations
                for _ in (progress or Progress()).track(range(passes), passes, "pass"):
                    model.train()
                model.end_training()
        numbers = count()
        for fits, size in sizes:
            yield _sources(model.get_training_alignment(next(numbers))[1] if fits else None, size)

    def align(self, pairs: Iterable[Pair]) -> Iterator[Array]:
        """Align pairs without learning from them."""
        for source, target in pairs:
            fits = self._fits(source, target)
            matrix = self._model.get_best_alignment(source, target)[1] if fits else None
            yield _sources(matrix, len(target))

    def tables(self) -> Arrays:
        with TemporaryDirectory(prefix="lexsel-") as folder:
            self._model.print(f"{folder}/aligner")
            return from_thot({n: Path(folder, f"aligner.{n}").read_bytes() for n in THOT_FILES})

    @classmethod
    def of(cls, model: Model) -> "Aligner":
        try:
            files = to_thot(stored_tables(model))
        except (LookupError, TypeError, ValueError, zlib.error) as error:
            raise damaged(model.path, error) from error
        # thot also wants the files of the corpus, which may be empty.
        files |= dict.fromkeys(
            ["src", "trg", "srctrgc", "src_classes", "trg_classes", "aligns"], b""
        )
        aligner = cls()
        with TemporaryDirectory(prefix="lexsel-") as folder:
            for name, data in files.items():
                Path(folder, f"aligner.{name}").write_bytes(data)
            if not aligner._model.load(f"{folder}/aligner"):
                raise ModelError("sil-thot cannot load the model's aligner. Give --links instead.")
        return aligner

    def _fits(self, *sentences: Sequence[str]) -> bool:
        return all(0 < len(words) < self._model.max_sentence_length for words in sentences)


def _sources(matrix: WordAlignmentMatrix | None, size: int) -> Array:
    if matrix is None:
        return np.full(size, ABSENT, np.int32)
    links = matrix.to_numpy()
    return np.where(links.any(axis=0), links.argmax(axis=0), ABSENT).astype(np.int32)
