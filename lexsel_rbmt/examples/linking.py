"""Aligns a bitext's lemmas, starting from what the dictionary says of them."""

import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt import __version__
from lexsel_rbmt.alignment.agreement import Links, Words, align
from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, Indices, pair_key
from lexsel_rbmt.examples.target_text import Spelling, TargetText, read_target, respelled
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_units

# A weaker link than the first is none. The last takes both directions.
WEAK, EXPLAINED, SURE = 0.3, 0.5, 0.6


class LinkedTarget(NamedTuple):
    text: TargetText
    spellings: Mapping[str, Spelling]
    links: Links
    # Per source token: the target token of its strongest link, if that is sure.
    places: Indices


def link_target(
    source: Side,
    target_side: Side,
    spellings: Mapping[str, Spelling] | None = None,
    workers: Workers | None = None,
    cache: Cache | None = None,
) -> LinkedTarget:
    spellings = spellings or {}
    readings = [
        [word, *(respelled(candidate, spellings) for candidate in offered)]
        for word, *offered in parse_units(source.units)
    ]
    target = read_target(target_side, [c for unit in readings if len(unit) > 2 for c in unit[1:]])
    links = _links(source, readings, target, workers or Workers(1), cache or Cache(None))
    places = np.full(len(source.tokens), ABSENT, np.int32)
    sure = np.flatnonzero(links.strengths >= SURE)
    sure = sure[np.argsort(links.strengths[sure], kind="stable")]
    places[links.sources[sure]] = sure
    return LinkedTarget(target, spellings, links, places)


def _links(
    source: Side,
    readings: Sequence[Sequence[Reading]],
    target: TargetText,
    workers: Workers,
    cache: Cache,
) -> Links:
    ours, ids = _numbered([unit[0] for unit in readings])
    theirs, target_ids = _numbered(target.readings)
    pairs = {(ours[lemma], theirs[lemma]) for lemma in ours.keys() & theirs.keys()}
    for number, unit in zip(ids.tolist(), readings, strict=True):
        offered = map(bare_lemma, unit[1:])
        pairs.update((number, theirs[lemma]) for lemma in offered if lemma in theirs)
    known = pair_key(*np.array(sorted(pairs), np.int64).reshape(-1, 2).T)
    sides = Words(ids[source.tokens], source.lines), Words(target_ids[target.tokens], target.lines)

    def compute() -> bytes:
        links, _ = align(*sides, known, (len(ours) + 1, len(theirs) + 1), workers)
        np.savez(saved := io.BytesIO(), *links)
        return saved.getvalue()

    inputs = [__version__.encode(), *(array.tobytes() for array in (*sides[0], *sides[1], known))]
    return Links(*np.load(io.BytesIO(cache.get("links", inputs, compute))).values())


def _numbered(readings: Sequence[Reading]) -> tuple[dict[str, int], Indices]:
    numbers: dict[str, int] = {}
    ids = [numbers.setdefault(bare_lemma(reading), len(numbers)) for reading in readings]
    return numbers, np.array(ids, np.int32)
