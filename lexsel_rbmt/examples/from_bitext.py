"""Examples from bitext and a dictionary.

A unit's answer is the candidate that it is aligned to. That a candidate merely occurs in the
translation will not do, since a word such as `de` occurs in most.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, expand, joined, row_sums
from lexsel_rbmt.examples.examples import Examples, LabelOrigin, Units
from lexsel_rbmt.examples.linking import EXPLAINED, WEAK, LinkedBitext
from lexsel_rbmt.examples.matching import Matcher, Matches
from lexsel_rbmt.examples.target_text import respelled
from lexsel_rbmt.examples.vocabularies import (
    PRUNE_FROM_TOKENS,
    build_vocabularies,
    number_text,
)
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.units import Reading
from lexsel_rbmt.stream.word_classes import CLOSED

# How far from a verb its pronoun is looked for, and from a dropped word its linked neighbours.
NEAR = 3
# In much text, a target word that no unit of the bitext offers must occur so often to be kept.
MIN_UNOFFERED_COUNT = 20


def label_from_bitext(
    bitext: LinkedBitext,
    paired: Array | None = None,
    documents: Array | None = None,
    more_words: Iterable[str] = (),
    origin: LabelOrigin = LabelOrigin.BITEXT,
    first: Vocabularies | None = None,
) -> Examples:
    """By default every line is paired, and is a document of its own.

    The strings of the `first` vocabularies keep their ids.
    """
    source, translation = bitext.source, bitext.target
    every = np.ones(len(source.lines) - 1, bool)
    paired = every if paired is None else paired
    documents = np.arange(len(every)) if documents is None else documents
    vocabularies = build_vocabularies(source, _useful_words(bitext, origin), more_words)
    vocabularies = first.joined(vocabularies) if first else vocabularies
    text = number_text(source, vocabularies)
    finder = _AnswerFinder(bitext, text)
    found = [finder.answers(matches) for matches in finder.matcher]
    units = Units.of(origin, *(joined((shard[n] for shard in found), np.int64) for n in range(3)))
    units = units.take(paired[source.lines.searchsorted(units.positions, "right") - 1])
    return Examples(
        text, source.lines, units, translation.numbered(vocabularies), paired, documents, every
    )


def _useful_words(bitext: LinkedBitext, origin: LabelOrigin) -> list[tuple[Reading, int]]:
    """The target's words with their counts, less those that a model would hardly ever look up."""
    counted = bitext.target.counted()
    offered = {
        candidate.word for _, *candidates in bitext.source.readings for candidate in candidates
    }
    totals: Counter[str] = Counter()
    for reading, count in counted:
        totals[reading.word] += count
    is_large = origin is LabelOrigin.BITEXT and len(bitext.target.tokens) >= PRUNE_FROM_TOKENS
    least = MIN_UNOFFERED_COUNT if is_large else 0
    return [
        (reading, count)
        for reading, count in counted
        if reading.word in offered or (totals[reading.word] >= least and reading.lemma[:1] != "*")
    ]


def _rivals(text: Text, readings: list[list[Reading]]) -> list[list[Reading]]:
    """Each distinct unit's candidates as the stage will see them: none, if there is no choice."""
    columns, places = text.types.columns, text.types.candidates.place
    # The types were numbered in the order of `readings`.
    rows = zip(readings, columns.first[1:], columns.count[1:], strict=True)
    return [
        [unit[1 + place] for place in places[first : first + size]] for unit, first, size in rows
    ]


class _AnswerFinder:
    def __init__(self, bitext: LinkedBitext, text: Text) -> None:
        source, rivals = bitext.source, _rivals(text, bitext.source.readings)
        self._source, self._text, self._bitext = source, text, bitext
        self._candidates = [candidate for unit in rivals for candidate in unit]
        spelt = [[respelled(candidate, bitext.spellings) for candidate in unit] for unit in rivals]
        self.matcher = Matcher(source, spelt, bitext.target)
        self._has_link = np.zeros(len(source.tokens), bool)
        self._has_link[bitext.links.sources[bitext.links.strengths >= WEAK]] = True

    def answers(self, matches: Matches) -> tuple[Indices, Indices, Indices]:
        """Each unit's position, its right candidate, and where the translation has that."""
        positions, owners, candidates = matches[:3]
        size, lemmas = len(positions), self.matcher.lemmas[candidates]
        evidence, places = self._evidence(matches)
        empty = np.flatnonzero(lemmas == ABSENT)
        evidence[empty] = 0.1 * self._is_dropped(positions[owners[empty]])
        best = np.zeros(size)
        np.maximum.at(best, owners, evidence)
        present = (evidence > 0) & (evidence == best[owners])
        counts = row_sums(present, owners, size)[owners]
        right = present & (counts == 1)

        tied = np.flatnonzero(present & (counts > 1))
        for group in np.split(tied, np.flatnonzero(np.diff(owners[tied])) + 1):
            if len(set(lemmas[group].tolist())) == 1 and places[group[0]] != ABSENT:
                fits = self._fits(candidates[group].tolist(), int(places[group[0]]))
                right[group[fits.index(max(fits))]] = fits.count(max(fits)) == 1

        answers, answer_places = np.full((2, size), ABSENT)
        answers[owners[right]] = np.flatnonzero(right) - owners.searchsorted(owners[right])
        answer_places[owners[right]] = places[right]
        return positions, answers, answer_places

    def _evidence(self, matches: Matches) -> tuple[Array, Indices]:
        """For each candidate, how surely the translation has it for this unit, and where."""
        rows, found = expand(matches.starts, matches.ends - matches.starts)
        places, positions = matches.places[found], matches.positions[matches.owners[rows]]
        sources, strengths = (column[places] for column in self._bitext.links)
        is_open = self._text.types.columns.word_class[self._text.tokens[positions]] != CLOSED
        # A content word that the aligner has missed may take one that nothing else explains.
        is_free = is_open & (strengths < EXPLAINED) & (self._bitext.places[positions] == ABSENT)
        values = np.where((sources == positions) & (strengths >= WEAK), strengths, 0.2 * is_free)
        order = np.argsort(values, kind="stable")
        evidence, best = np.zeros(len(matches.owners)), np.full(len(matches.owners), ABSENT)
        evidence[rows[order]], best[rows[order]] = values[order], places[order]
        return evidence, best

    def _is_dropped(self, positions: Indices) -> Mask:
        """A word is dropped if it has no link, and no word where it would stand is unexplained."""
        source, bitext = self._source, self._bitext
        lines = source.lines.searchsorted(positions, "right") - 1
        first, end = bitext.target.lines[lines], bitext.target.lines[lines + 1]
        dropped: Mask = ~self._has_link[positions] & (end > first)
        for step, edge in [(-1, first - 1), (1, end)]:
            anchors = edge
            for distance in range(NEAR, 0, -1):
                others = positions + step * distance
                inside = (others >= source.lines[lines]) & (others < source.lines[lines + 1])
                places = bitext.places.take(others, mode="clip")
                anchors = np.where(inside & (places != ABSENT), places, anchors)
            if dropped.any():
                beside = np.clip(anchors - step, first, end - 1)
                dropped &= bitext.links.strengths.take(beside, mode="clip") >= EXPLAINED
        return dropped

    def _fits(self, candidates: list[int], place: int) -> list[int]:
        """Rivals with one lemma differ in their tags, or in the words that come with them."""
        text, spellings, links = self._bitext.target, self._bitext.spellings, self._bitext.links
        tags = set(text.readings[text.tokens[place]].tags)
        rivals = [self._candidates[number] for number in candidates]
        fits = [len(tags.intersection(rival.tags)) for rival in rivals]
        for number, rival in enumerate(rivals):
            if (spelling := spellings.get(rival.word)) and spelling.companions:
                line = text.lines.searchsorted(place, "right")
                near = range(
                    max(place - NEAR, text.lines[line - 1]), min(place + 2, text.lines[line])
                )
                spare = [
                    text.readings[text.tokens[other]].tags[:1]
                    for other in near
                    if links.strengths[other] < EXPLAINED
                    or links.sources[other] == links.sources[place]
                ]
                fits[number] += 1 if any(spelling.companions.intersection(s) for s in spare) else -1
        return fits
