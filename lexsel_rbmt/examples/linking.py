"""Aligns a bitext's lemmas, starting from what the dictionary says of them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.alignment.agreement import Links
from lexsel_rbmt.alignment.links import Lemmas, aligned_lemma, link_lemmas
from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, Indices
from lexsel_rbmt.examples.target_text import Spelling, TargetText, read_target, respelled
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.units import parse_units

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
    listed: Iterable[tuple[str, str]] = (),
) -> LinkedTarget:
    """`listed` are more pairs of lemmas that translate each other."""
    spellings = spellings or {}
    readings = [
        [word, *(respelled(candidate, spellings) for candidate in offered)]
        for word, *offered in parse_units(source.units)
    ]
    target = read_target(target_side, [c for unit in readings if len(unit) > 2 for c in unit[1:]])
    links, _ = link_lemmas(
        Lemmas([aligned_lemma(unit[0]) for unit in readings], source.tokens, source.lines),
        Lemmas(list(map(aligned_lemma, target.readings)), target.tokens, target.lines),
        [
            *(
                (aligned_lemma(word), aligned_lemma(c))
                for word, *offered in readings
                for c in offered
            ),
            *sorted(listed),
        ],
        workers or Workers(1),
        cache or Cache(None),
    )
    places = np.full(len(source.tokens), ABSENT, np.int32)
    sure = np.flatnonzero(links.strengths >= SURE)
    sure = sure[np.argsort(links.strengths[sure], kind="stable")]
    places[links.sources[sure]] = sure
    return LinkedTarget(target, spellings, links, places)
