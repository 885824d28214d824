"""Counts the words that a grammar's rules have around them in an aligned bitext."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, Indices, expand, joined, starts_group
from lexsel_rbmt.examples.alignment.sense_similarity import ContextCounts
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.research.hiero.aligned_tokens import AlignedTokens
from lexsel_rbmt.research.hiero.extraction import RuleInstances, initial_phrases, rule_instances
from lexsel_rbmt.research.hiero.rule_keys import WHOLE, BitextKeys

# Up to this many distinct patterns are counted exactly. More are estimated, to within about 0.1%.
COUNTED_PATTERNS = 1 << 20
# The context of each of some rules: phrases whose words are added (1) or taken away (-1).
_Terms = list[tuple[Indices, int]]


class _Tally(NamedTuple):
    """One side's counts in a part of the bitext. The first three are as in `ContextCounts`."""

    full: csr_array
    shared: csr_array
    totals: Array
    # The lowest keys of all the patterns that were found, whether the grammar has them or not.
    lowest: Array

    def plus(self, other: "_Tally") -> "_Tally":
        return _Tally(
            self.full + other.full,
            self.shared + other.shared,
            self.totals + other.totals,
            _lowest([self.lowest, other.lowest]),
        )

    def patterns(self) -> int:
        """How many there are. Keys are spread evenly, so the range of the lowest tells that."""
        if len(self.lowest) < COUNTED_PATTERNS:
            return len(self.lowest)
        return round(COUNTED_PATTERNS / (0.5 + int(self.lowest[-1]) / 2**64))


def count_contexts(
    keys: Sequence[Array], bitext: AlignedTokens, workers: Workers
) -> list[ContextCounts]:
    """Each side's counts. `keys` are the distinct ones of source sides, target sides and rules.

    F(c) and R cover every rule of the bitext, so filtering a grammar changes no count.
    """
    tables = [Table(Table.build(own, rows=np.arange(len(own), dtype=np.int32))) for own in keys]
    parts = bitext.parts()
    # numpy and scipy release the GIL, and threads need no copies of the tables.
    tallies = workers.map(_count_part, ((part, tables) for part in parts), threads=True)
    total: list[_Tally] = []
    for sides in workers.progress.track(tallies, len(parts), "part"):
        total = [a.plus(b) for a, b in zip(total, sides, strict=True)] if total else sides
    return [ContextCounts(s.full, s.shared, s.totals, s.patterns()) for s in total]


def _count_part(bitext: AlignedTokens, tables: Sequence[Table]) -> list[_Tally]:
    """Counts are a product of two matrices: of contexts by phrases, and of phrases by words."""
    texts = bitext.source, bitext.target
    phrases = initial_phrases(bitext.links, bitext.source.lines, len(bitext.target.ids))
    source, target = (own[text.ids] for own, text in zip(bitext.hashes, texts, strict=True))
    keys_of, size = BitextKeys(source, target, phrases), len(phrases.anchors)
    found = [(keys_of(each), _context(each)) for each in rule_instances(phrases)]
    contexts = [_contexts(table, kind, found, size) for kind, table in enumerate(tables)]
    uses = sum(sign * np.bincount(own, minlength=size) for _, terms in found for own, sign in terms)
    tallies = []
    for side, text in enumerate(texts):
        lengths = phrases.stops[side] - phrases.starts[side]
        rows, places = expand(phrases.starts[side], lengths)
        words = _summed([rows], [text.ids[places]], [1], (size, len(bitext.hashes[side])))
        full, shared = ((contexts[kind] @ words).sorted_indices() for kind in (side, WHOLE))
        lowest = _lowest([keys[side] for keys, _ in found])
        tallies.append(_Tally(full, shared, uses @ words, lowest))
    return tallies


def _context(found: RuleInstances) -> _Terms:
    """A rule's phrase, less its extent, and plus its holes."""
    if found.holes:
        return [(hole, 1) for hole in found.holes]
    return [(found.phrases, 1), (found.extents, -1)]


def _contexts(table: Table, kind: int, found: list[tuple[Array, _Terms]], size: int) -> csr_array:
    """For each key of the table, how often each phrase is added to its context."""
    rows, columns, signs = [], [], []
    for keys, terms in found:
        places, cells = table.find(keys[kind])
        for phrases, sign in terms:
            rows.append(table["rows"][cells])
            columns.append(phrases[places])
            signs.append(sign)
    return _summed(rows, columns, signs, (len(table.keys), size))


def _summed(
    rows: list[Indices], columns: list[Indices], signs: list[int], shape: tuple[int, int]
) -> csr_array:
    values = np.repeat(np.array(signs, np.int32), [len(own) for own in rows])
    return csr_array((values, (joined(rows, np.int32), joined(columns, np.int32))), shape)


def _lowest(keys: list[Array]) -> Array:
    ordered = np.sort(joined(keys, np.int64))
    lowest: Array = ordered[starts_group(ordered)][:COUNTED_PATTERNS]
    return lowest
