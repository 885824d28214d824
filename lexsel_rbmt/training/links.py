"""Word links between two analysed sides, from the aligner or from the user.

Links are one array with, for each target unit, the position of its source unit or ABSENT.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from lexsel_rbmt.arrays import Array, joined, starts_group
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import pair_key
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.unit_types import CLOSED, class_of
from lexsel_rbmt.training.alignment import Aligner, Pair
from lexsel_rbmt.training.analysis import Side
from lexsel_rbmt.training.cache import Cache
from lexsel_rbmt.training.progress import Progress
from lexsel_rbmt.training.vocabularies import parse_units


def train_links(
    source: Side, target: Side, seed: int, cache: Cache, progress: Progress
) -> tuple[Array, Arrays]:
    """The links, and the trained aligner as the model stores it."""

    def compute() -> bytes:
        aligner, saved = Aligner(seed), io.BytesIO()
        links = _absolute(aligner.train(_lemma_pairs(source, target), progress), source)
        np.savez(saved, allow_pickle=False, links=links, **aligner.arrays())
        return saved.getvalue()

    inputs = [f"eflomal {seed}".encode()]
    for side in (source, target):
        inputs += [b"\0".join(side.units), side.tokens.tobytes(), side.lines.tobytes()]
    arrays = dict(np.load(io.BytesIO(cache.get("aligned", inputs, compute))))
    return arrays.pop("links"), arrays


def find_links(source: Side, target: Side, aligner: Arrays) -> Array:
    """Links for new text, by a model's aligner."""
    return _absolute(Aligner.from_arrays(aligner).align(_lemma_pairs(source, target)), source)


def given_links(source: Side, target: Side, lines: Sequence[Array]) -> Array:
    """The user's links, a matrix of token indices per line, carried over to the units."""
    numbers = np.repeat(np.arange(len(lines)), [len(pairs) for pairs in lines])
    tokens = joined([pairs.ravel() for pairs in lines], np.int64).reshape(-1, 2)
    starts, ends = (
        units_of(side, numbers, tokens[:, n]) for n, side in enumerate([source, target])
    )
    links = np.full(len(target.tokens), ABSENT)
    # A target word keeps its first link.
    kept = np.flatnonzero((starts != ABSENT) & (ends != ABSENT))[::-1]
    links[ends[kept]] = starts[kept]
    return links


def units_of(side: Side, lines: Array, tokens: Array) -> Array:
    """The position of the unit that each token became, or that it became a part of.

    Of the units of one token, such as `house` and a comma, the first open-class one stands for it.
    """
    assert side.marks is not None
    if not len(side.tokens):
        return np.full(len(lines), ABSENT)
    keys = pair_key(np.repeat(np.arange(len(side.lines) - 1), np.diff(side.lines)), side.marks)
    closed = np.array([class_of(unit[0].tags) == CLOSED for unit in parse_units(side.units)])
    order = np.lexsort((closed[side.tokens], keys))
    heads = order[starts_group(keys[order])]
    found = heads[np.maximum(keys[heads].searchsorted(pair_key(lines, tokens), "right") - 1, 0)]
    return np.where(keys[found] >> 32 == lines, found, ABSENT)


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
