"""Word links between two analysed sides, by the aligner.

Links are one array with, for each target unit, the position of its source unit or ABSENT.
"""

import io
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from lexsel_rbmt.alignment.aligner import Aligner, Pair
from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, Array, Indices, joined
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.model.file import Arrays, Model
from lexsel_rbmt.stream.units import parse_units


def train_links(
    source: Side, target: Side, seed: int, cache: Cache, progress: Progress
) -> tuple[Array, Arrays]:
    """The links, and the trained aligner as the model stores it."""

    def compute() -> bytes:
        aligner, saved = Aligner(seed), io.BytesIO()
        links = _absolute(aligner.train(_lemma_pairs(source, target), progress), source)
        np.savez(saved, allow_pickle=False, links=links, **aligner.tables())
        return saved.getvalue()

    inputs = [f"eflomal tables {seed}".encode()]
    for side in (source, target):
        inputs += [b"\0".join(side.units), side.tokens.tobytes(), side.lines.tobytes()]
    arrays = dict(np.load(io.BytesIO(cache.get("aligned", inputs, compute))))
    return arrays.pop("links"), arrays


def find_links(source: Side, target: Side, model: Model) -> Indices:
    """Links for new text, by a model's aligner."""
    return _absolute(Aligner.of(model).align(_lemma_pairs(source, target)), source)


def _lemma_pairs(source: Side, target: Side) -> Iterator[Pair]:
    def sentences(side: Side, reading: int) -> Iterator[list[str]]:
        # The aligner's files part words at spaces.
        lemmas = [
            "_".join(u[reading].lemma.casefold().split()) or "_" for u in parse_units(side.units)
        ]
        for start, end in pairwise(side.lines.tolist()):
            yield [lemmas[token] for token in side.tokens[start:end].tolist()]

    return zip(sentences(source, 0), sentences(target, -1), strict=True)


def _absolute(lines: Iterable[Array], source: Side) -> Array:
    starts = source.lines.tolist()
    shifted = (np.where(line < 0, ABSENT, line + s) for line, s in zip(lines, starts, strict=False))
    return joined(shifted, np.int64)
