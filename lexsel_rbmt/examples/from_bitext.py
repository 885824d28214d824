"""Examples from bitext and a dictionary.

A unit is labelled when just one of its candidates is in the translation. A word
aligner gives no more labels than that, and no fewer errors, at many times the cost.
"""

from collections.abc import Iterable

import numpy as np

from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, Array, Indices, joined, rank_in_group, row_sums
from lexsel_rbmt.examples.examples import Examples, Origin, Units
from lexsel_rbmt.examples.matching import Matcher, Matches
from lexsel_rbmt.examples.target_text import TargetText, read_target
from lexsel_rbmt.examples.vocabularies import build_vocabularies, counts_of, number_text
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.stream.units import Reading, parse_units


def label_from_bitext(
    source: Side,
    target: Side,
    paired: Array | None = None,
    documents: Array | None = None,
    more_words: Iterable[str] = (),
    origin: Origin = Origin.BITEXT,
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
    matcher = Matcher(source, _rivals(text, readings), translation)
    found = [_answers(matcher, matches, translation) for matches in matcher]
    units = Units.of(origin, *(joined((shard[n] for shard in found), np.int64) for n in range(3)))
    units = units.take(paired[source.lines.searchsorted(units.positions, "right") - 1])
    return Examples(
        text, source.lines, units, translation.numbered(vocabularies), paired, documents, every
    )


def _rivals(text: Text, readings: list[list[Reading]]) -> list[list[Reading]]:
    """Each distinct unit's candidates as the stage will see them: none, if there is no choice."""
    columns, places = text.types.columns, text.types.candidates.place
    # The types were numbered in the order of `readings`.
    rows = zip(readings, columns.first[1:], columns.count[1:], strict=True)
    return [
        [unit[1 + place] for place in places[first : first + size]] for unit, first, size in rows
    ]


def _answers(
    matcher: Matcher, matches: Matches, target: TargetText
) -> tuple[Indices, Indices, Indices]:
    """Each unit's position, its right candidate, and where the translation has that."""
    positions, owners, candidates, starts, ends, places = matches
    size, present, lemmas = len(positions), matches.present, matcher.lemmas[candidates]
    # "Drop the word" shows only as the absence of every rival.
    present |= (lemmas == ABSENT) & (row_sums(present, owners, size) == 0)[owners]
    counts = row_sums(present, owners, size)[owners]
    right = present & (counts == 1)

    # Rivals with one lemma can only be told apart by the tags that it has in the translation.
    tied = np.flatnonzero(present & (counts > 1))
    for group in np.split(tied, np.flatnonzero(np.diff(owners[tied])) + 1):
        if len(set(lemmas[group].tolist())) == 1:
            found = target.tokens[places[starts[group[0]] : ends[group[0]]]]
            rivals = [matcher.candidates[number] for number in candidates[group]]
            best = _best_by_tags(rivals, [target.readings[token] for token in found])
            if best is not None:
                right[group[best]] = True

    answers, answer_places = np.full((2, size), ABSENT)
    answers[owners[right]] = rank_in_group(owners)[right]
    right &= matches.present
    answer_places[owners[right]] = places[starts[right]]
    return positions, answers, answer_places


def _best_by_tags(rivals: list[Reading], found: list[Reading]) -> int | None:
    seen = {tag for reading in found for tag in reading.tags}
    agreement = [len(seen.intersection(rival.tags)) for rival in rivals]
    best = max(agreement)
    return agreement.index(best) if agreement.count(best) == 1 else None
