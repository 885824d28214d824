"""Compares a bidix with bitext: the translations that it lacks, and those that are never used."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.analysis.sentences import Sentences
from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, Array, pair_key, starts_group
from lexsel_rbmt.examples.matching import Matcher
from lexsel_rbmt.examples.target_text import read_target
from lexsel_rbmt.stream.units import parse_reading, parse_units, split_unit
from lexsel_rbmt.stream.word_classes import CLOSED, PROPER_NOUN, class_of

EXAMPLES = 2
# Of the occurrences of the source word that the bidix leaves unexplained, and of the target word.
MIN_SHARE = 0.1
# An example is best about this many words long.
_EXAMPLE_WORDS = 12


class Missing(NamedTuple):
    # As the streams most often have them.
    source: str
    target: str
    # Pairs that link the two and have none of `offered`, and all pairs with the source word.
    count: int  # type: ignore[assignment]
    occurrences: int
    offered: list[str]
    # Sentences with their translations.
    examples: list[tuple[str, str]]


class Unused(NamedTuple):
    source: str
    candidate: str
    occurrences: int
    # The other candidates, with how many translations have each.
    used: dict[str, int]


class _Words(NamedTuple):
    """For each of a side's distinct units: its reading, a number for its word, and its kind."""

    texts: list[str]
    numbers: Array
    # An entry joins words of one kind. Function words and names have none.
    kinds: Array

    @classmethod
    def of(cls, side: Side, reading: int) -> "_Words":
        texts = [(split_unit(unit) or [""])[reading] for unit in side.units]
        readings = list(map(parse_reading, texts))
        kinds = ["" if class_of(tags) in (CLOSED, PROPER_NOUN) else tags[0] for _, tags in readings]
        numbers = np.unique([each.word for each in readings], return_inverse=True)[1]
        return cls(texts, numbers, np.array(kinds))


class Coverage:
    """Which of the offered candidates each pair's translation has."""

    def __init__(self, source: Side, target: Side) -> None:
        self._source, self._target = source, target
        self._readings = parse_units(source.units)
        offered = [unit[1:] for unit in self._readings]
        matcher = Matcher(
            source, offered, read_target(target, [c for unit in offered for c in unit])
        )
        self._starts = matcher.offsets
        self._uses = np.zeros(len(matcher.candidates), np.int64)
        # Per source token, whether a candidate is in the translation; per target token, whether
        # some word of the sentence offers it.
        self._found, self._claimed = (np.zeros(len(s.tokens), bool) for s in (source, target))
        for matches in matcher:
            self._uses += np.bincount(
                matches.candidates[matches.present], minlength=len(self._uses)
            )
            self._found[matches.positions[matches.owners[matches.present]]] = True
            self._claimed[matches.claimed()] = True

    def unused(self, min_count: int) -> list[Unused]:
        """Candidates that no translation has, where at least `min_count` have a rival."""
        counts = np.bincount(self._source.tokens, minlength=len(self._readings)).tolist()
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        offers: Counter[tuple[str, str]] = Counter()
        for (word, *candidates), start, count in zip(
            self._readings, self._starts, counts, strict=False
        ):
            own = {c.word: int(self._uses[start + n]) for n, c in enumerate(candidates) if c.lemma}
            uses[word.word].update(own)
            offers.update({(word.word, name): count for name in own if len(own) > 1})
        found = [
            Unused(word, name, count, dict((+uses[word]).most_common()))
            for (word, name), count in offers.items()
            if not uses[word][name] and min(count, uses[word].total()) >= min_count
        ]
        return sorted(found, key=lambda each: (-each.occurrences, each.source, each.candidate))

    def missing(
        self, links: Array, min_count: int, sentences: Sentences
    ) -> Iterator[tuple[float, Missing]]:
        """The missing entries with their support, from how many and how exclusive the links are."""
        source, target = self._source, self._target
        ours, theirs = _Words.of(source, 0), _Words.of(target, -1)
        occurrences = np.bincount(ours.numbers[source.tokens])
        unexplained = np.bincount(ours.numbers[source.tokens[~self._found]])
        unclaimed = np.bincount(theirs.numbers[target.tokens[~self._claimed]])
        for left, right, lines in self._stray_links(links, ours, theirs, min_count):
            word, translation, count = ours.numbers[left], theirs.numbers[right], len(lines)
            shares = count / unexplained[word], count / unclaimed[translation]
            offered = [c.word for c in self._readings[left][1:] if not c.lemma.startswith("@")]
            # "creer# que" is no news where the bidix has "creer".
            head = parse_reading(re.sub("#[^<]*", "", theirs.texts[right])).word
            if min(shares) >= MIN_SHARE and head not in offered:
                misfit = np.abs(source.lines[lines + 1] - source.lines[lines] - _EXAMPLE_WORDS)
                examples = [sentences[n] for n in lines[misfit.argsort(kind="stable")[:EXAMPLES]]]
                texts, names = (ours.texts[left], theirs.texts[right]), [*dict.fromkeys(offered)]
                found = Missing(*texts, count, int(occurrences[word]), names, examples)
                yield count * shares[0] * shares[1], found

    def _stray_links(
        self, links: Array, ours: _Words, theirs: _Words, min_count: int
    ) -> Iterator[tuple[int, int, Array]]:
        """Linked words that the bidix does not join: the commonest unit of each, and the lines."""
        places = np.flatnonzero((links != ABSENT) & ~self._claimed)
        places = places[~self._found[links[places]]]
        left, right = self._source.tokens[links[places]], self._target.tokens[places]
        alike = np.flatnonzero((ours.kinds[left] == theirs.kinds[right]) & (ours.kinds[left] != ""))
        keys = pair_key(ours.numbers[left], theirs.numbers[right])
        order = alike[np.argsort(keys[alike], kind="stable")]
        for rows in np.split(order, np.flatnonzero(starts_group(keys[order]))):
            lines = np.unique(self._target.lines.searchsorted(places[rows], "right") - 1)
            if len(lines) >= min_count:
                first, second = (int(np.bincount(side[rows]).argmax()) for side in (left, right))
                yield first, second, lines
