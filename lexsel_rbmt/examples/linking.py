"""Aligns a bitext's lemmas, starting from what the dictionary says of them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, numbered, pair_key
from lexsel_rbmt.examples.alignment.agreement import TokenLinks
from lexsel_rbmt.examples.alignment.links import Lemmas, aligned_lemma, link_lemmas
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.target_text import Spelling, TargetText, read_target, respelled
from lexsel_rbmt.examples.unaligned import (
    NumberedWords,
    TokenFlags,
    spuriously_linked,
    unaligned_tokens,
)
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.units import Reading, split_word

# Ignore links below this strength.
WEAK = 0.3
# From this strength, a target word counts as the translation of some source word.
EXPLAINED = 0.5
# From this strength, both directions of the aligner must agree.
SURE = 0.6


@dataclass(frozen=True, eq=False)
class LinkedBitext:
    """Both sides of a bitext, and the links between their words."""

    source: Side
    # The target as it was analysed, and with its words as the dictionary writes them.
    analysed_target: Side
    target: TargetText
    spellings: Mapping[str, Spelling]
    links: TokenLinks
    # Per source token: the target token of its strongest link, if that is sure.
    places: Indices

    @cached_property
    def weak_places(self) -> Indices:
        """As `places`, with weaker links too. Small words seldom have a sure one."""
        return strongest_links(self.links, len(self.source.tokens), WEAK)

    def words(self) -> tuple[NumberedWords, NumberedWords]:
        """The source's and the target's. They are as large as the text, and so are not kept."""
        ours, our_ids, _ = numbered([(unit[0].word for unit in self.source.readings)])
        theirs, their_ids, _ = numbered([(reading.word for reading in self.target.readings)])
        source = NumberedWords(ours, our_ids[self.source.tokens])
        return source, NumberedWords(theirs, their_ids[self.target.tokens])

    def unaligned(self, counts_weak_links: bool) -> TokenFlags:
        """The tokens that have no link, or only a spurious one."""
        return unaligned_tokens(
            self.weak_places if counts_weak_links else self.places, self._spurious
        )

    def are_translated(self) -> TokenFlags:
        """The tokens of the lines that have both sides."""
        ours, theirs = np.diff(self.source.lines), np.diff(self.target.lines)
        return TokenFlags(np.repeat(theirs > 0, ours), np.repeat(ours > 0, theirs))

    def counted(self, positions: Indices | Mask) -> Iterator[tuple[list[Reading], Reading, int]]:
        """For these linked source tokens: each distinct unit and target word, and how often."""
        keys = pair_key(self.source.tokens[positions], self.target.tokens[self.places[positions]])
        keys, counts = np.unique(keys, return_counts=True)
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            yield self.source.readings[key >> 32], self.target.readings[key & 0xFFFFFFFF], count

    def places_of(self, source: str, target: str) -> Indices:
        """The target's places at which this source word is surely linked to this target word."""
        sources, targets, keys, places = self._places_by_pair
        if source not in sources or target not in targets:
            return places[:0]
        key = sources[source] << 32 | targets[target]
        return places[slice(*keys.searchsorted([key, key + 1]))]

    @cached_property
    def candidates(self) -> dict[str, set[Reading]]:
        """Each source word's candidates in the dictionary, as lemmas with a part of speech."""
        found: dict[str, set[Reading]] = defaultdict(set)
        for word, *offered in self.source.readings:
            found[word.word].update(split_word(each.word) for each in offered)
        return found

    @cached_property
    def written_lemmas(self) -> dict[str, str]:
        """Each target word's lemma as a new entry must have it.

        That is with its `#`, and in lower case unless it hardly ever is.
        """
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for side, first in [(self.source, 1), (self.analysed_target, -1)]:
            for unit, count in zip(side.parsed, side.counts.tolist(), strict=True):
                for text, reading in zip(unit.texts[first:], unit.readings[first:], strict=True):
                    lemma = re.sub(r"\\(.)|<[^>]*>", lambda match: match[1] or "", text)
                    counts[reading.word][lemma] += count * (10 if lemma.islower() else 1)
        return {word: own.most_common(1)[0][0] for word, own in counts.items()}

    @cached_property
    def _spurious(self) -> TokenFlags:
        places = np.flatnonzero(self.links.strengths >= WEAK)
        return spuriously_linked(*self.words(), self.links.sources[places], places)

    @cached_property
    def _places_by_pair(self) -> tuple[dict[str, int], dict[str, int], Array, Indices]:
        """Each side's words with their numbers, and every link's key and place, sorted by key."""
        (ours, our_words), (theirs, their_words) = self.words()
        is_linked = self.places != ABSENT
        places = self.places[is_linked]
        keys = pair_key(our_words[is_linked], their_words[places])
        order = np.argsort(keys, kind="stable")
        sources, targets = ({word: n for n, word in enumerate(own)} for own in (ours, theirs))
        return sources, targets, keys[order], places[order]


def link_bitext(
    source: Side,
    target_side: Side,
    spellings: Mapping[str, Spelling] | None = None,
    workers: Workers | None = None,
    cache: Cache | None = None,
    listed: Iterable[tuple[str, str]] = (),
) -> LinkedBitext:
    """`listed` are more pairs of lemmas that translate each other."""
    spellings = spellings or {}
    readings = [
        [word, *(respelled(candidate, spellings) for candidate in offered)]
        for word, *offered in source.readings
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
    places = strongest_links(links, len(source.tokens), SURE)
    return LinkedBitext(source, target_side, target, spellings, links, places)


def strongest_links(links: TokenLinks, size: int, least: float) -> Indices:
    """For each of this many source tokens: the target token of its strongest link, or ABSENT."""
    places = np.full(size, ABSENT, np.int32)
    found = np.flatnonzero(links.strengths >= least)
    found = found[np.argsort(links.strengths[found], kind="stable")]
    places[links.sources[found]] = found
    return places
