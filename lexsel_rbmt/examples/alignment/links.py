"""Word links between two analysed sides, by their lemmas."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Ids, Indices, Offsets, numbered, pair_key
from lexsel_rbmt.examples.alignment.agreement import (
    FLOOR,
    NumberedText,
    TokenLinks,
    align,
    link_shard,
)
from lexsel_rbmt.examples.alignment.tables import stored_aligner
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.aligner import aligner_arrays
from lexsel_rbmt.model.file import Arrays, Model
from lexsel_rbmt.stream.units import Reading

# Keep links from this strength, for which one direction is enough. A source word may then have
# several, as it must if its translation is a phrase.
LIKELY = 0.4


class Lemmas(NamedTuple):
    """One side of a bitext: each distinct unit's lemma, each token's unit, and the lines."""

    names: Sequence[str]
    tokens: Ids
    lines: Offsets


def aligned_lemma(reading: Reading) -> str:
    """The lemma as the aligner spells it: case-folded, and with `_` for spaces."""
    return "_".join(reading.lemma.casefold().split()) or "_"


def link_lemmas(
    source: Lemmas,
    target: Lemmas,
    dictionary: Iterable[tuple[str, str]],
    workers: Workers,
    cache: Cache,
) -> tuple[TokenLinks, Arrays]:
    """Aligns a bitext. Returns the links, and the trained aligner as a model stores it."""
    ours, theirs = (
        {name: n for n, name in enumerate(dict.fromkeys(s.names))} for s in (source, target)
    )
    # Words that are spelt alike count as translations, with or without the `*` of an unknown word.
    named = [
        *(pair for pair in dictionary if pair[0] in ours),
        *((name, name.removeprefix("*")) for name in ours),
    ]
    pairs = {(ours[a], theirs[c]) for a, b in named for c in (b, f"*{b}") if c in theirs}
    known = pair_key(*np.array(sorted(pairs), np.int64).reshape(-1, 2).T)
    sides = _numbered(source, [*ours]), _numbered(target, [*theirs])

    def compute() -> bytes:
        sizes = max(len(ours), 1), max(len(theirs), 1)
        links, counts = align(*sides, known, sizes, workers)
        tables = aligner_arrays([ours, theirs], counts.frequencies, counts.keys, counts.counts)
        # No `allow_pickle`: before numpy 2.2, it would be saved as one more array.
        named: dict[str, Any] = links._asdict() | tables
        np.savez(saved := io.BytesIO(), **named)
        return saved.getvalue()

    inputs = [str([*ours, *theirs]).encode(), known.tobytes()]
    inputs += [array.tobytes() for side in sides for array in side]
    arrays = dict(np.load(io.BytesIO(cache.get("links", inputs, compute))))
    return TokenLinks(*map(arrays.pop, TokenLinks._fields)), arrays


def train_links(
    source: Side, target: Side, workers: Workers, cache: Cache
) -> tuple[Indices, Arrays]:
    """For each target unit, its source unit's position or ABSENT; and the trained aligner."""
    dictionary = (
        (aligned_lemma(word), aligned_lemma(candidate))
        for word, *offered in source.readings
        for candidate in offered
    )
    links, tables = link_lemmas(_lemmas(source, 0), _lemmas(target, -1), dictionary, workers, cache)
    return links.at_least(LIKELY), tables


def find_links(source: Side, target: Side, model: Model) -> Indices:
    """As `train_links`, by a model's aligner, which learns nothing from this text."""
    (ours, theirs), counts = stored_aligner(model)
    # A new word is linked by its place, as nothing says that it goes untranslated.
    for nulls in counts.nulls:
        nulls[-1] = FLOOR
    sides = _numbered(_lemmas(source, 0), ours), _numbered(_lemmas(target, -1), theirs)
    return link_shard(*sides, counts)[0].at_least(LIKELY)


def link_tokens(
    pairs: Sequence[tuple[Sequence[str], Sequence[str]]], workers: Workers
) -> Iterator[list[tuple[int, int]]]:
    """For tokenised sentences: each pair's links, as a source index and a target index."""
    source, target = (Lemmas(*numbered(pair[side] for pair in pairs)) for side in (0, 1))
    links = link_lemmas(source, target, (), workers, Cache(None))[0].at_least(LIKELY)
    for first, (start, end) in zip(source.lines.tolist(), pairwise(target.lines), strict=False):
        yield [(s - first, t) for t, s in enumerate(links[start:end].tolist()) if s >= 0]


def _lemmas(side: Side, reading: int) -> Lemmas:
    names = [aligned_lemma(unit[reading]) for unit in side.readings]
    return Lemmas(names, side.tokens, side.lines)


def _numbered(side: Lemmas, lemmas: list[str]) -> NumberedText:
    """A lemma that is not among `lemmas` gets the number after the last."""
    numbers = {lemma: number for number, lemma in enumerate(lemmas)}
    ids = np.array([numbers.get(name, len(lemmas)) for name in side.names], np.int32)
    return NumberedText(ids[side.tokens], side.lines)
