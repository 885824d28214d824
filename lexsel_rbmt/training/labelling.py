"""Finds the right candidate of ambiguous units, from a translation or from a reference stream.

With bitext, a unit is labelled when just one of its candidates is in the translation. A word
aligner gives no more labels than that, and no fewer errors, at many times the cost.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, expand, joined, offsets_of, row_sums
from lexsel_rbmt.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED, class_of
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import Reading, labels, parse_reading, split_unit
from lexsel_rbmt.training.analysis import Side, side_of_units
from lexsel_rbmt.training.examples import Examples, Lines, line_shards
from lexsel_rbmt.training.vocabularies import (
    build_vocabularies,
    counts_of,
    number_text,
    parse_units,
)


class TargetText(NamedTuple):
    """Target-language text as distinct readings, indices into them, and line starts."""

    readings: list[Reading]
    tokens: Array
    lines: Array

    def is_open_class(self) -> Array:
        """For each reading."""
        return np.array([class_of(reading.tags) != CLOSED for reading in self.readings], bool)

    def numbered(self, vocabularies: Vocabularies) -> Lines:
        ids = np.array([vocabularies.labels.id(r.word) for r in self.readings], np.int32)
        is_open = self.is_open_class() & (ids != UNKNOWN)
        return Lines(ids[self.tokens], is_open[self.tokens], self.lines)


def label_from_reference(source: StreamFile, reference: StreamFile) -> Examples:
    """A unit is an example if the reference keeps just one of its labels."""
    answers = np.full(len(source.tokens.units), ABSENT)
    for index, offered, kept in narrowed(source, reference):
        names = labels([parse_reading(text) for text in offered])
        right = {name for name, text in zip(names, offered, strict=True) if text in kept}
        if len(right) == 1 and len(kept) < len(offered):
            answers[index] = list(dict.fromkeys(names)).index(right.pop())
    side = side_of_units([*source.tokens.units, NUL])
    answers = answers[[unit not in (NUL, BREAK) for unit in source.tokens.units]]
    text = number_text(side, build_vocabularies(side, parse_units(side.units)))
    positions = text.ambiguous()
    nowhere = np.full(len(positions), ABSENT)
    lines = np.arange(len(text.sentences) - 1)
    every = lines >= 0
    return Examples(
        text, text.sentences, positions, answers[positions], nowhere, None, every, lines, every
    )


def label_from_bitext(
    source: Side,
    target: Side,
    paired: Array | None = None,
    documents: Array | None = None,
    more_words: Iterable[str] = (),
) -> Examples:
    """By default every line is paired, and is a document of its own."""
    every = np.ones(len(source.lines) - 1, bool)
    paired = every if paired is None else paired
    documents = np.arange(len(every)) if documents is None else documents
    readings = parse_units(source.units)
    offered = [candidate for unit in readings if len(unit) > 2 for candidate in unit[1:]]
    translation = read_target(target, offered)
    counts = zip(translation.readings, counts_of(translation.tokens), strict=False)
    vocabularies = build_vocabularies(source, readings, counts, more_words)
    text = number_text(source, vocabularies)
    positions = text.ambiguous()
    positions = positions[paired[source.lines.searchsorted(positions, "right") - 1]]
    matcher = _Matcher(text, source.lines, readings, translation)
    found = [
        matcher.answers(positions, *shard) for shard in line_shards(source.lines, target.lines)
    ]
    answers, places = (joined((shard[n] for shard in found), np.int64) for n in (0, 1))

    lines = translation.numbered(vocabularies)
    return Examples(text, source.lines, positions, answers, places, lines, paired, documents, every)


def read_target(side: Side, candidates: list[Reading]) -> TargetText:
    """The target side, with its multiwords made to agree with the dictionary's."""
    phrases = {bare_lemma(c): c for c in candidates if " " in c.lemma}
    readings = []
    for unit in side.units:
        # A tagger may leave the surface form in front.
        text = (split_unit(unit) or [""])[-1]
        reading = parse_reading(text)
        if "# " in text and bare_lemma(reading) not in phrases:
            # The analyser's "creer# que" is the dictionary's "creer".
            reading = reading._replace(lemma=parse_reading(text.partition("# ")[0]).lemma)
        readings.append(reading)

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


def bare_lemma(reading: Reading) -> str:
    """Case-folded, and without the mark of an unknown word."""
    return reading.lemma.casefold().removeprefix("*") or reading.lemma


class _Matcher:
    """Looks for the candidates' lemmas in the translation."""

    def __init__(
        self, text: Text, lines: Array, readings: list[list[Reading]], target: TargetText
    ) -> None:
        self._text, self._lines, self._target = text, lines, target
        columns = text.types.columns
        numbers: dict[str, int] = defaultdict(count().__next__, {"": -1})
        # The types were numbered in the order of `readings`, and so were their candidates.
        self._candidates = [
            unit[1 + place]
            for unit, first, size in zip(
                readings, columns.first[1:], columns.count[1:], strict=True
            )
            for place in text.types.candidates.place[first : first + size]
        ]
        self._offered = np.array([numbers[bare_lemma(c)] for c in self._candidates], np.int64)
        self._in_target = np.array(
            [numbers.get(bare_lemma(r), -1) for r in target.readings], np.int64
        )

    def answers(self, positions: Array, first: int, last: int) -> tuple[Array, Array]:
        """The right candidate of each unit in these lines, and where the translation has it."""
        columns, target = self._text.types.columns, self._target
        offered, in_target = self._offered, self._in_target
        positions = positions[slice(*positions.searchsorted(self._lines[[first, last]]))]

        # The target's tokens that some unit offers, sorted by lemma and line.
        start, end = target.lines[[first, last]]
        places = start + np.flatnonzero(in_target[target.tokens[start:end]] >= 0)
        keys = in_target[target.tokens[places]] << 32 | target.lines.searchsorted(places, "right")
        order = np.argsort(keys, kind="stable")
        keys, places = keys[order], places[order]

        types = self._text.tokens[positions]
        owners, entries = expand(columns.first[types], columns.count[types])
        wanted = offered[entries] << 32 | self._lines.searchsorted(positions, "right")[owners]
        starts, ends = keys.searchsorted(wanted), keys.searchsorted(wanted, "right")
        present = ends > starts
        # "Drop the word" shows only as the absence of every rival.
        present |= (offered[entries] < 0) & (row_sums(present, owners, len(types)) == 0)[owners]
        matches = row_sums(present, owners, len(types))

        answers = np.full(len(types), ABSENT)
        sole = present & (matches == 1)[owners]
        answers[owners[sole]] = entries[sole] - columns.first[types[owners[sole]]]

        # Rivals with one lemma can only be told apart by the tags that it has in the translation.
        tied = np.flatnonzero(present & (matches > 1)[owners])
        for group in np.split(tied, np.flatnonzero(np.diff(owners[tied])) + 1):
            if len(set(wanted[group].tolist())) == 1:
                found = target.tokens[places[starts[group[0]] : ends[group[0]]]]
                rivals = [self._candidates[entry] for entry in entries[group]]
                best = _best_by_tags(rivals, [target.readings[token] for token in found])
                if best is not None:
                    unit = owners[group[0]]
                    answers[unit] = entries[group[best]] - columns.first[types[unit]]

        chosen = offsets_of(columns.count[types])[:-1] + answers
        seen = (answers != ABSENT) & (ends > starts)[chosen]
        answer_places = np.full(len(types), ABSENT)
        answer_places[seen] = places[starts[chosen[seen]]]
        return answers, answer_places


def _best_by_tags(rivals: list[Reading], found: list[Reading]) -> int | None:
    seen = {tag for reading in found for tag in reading.tags}
    agreement = [len(seen.intersection(rival.tags)) for rival in rivals]
    best = max(agreement)
    return agreement.index(best) if agreement.count(best) == 1 else None
