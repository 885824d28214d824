"""P_wsd and Pty_wsd, by the matchWSD procedure of Chan, Ng and Chiang (2007, Figure 1)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain, combinations, groupby
from math import exp, log
from operator import itemgetter
from typing import NamedTuple

from lexsel_rbmt.examples.all_words.labeller import Proposals
from lexsel_rbmt.research.hiero.grammar_file import REMEMBERED, HieroRule, Links, Pattern

# For each target word of a rule, its lemmas as the proposals spell them.
Forms = Mapping[str, tuple[str, ...]]
# A source word or two-word phrase of a rule or of a sentence: its start, and its length.
_Span = tuple[int, int]
# Where a rule's source side lies in the sentence: each word's position, and -1 for a nonterminal.
_Places = tuple[int, ...]
# A run of a rule's target words, and the offsets in it of those that a source word is linked to.
_Chunk = tuple[slice, tuple[int, ...]]
# Rules of many nonterminals fit in too many ways to try them all. This bounds the search.
MAX_PLACEMENTS = 1000
# The least probability of a matched translation, so that its logarithm is finite.
MIN_PROBABILITY = 1e-30


class SentenceSenses(NamedTuple):
    """A sentence, and what the model says of its words and of a grammar's target words."""

    tokens: Sequence[str]
    proposals: Proposals
    forms: Forms


class WsdMatcher:
    """Gives the two features of any rule, for one sentence.

    Each is a product over the rule's matched translations, and 1 for none. With `costs`, the values
    are negative logarithms.
    """

    def __init__(self, senses: SentenceSenses, costs: bool = False) -> None:
        (tokens, self._proposals, self._forms), self._costs = senses, costs
        self._positions: dict[str, list[int]] = defaultdict(list)
        for position, token in enumerate(tokens):
            self._positions[token].append(position)
        self._length = len(tokens)
        # A grammar has many rules for each source side, and they have many chunks in common.
        self._placements = lru_cache(REMEMBERED)(self._place)
        self._matches = lru_cache(REMEMBERED)(self._match)
        self._offered = {
            # Of two translations that differ only in their tags, the likelier stands.
            span: dict(sorted(own, key=itemgetter(1)))
            for span, own in self._proposals.items()
        }
        self._lemmas = {span: set(chain(*own)) for span, own in self._offered.items()}

    def __call__(self, rule: HieroRule) -> dict[str, float]:
        """If the rule fits several places, the one that matches the most words counts.

        Of those it is the likeliest. A grammar cannot say where the decoder will use the rule.
        """
        source, target, _ = rule.sides
        best, layout, matches = (0, 0.0), tuple(map(bool, target)), self._matches
        for places, spans in self._placements(source):
            chunks = _linked_chunks(layout, rule.links or self._inferred_links(target, places))
            words, total = 0, 0.0
            for in_rule, in_sentence in spans:
                for chunk, linked in chunks.get(in_rule, ()):
                    length, value = matches(in_sentence, target[chunk], linked)
                    words += length
                    total += value
            if (words, total) > best:
                best = words, total
        if self._costs:
            return {"P_wsd": -best[1], "Pty_wsd": best[0]}
        return {"P_wsd": exp(best[1]), "Pty_wsd": exp(-best[0])}

    def _place(self, source: Pattern) -> list[tuple[_Places, list[tuple[_Span, _Span]]]]:
        """Each place where the source side fits, with its spans that have translations.

        Two-word phrases are taken before single words, from the left.
        """
        found = []
        for places in placements(source, self._positions, self._length):
            spans, index = [], 0
            while index < len(source):
                is_pair = index + 1 < len(source) and source[index + 1]
                width = 2 if is_pair and (places[index], 2) in self._offered else 1
                if (places[index], width) in self._offered:
                    spans.append(((index, width), (places[index], width)))
                index += width
            found.append((places, spans))
        return found

    def _match(self, span: _Span, chunk: Pattern, linked: tuple[int, ...]) -> tuple[int, float]:
        """The span's longest and then likeliest translation in the chunk that has a linked word.

        Returns how many of the chunk's words it covers, and its log probability.
        """
        offered, known = self._offered[span], self._lemmas[span]
        if all(known.isdisjoint(self._forms[chunk[n] or ""]) for n in linked):
            return 0, 0.0
        owners = [n for n, word in enumerate(chunk) for _ in self._forms[word or ""]]
        lemmas = tuple(lemma for word in chunk for lemma in self._forms[word or ""])
        fitting = [
            (stop - start, offered[lemmas[start:stop]], len(set(owners[start:stop])))
            for start, stop in combinations(range(len(lemmas) + 1), 2)
            if lemmas[start:stop] in offered and any(n in linked for n in owners[start:stop])
        ]
        _, probability, words = max(fitting, default=(0, 1, 0))
        return words, log(max(probability, MIN_PROBABILITY))

    def _inferred_links(self, target: Pattern, places: _Places) -> Links:
        """Links for a rule that has none: each target word to the source word likeliest to give it.

        A source word takes each form once, so that it is not matched in two chunks.
        """
        options = [
            (-probability / width, abs(source - number), source, number, form)
            for source, place in enumerate(places)
            for width in (1, 2)
            if source + width <= len(places) and min(places[source : source + width]) >= 0
            for translation, probability in self._proposals.get((place, width), [])
            for number, word in enumerate(target)
            for form in (self._forms[word] if word else ())
            if form in translation
        ]
        links: dict[int, int] = {}
        taken = set()
        for _, _, source, number, form in sorted(options):
            if number not in links and (source, form) not in taken:
                links[number] = source
                taken.add((source, form))
        return tuple((source, number) for number, source in links.items())


def placements(pattern: Pattern, positions: Mapping[str, list[int]], length: int) -> list[_Places]:
    """The ways that a source side fits a sentence of this length, given its words' positions."""
    # Each way so far, with the first position that is still free.
    ways: list[tuple[_Places, int]] = [((), 0)]
    may_skip = True
    for symbol in pattern:
        if symbol is None:
            ways = [((*places, -1), free + 1) for places, free in ways if free < length]
        else:
            ways = [
                ((*places, position), position + 1)
                for places, free in ways
                for position in positions.get(symbol, ())
                if position == free or (may_skip and position > free)
            ][:MAX_PLACEMENTS]
        may_skip = symbol is None
    return [places for places, _ in ways]


@lru_cache(REMEMBERED)
def _linked_chunks(is_word: tuple[bool, ...], links: Links) -> dict[_Span, list[_Chunk]]:
    """For each source word and two-word phrase of a rule, the chunks in which to match it.

    A phrase is matched once in a chunk. Two single words are each matched in it, even with the same
    target word, since Figure 1 empties `seenChunk` for each.
    """
    runs = (list(run) for kept, run in groupby(range(len(is_word)), is_word.__getitem__) if kept)
    chunks: dict[_Span, dict[int, _Chunk]] = defaultdict(dict)
    for run in runs:
        for word in sorted({source for source, target in links if target in run}):
            linked = tuple(n for n, target in enumerate(run) if (word, target) in links)
            for span in [(word, 1), (word, 2), (word - 1, 2)]:
                chunks[span].setdefault(run[0], (slice(run[0], run[-1] + 1), linked))
    return {span: list(own.values()) for span, own in chunks.items()}
