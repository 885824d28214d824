"""The target side as readings, in the form that the dictionary gives them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.examples.analysis.lines import Lines, line_shards
from lexsel_rbmt.examples.analysis.side import Side, counts_of
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_reading
from lexsel_rbmt.stream.word_classes import CLOSED, class_of


class Spelling(NamedTuple):
    """A candidate as the target's analyser reads it: `preocuparse` is `preocupar` and a pronoun."""

    lemma: str
    # The parts of speech of the words that generation adds to it.
    companions: frozenset[str]


def respelled(candidate: Reading, spellings: Mapping[str, Spelling]) -> Reading:
    spelling = spellings.get(candidate.word)
    return candidate._replace(lemma=spelling.lemma) if spelling else candidate


class TargetText(NamedTuple):
    """Target-language text as distinct readings, indices into them, and line starts."""

    readings: list[Reading]
    tokens: Array
    lines: Array

    def counted(self) -> list[tuple[Reading, int]]:
        """Each reading, and how often it occurs."""
        counts = counts_of(self.tokens, len(self.readings)).tolist()
        return list(zip(self.readings, counts, strict=True))

    def is_open_class(self) -> Array:
        """Whether each reading is a content word."""
        return np.array([class_of(reading.tags) != CLOSED for reading in self.readings], bool)

    def numbered(self, vocabularies: Vocabularies) -> Lines:
        ids = np.array([vocabularies.labels.id(r.word) for r in self.readings], np.int32)
        is_open = self.is_open_class() & (ids != UNKNOWN)
        return Lines(ids[self.tokens], is_open[self.tokens], self.lines)


def read_target(side: Side, candidates: list[Reading]) -> TargetText:
    """The target side, with its multiwords made to agree with the dictionary's."""
    phrases = {bare_lemma(c): c for c in candidates if " " in c.lemma}
    # A tagger may leave the surface form in front.
    texts = [unit.texts[-1] for unit in side.parsed]
    readings = [unit[-1] for unit in side.readings]
    function_words = {bare_lemma(each) for each in readings if class_of(each.tags) == CLOSED}
    for number, (text, reading) in enumerate(zip(texts, readings, strict=True)):
        if "# " in text and (lemma := bare_lemma(reading)) not in phrases:
            head = parse_reading(text.partition("# ")[0]).lemma
            # The analyser's "creer# que" is the dictionary's "creer". "tener# lugar" is no "tener".
            if function_words.issuperset(lemma.split()[len(head.split()) :]):
                readings[number] = reading._replace(lemma=head)

    # A phrase that the analyser left in pieces takes the place of its first word.
    numbers: dict[str, int] = defaultdict(count().__next__)
    lemmas = np.array([numbers[bare_lemma(reading)] for reading in readings], np.int32)
    spelled = {p: [numbers[word] for word in p.split(" ")] for p in sorted(phrases, key=len)}
    tokens = side.tokens.copy()
    places: dict[str, int] = defaultdict(count(len(readings)).__next__)
    for first, last in line_shards(side.lines):
        start, lines = side.lines[first], side.lines[first : last + 1]
        shard = lemmas[side.tokens[start : lines[-1]]]
        for phrase, found in _find_phrases(shard, lines - start, spelled):
            tokens[start + found] = places[phrase]
    return TargetText(readings + [phrases[phrase] for phrase in places], tokens, side.lines)


def _find_phrases(
    lemmas: Array, lines: Array, phrases: dict[str, list[int]]
) -> Iterator[tuple[str, Array]]:
    heads = np.flatnonzero(np.isin(lemmas, [words[0] for words in phrases.values()]))
    heads = heads[np.argsort(lemmas[heads], kind="stable")]
    head_lemmas = lemmas[heads]
    for phrase, (head, *rest) in phrases.items():
        found = heads[slice(*head_lemmas.searchsorted(np.array([head, head + 1], np.int32)))]
        for distance, lemma in enumerate(rest, 1):
            found = found[lemmas.take(found + distance, mode="clip") == lemma]
        found = found[found + len(rest) < lines[lines.searchsorted(found, "right")]]
        if len(found):
            yield phrase, found


def target_text(side: Side) -> TargetText:
    return TargetText([unit[-1] for unit in side.readings], side.tokens, side.lines)
