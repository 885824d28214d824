"""Hiero's rule extraction (Chiang 2007), with the context that each rule was found in."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexsel_rbmt.hiero.grammar_file import Pattern, Sides

# The most words on either side of an initial phrase.
MAX_PHRASE_WORDS = 10
# The most words and nonterminals on a rule's source side.
MAX_SOURCE_SYMBOLS = 5


class Phrase(NamedTuple):
    """A span of source words, and the span of target words that translates it."""

    source: range
    target: range


class RuleInstance(NamedTuple):
    """One place where a rule is found: an initial phrase, and the part of it that is the rule.

    The rule's context is the rest of that phrase (Chen et al. 2010). In the methods, `side` is 0
    for the source and 1 for the target.
    """

    phrase: Phrase
    # The rule's own extent, and the parts of it that became nonterminals, in source order.
    extent: Phrase
    holes: tuple[Phrase, ...]

    def terminals(self, side: int) -> list[int]:
        """The positions of the rule's words."""
        return [n for n in self.extent[side] if not any(n in hole[side] for hole in self.holes)]

    def pattern(self, side: int, words: Sequence[str]) -> Pattern:
        symbols: list[str | None] = []
        start = self.extent[side].start
        for number in self.order() if side else range(len(self.holes)):
            hole = self.holes[number][side]
            symbols += (*words[start : hole.start], None)
            start = hole.stop
        return (*symbols, *words[start : self.extent[side].stop])

    def order(self) -> tuple[int, ...]:
        """The numbers of the holes, in the target's order."""
        if len(self.holes) < 2:
            return (0,) if self.holes else ()
        return (0, 1) if self.holes[0].target.start < self.holes[1].target.start else (1, 0)

    def sides(self, source: Sequence[str], target: Sequence[str]) -> Sides:
        return Sides(self.pattern(0, source), self.pattern(1, target), self.order())

    def context(self, side: int, words: Sequence[str]) -> list[str]:
        phrase, extent = self.phrase[side], self.extent[side]
        context = [*words[phrase.start : extent.start], *words[extent.stop : phrase.stop]]
        for hole in self.holes:
            context += words[hole[side].start : hole[side].stop]
        return context


def initial_phrases(links: Sequence[tuple[int, int]]) -> list[Phrase]:
    """Spans that are linked only to each other, with a linked word at each edge."""
    phrases = []
    linked = sorted({source for source, _ in links})
    for index, start in enumerate(linked):
        for end in linked[index : bisect_left(linked, start + MAX_PHRASE_WORDS)]:
            targets = [target for source, target in links if start <= source <= end]
            span = range(min(targets), max(targets) + 1)
            closed = all(start <= source <= end for source, target in links if target in span)
            if closed and len(span) <= MAX_PHRASE_WORDS:
                phrases.append(Phrase(range(start, end + 1), span))
    return phrases


def rule_instances(links: Sequence[tuple[int, int]]) -> Iterator[RuleInstance]:
    """Each rule of a sentence pair, once for each initial phrase that it comes from.

    A rule with nonterminals comes from the phrase that it abstracts. One without comes from each
    larger phrase in which it can fill a nonterminal.
    """
    phrases, linked = initial_phrases(links), sorted({source for source, _ in links})
    starts = [phrase.source.start for phrase in phrases]

    def linked_in(span: range) -> int:
        return bisect_left(linked, span.stop) - bisect_left(linked, span.start)

    for phrase in phrases:
        span = phrase.source
        near = phrases[bisect_left(starts, span.start) : bisect_left(starts, span.stop)]
        inner = [p for p in near if p != phrase and p.source.stop <= span.stop]
        if len(span) <= MAX_SOURCE_SYMBOLS:
            yield RuleInstance(phrase, phrase, ())
        yield from (
            RuleInstance(phrase, p, ()) for p in inner if len(p.source) <= MAX_SOURCE_SYMBOLS
        )
        # Holes must bring the rule within MAX_SOURCE_SYMBOLS, and leave it a linked word.
        excess, anchors = len(span) - MAX_SOURCE_SYMBOLS, linked_in(span)
        holes = [(p, len(p.source) - 1, linked_in(p.source)) for p in inner]
        for index, (first, saved, taken) in enumerate(holes):
            if saved >= excess and taken < anchors:
                yield RuleInstance(phrase, phrase, (first,))
            for second, also_saved, also_taken in holes[index + 1 :]:
                if (
                    saved + also_saved >= excess
                    and first.source.stop < second.source.start
                    and taken + also_taken < anchors
                ):
                    yield RuleInstance(phrase, phrase, (first, second))
