"""The sense similarity of each rule's two sides (Chen, Foster and Kuhn 2010)."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.alignment.ibm1 import Ibm1
from lexsel_rbmt.alignment.sense_similarity import ContextCounts, log_factors
from lexsel_rbmt.analysis.lines import Lines
from lexsel_rbmt.arrays import Array, joined, ragged
from lexsel_rbmt.hiero.extraction import rule_instances
from lexsel_rbmt.hiero.grammar_file import Pattern, Sides

# A pair's source tokens, its target tokens, and the links between them.
Aligned = tuple[Sequence[str], Sequence[str], Sequence[tuple[int, int]]]
# How many rules' context vectors are in memory together.
RULES_AT_ONCE = 5000
# A pair with a longer side is skipped.
MAX_SENTENCE_WORDS = 1000


class _ContextCounter:
    """Counts one language's context words: in all, for each side of a rule, and for each rule."""

    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self.words: dict[str, int] = defaultdict(count().__next__)
        self.lines: list[list[int]] = []
        self.totals: Counter[str] = Counter()
        # Patterns outside the grammar are only counted, so their hashes will do.
        self.seen = array("q")
        self.full: dict[Hashable, Counter[str]] = {pattern: Counter() for pattern in patterns}
        self.shared: dict[Hashable, Counter[str]] = defaultdict(Counter)

    @cached_property
    def _smoothing_counts(self) -> tuple[Array, int]:
        """The paper's F(c) and R, as ContextCounts takes them."""
        totals = np.array([self.totals[word] for word in self.words])
        return totals, len(np.unique(self.seen))

    def text(self) -> Lines:
        ids, starts = ragged(self.lines, np.int32)
        return Lines(ids, ids >= 0, starts)

    def of(self, rules: list[Sides], side: int) -> ContextCounts:
        full = self._matrix([self.full[rule[side]] for rule in rules])
        shared = self._matrix([self.shared[rule] for rule in rules])
        return ContextCounts(full, shared, *self._smoothing_counts)

    def _matrix(self, bags: list[Counter[str]]) -> csr_array:
        columns, starts = ragged([[self.words[word] for word in bag] for bag in bags], np.int64)
        values = joined([list(bag.values()) for bag in bags], np.float64)
        return csr_array((values, columns, starts), (len(bags), len(self.words)))


class RuleContexts:
    """The contexts of a grammar's rules in an aligned bitext.

    F(c) and R cover every rule of the bitext, so filtering a grammar changes no similarity.
    """

    def __init__(self, rules: Iterable[Sides], bitext: Iterable[Aligned]) -> None:
        self.rules = list(dict.fromkeys(rules))
        self.used = self.skipped = 0
        wanted = set(self.rules)
        self._sides = [
            _ContextCounter(r.source for r in self.rules),
            _ContextCounter(r.target for r in self.rules),
        ]
        for source, target, links in bitext:
            if links and max(len(source), len(target)) <= MAX_SENTENCE_WORDS:
                self._add((source, target), links, wanted)
                self.used += 1
            else:
                self.skipped += 1

    def _add(
        self,
        sentences: tuple[Sequence[str], Sequence[str]],
        links: Sequence[tuple[int, int]],
        wanted: set[Sides],
    ) -> None:
        found = [(place, place.sides(*sentences)) for place in rule_instances(links)]
        for number, (side, words) in enumerate(zip(self._sides, sentences, strict=True)):
            side.lines.append([side.words[word] for word in words])
            side.seen.extend({hash(rule[number]) for _, rule in found})
            contexts: list[str] = []
            for place, rule in found:
                contexts += (context := place.context(number, words))
                if (bag := side.full.get(rule[number])) is not None:
                    bag.update(context)
                    if rule in wanted:
                        side.shared[rule].update(context)
            side.totals.update(contexts)

    @cached_property
    def _ibm1(self) -> Ibm1:
        source, target = (side.text() for side in self._sides)
        sizes = len(self._sides[0].words), len(self._sides[1].words)
        return Ibm1.train(source, target, sizes)

    def log_similarities(
        self, variant: str, exponents: Sequence[float]
    ) -> dict[Sides, float | None]:
        """Each rule's similarity, or None if it has no context on some side."""
        values: dict[Sides, float | None] = {}
        for start in range(0, len(self.rules), RULES_AT_ONCE):
            rules = self.rules[start : start + RULES_AT_ONCE]
            source, target = (side.of(rules, n) for n, side in enumerate(self._sides))
            factors, known = log_factors(variant, source, target, self._ibm1)
            logs = factors[:, 0] if factors.shape[1] == 1 else factors @ exponents
            values |= {
                r: v if k else None for r, v, k in zip(rules, logs.tolist(), known, strict=True)
            }
        return values
