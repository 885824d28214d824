"""Finds the candidates of a bidix that a bitext never uses."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.examples.matching import Matcher
from lexsel_rbmt.examples.target_text import read_target


class Unused(NamedTuple):
    """A candidate that is in no translation of the lines that offer it."""

    source: str
    candidate: str
    occurrences: int
    # The other candidates, with how many translations have each.
    used: dict[str, int]


def unused_candidates(source: Side, target: Side, min_count: int) -> list[Unused]:
    """Return those whose rivals are in at least `min_count` translations, the commonest first."""
    offered = [unit[1:] for unit in source.readings]
    matcher = Matcher(source, offered, read_target(target, [c for unit in offered for c in unit]))
    found = np.zeros(len(matcher.candidates), np.int64)
    for matches in matcher:
        np.add.at(found, matches.candidates[matches.present], 1)
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    offers: Counter[tuple[str, str]] = Counter()
    rows = zip(source.readings, matcher.offsets, source.counts.tolist(), strict=False)
    for (word, *candidates), start, count in rows:
        own = {c.word: int(found[start + n]) for n, c in enumerate(candidates) if c.lemma}
        uses[word.word].update(own)
        offers.update({(word.word, name): count for name in own if len(own) > 1})
    unused = [
        Unused(word, name, count, dict((+uses[word]).most_common()))
        for (word, name), count in offers.items()
        if not uses[word][name] and min(count, uses[word].total()) >= min_count
    ]
    return sorted(unused, key=lambda each: (-each.occurrences, each.source, each.candidate))
