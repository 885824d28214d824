"""Word alignment, by sil-thot."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.sparse import csr_array
from thot.alignment import EflomalAlignmentModel, Ibm1AlignmentModel
from thot.common import WordAlignmentMatrix
from threadpoolctl import threadpool_limits

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.training.examples import Lines
from lexsel_rbmt.training.progress import Progress

IBM1_ITERATIONS = 4
# Enough for the common words that contexts are made of.
IBM1_MAX_LINES = 10_000
MIN_PROBABILITY = 0.01


Pair = tuple[Sequence[str], Sequence[str]]
# Of the files that thot saves, those that align new text. The others hold the corpus itself.
_SAVED = ("efl_fertnd", "efl_jumpnd", "efl_lexnd", "params", "svcb", "tvcb", "yml")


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

    def arrays(self) -> Arrays:
        with TemporaryDirectory(prefix="lexsel-") as folder:
            self._model.print(f"{folder}/aligner")
            saved = {name: Path(folder, f"aligner.{name}").read_bytes() for name in _SAVED}
        return {name: np.frombuffer(zlib.compress(data), np.uint8) for name, data in saved.items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Aligner":
        aligner = cls()
        with TemporaryDirectory(prefix="lexsel-") as folder:
            for name in _SAVED:
                Path(folder, f"aligner.{name}").write_bytes(zlib.decompress(arrays[name].data))
            for name in ("src", "trg", "srctrgc", "src_classes", "trg_classes", "aligns"):
                Path(folder, f"aligner.{name}").touch()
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


def lexical_probabilities(given: Lines, other: Lines, shape: tuple[int, int]) -> csr_array:
    """IBM model 1's p(other word | given word) for open-class words, with a row per given word."""
    lines = np.flatnonzero(np.diff(given.starts) * np.diff(other.starts))
    model = Ibm1AlignmentModel()
    for line in lines[:: max(-(-len(lines) // IBM1_MAX_LINES), 1)]:
        sides = [_open_class(text, line) for text in (given, other)]
        if all(0 < len(side) < model.max_sentence_length for side in sides):
            model.add_sentence_pair(sides[0], sides[1])
    # Threads would add counts in varying order.
    with threadpool_limits(1):
        model.start_training()
        for _ in range(IBM1_ITERATIONS):
            model.train()
        model.end_training()
    cells = [
        (int(word), int(translation), probability)
        for index in range(model.src_vocab_size)
        if (word := model.get_src_word(index)).isdecimal()
        for number, probability in model.get_translations(index, MIN_PROBABILITY)
        if (translation := model.get_trg_word(number)).isdecimal()
    ]
    rows, columns, values = np.array(cells).reshape(-1, 3).T
    return csr_array((values, (rows.astype(int), columns.astype(int))), shape)


def _open_class(text: Lines, line: int) -> list[str]:
    span = slice(*text.starts[line : line + 2])
    return list(map(str, text.ids[span][text.is_open_class[span]].tolist()))
