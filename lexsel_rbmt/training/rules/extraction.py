"""Hiero's rule extraction (Chiang 2007), with the context that each rule was found in."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from lexsel_rbmt.corpora.hiero import Pattern

MAX_PHRASE_WORDS, MAX_SOURCE_SYMBOLS = 10, 5


class Phrase(NamedTuple):
    source: range
    target: range


class Occurrence(NamedTuple):
    """A rule in an initial phrase. Its context is the rest of that phrase (Chen et al. 2010)."""

    phrase: Phrase
    # The rule's own extent, and the parts of it that became nonterminals.
    extent: Phrase
    holes: tuple[Phrase, ...]

    def terminals(self, side: int) -> list[int]:
        return [n for n in self.extent[side] if not any(n in hole[side] for hole in self.holes)]

    def pattern(self, side: int, words: Sequence[str]) -> Pattern:
        return _pattern(self.extent[side], [hole[side] for hole in self.holes], words)

    def context(self, side: int, words: Sequence[str]) -> list[str]:
        own = self.terminals(side)
        return [words[n] for n in self.phrase[side] if n not in own]


def initial_phrases(links: Sequence[tuple[int, int]]) -> list[Phrase]:
    """Spans that are linked only to each other, with a linked word at each edge."""
    phrases = []
    linked = sorted({source for source, _ in links})
    for start in linked:
        for end in (n for n in linked if start <= n < start + MAX_PHRASE_WORDS):
            targets = [target for source, target in links if start <= source <= end]
            span = range(min(targets), max(targets) + 1)
            closed = all(start <= source <= end for source, target in links if target in span)
            if closed and len(span) <= MAX_PHRASE_WORDS:
                phrases.append(Phrase(range(start, end + 1), span))
    return phrases


def occurrences(links: Sequence[tuple[int, int]]) -> Iterator[Occurrence]:
    """Each rule of a sentence pair, once for each initial phrase that it comes from.

    A rule with nonterminals comes from the phrase that it abstracts. One without comes from each
    larger phrase in which it can fill a nonterminal.
    """
    phrases, linked = initial_phrases(links), {source for source, _ in links}
    for phrase in phrases:
        span = phrase.source
        inner = [p for p in phrases if p != phrase and p.source[0] in span and p.source[-1] in span]
        if len(span) <= MAX_SOURCE_SYMBOLS:
            yield Occurrence(phrase, phrase, ())
        yield from (Occurrence(phrase, p, ()) for p in inner if len(p.source) <= MAX_SOURCE_SYMBOLS)
        apart = (
            pair for pair in combinations(inner, 2) if pair[0].source.stop < pair[1].source.start
        )
        for holes in [*((hole,) for hole in inner), *apart]:
            if len(span) - sum(len(hole.source) - 1 for hole in holes) <= MAX_SOURCE_SYMBOLS:
                found = Occurrence(phrase, phrase, holes)
                if linked.intersection(found.terminals(0)):
                    yield found


def _pattern(extent: range, holes: list[range], words: Sequence[str]) -> Pattern:
    symbols: list[str | None] = list(words[extent.start : extent.stop])
    for hole in sorted(holes, key=lambda span: -span.start):
        symbols[hole.start - extent.start : hole.stop - extent.start] = [None]
    return tuple(symbols)
