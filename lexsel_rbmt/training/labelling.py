"""Finds the right candidate of ambiguous units, from a translation or from a reference stream.

With bitext, a unit is labelled when just one of its candidates is in the translation. A word
aligner gives no more labels than that, and no fewer errors, at many times the cost.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, expand, offsets_of, row_sums
from lexsel_rbmt.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED, class_of
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import Reading, labels, parse_reading, split_unit
from lexsel_rbmt.training.analysis import Side, SideBuilder
from lexsel_rbmt.training.examples import Examples, Lines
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
    builder = SideBuilder()
    builder.add([*source.tokens.units, NUL])
    side = builder.build()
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
    answers, places = _find_answers(text, source, readings, translation, positions)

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
    lemmas = np.array([numbers[bare_lemma(r)] for r in readings], np.int32)[side.tokens]
    heads = np.flatnonzero(np.isin(lemmas, [numbers[phrase.split(" ")[0]] for phrase in phrases]))
    heads = heads[np.argsort(lemmas[heads], kind="stable")]
    head_lemmas = lemmas[heads]
    tokens = side.tokens.copy()
    for phrase in sorted(phrases, key=len):
        head, *rest = [numbers[word] for word in phrase.split(" ")]
        found = heads[slice(*head_lemmas.searchsorted([head, head + 1]))]
        for distance, lemma in enumerate(rest, 1):
            found = found[lemmas.take(found + distance, mode="clip") == lemma]
        found = found[found + len(rest) < side.lines[side.lines.searchsorted(found, "right")]]
        if len(found):
            tokens[found] = len(readings)
            readings.append(phrases[phrase])
    return TargetText(readings, tokens, side.lines)


def bare_lemma(reading: Reading) -> str:
    """Case-folded, and without the mark of an unknown word."""
    return reading.lemma.casefold().removeprefix("*") or reading.lemma


def _find_answers(
    text: Text, source: Side, readings: list[list[Reading]], target: TargetText, positions: Array
) -> tuple[Array, Array]:
    """Each unit's right candidate, and where the translation has it."""
    columns = text.types.columns
    numbers: dict[str, int] = defaultdict(count().__next__, {"": -1})
    # The types were numbered in the order of `readings`, and so were their candidates.
    candidates = [
        unit[1 + place]
        for unit, first, size in zip(readings, columns.first[1:], columns.count[1:], strict=True)
        for place in text.types.candidates.place[first : first + size]
    ]
    offered = np.array([numbers[bare_lemma(candidate)] for candidate in candidates], np.int64)
    in_target = np.array([numbers[bare_lemma(r)] for r in target.readings], np.int64)
    in_target[in_target > offered.max(initial=-1)] = -1

    # The target's tokens that some unit offers, sorted by lemma and line.
    places = np.flatnonzero((in_target >= 0)[target.tokens])
    keys = in_target[target.tokens[places]] << 32 | target.lines.searchsorted(places, "right")
    order = np.argsort(keys, kind="stable")
    keys, places = keys[order], places[order]

    types = text.tokens[positions]
    owners, entries = expand(columns.first[types], columns.count[types])
    wanted = offered[entries] << 32 | source.lines.searchsorted(positions, "right")[owners]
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
            rivals = [candidates[entry] for entry in entries[group]]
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
