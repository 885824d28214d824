"""Why the stage chooses as it does: each scorer's share, and the words that decided it."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.explanation.occlusion import Influence, influences
from lexsel_rbmt.scorers.base import Batch
from lexsel_rbmt.scorers.questions import INFORMANTS, Question, Questions
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.decoding import Decoded, decode
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import labels, lemma_of, parse_reading, split_unit, split_word

# A context word that moves the odds by fewer nats is not worth naming.
LEAST_INFLUENCE = 0.05
COMMON_VALUES = 5


class Candidate(NamedTuple):
    """Scores are in nats above the mean of the unit's candidates. The shares are its terms."""

    candidate: str
    label: str
    probability: float
    score: float
    shares: dict[str, float]


class ContextWord(NamedTuple):
    """By how many nats the choice's lead over its rival falls if this word is hidden."""

    word: str
    # Left is below 0.
    distance: int
    weight: float


class Asked(NamedTuple):
    """One question of the word's tree, and where this unit's answer leads."""

    informant: str
    value: str
    # The commonest values that lead to the same side, and to the other.
    like: list[str]
    unlike: list[str]
    translations: dict[str, float]


class Explanation(NamedTuple):
    sentence: str
    # Among the stream's units, from 0.
    unit: int
    source: str
    choice: str
    # The choice, and then the others from the likeliest down.
    candidates: list[Candidate]
    context: list[ContextWord]
    # As a context word's weight, for all the other sentences together.
    other_sentences: float
    questions: list[Asked]


class Explainer:
    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        has_questions = bool(decoder.model.section("questions"))
        self._tree = cache(Questions(decoder.model).describe if has_questions else lambda _: None)

    def explain(self, stream: bytes) -> Iterator[Explanation]:
        """Explains each ambiguous unit, with the very scores that the stage gives it."""
        units, types = scan(stream).units, self._decoder.unit_types()
        text = Text.segment(types, types.number(units))
        numbers = np.cumsum([unit.startswith(b"^") for unit in units]) - 1
        # The smallest batch is one sentence.
        for decoded in decode(self._decoder.mix, text, text.ambiguous(), self._decoder.beam, 1):
            yield from self._sentence(text, decoded, units, numbers)

    def _sentence(
        self, text: Text, decoded: Decoded, units: list[bytes], numbers: Array
    ) -> Iterator[Explanation]:
        mix, batch, choices = self._decoder.mix, decoded.batch, decoded.choices
        positions, shares = batch.positions, decoded.shares()
        totals = shares.sum(axis=1)
        rankings = [
            sorted(range(low, high), key=lambda n: (n != choice, -totals[n]))
            for (low, high), choice in zip(pairwise(batch.offsets.tolist()), choices, strict=True)
        ]
        # Candidates may all have one label, and then the choice is its own rival.
        rivals = np.array([ranking[:2][-1] for ranking in rankings])
        found = influences(mix, text, batch, choices, rivals, totals[choices] - totals[rivals])
        start, end = (int(bounds[0]) for bounds in text.reach(positions[:1]))
        sentence = " ".join(filter(None, map(lemma_of, units[start:end])))
        for unit, position in enumerate(positions.tolist()):
            source, *offered = split_unit(units[position]) or []
            ranking = np.array(rankings[unit])
            candidates = _candidates(
                offered, ranking - batch.offsets[unit], shares[ranking], mix.names
            )
            yield Explanation(
                sentence,
                int(numbers[position]),
                source,
                candidates[0].candidate,
                candidates,
                _context(found, unit, position, units),
                float(found.other_sentences[unit]),
                list(self._asked(self._tree(int(batch.words[unit])), batch, unit)),
            )

    def _asked(self, question: Question | None, batch: Batch, unit: int) -> Iterator[Asked]:
        strings = self._decoder.vocabularies
        while question:
            names = strings.tags if question.informant == "tense" else strings.words
            value = names.string(int(batch.feature(question.informant)[unit]))
            side, other = sorted(
                question.sides, key=lambda s: (value not in s.values, not s.takes_the_rest)
            )
            like, unlike = (
                [split_word(v).lemma or v for v in each.values[:COMMON_VALUES]]
                if question.informant != "tense"
                else each.values[:COMMON_VALUES]
                for each in (side, other)
            )
            yield Asked(INFORMANTS[question.informant], value, like, unlike, side.translations)
            question = side.question


def _candidates(
    offered: list[str], order: Array, shares: Array, names: list[str]
) -> list[Candidate]:
    """`order` counts the distinct labels, and `shares` has a row for each of its entries."""
    every = labels([parse_reading(text) for text in offered])
    distinct = list(dict.fromkeys(every))
    shares = shares - shares.mean(axis=0)
    scores = shares.sum(axis=1)
    probabilities = np.exp(scores - np.logaddexp.reduce(scores))
    return [
        Candidate(
            offered[every.index(distinct[number])],
            distinct[number],
            float(probabilities[row]),
            float(scores[row]),
            dict(zip(names, shares[row].tolist(), strict=True)),
        )
        for row, number in enumerate(order.tolist())
    ]


def _context(found: Influence, unit: int, position: int, units: list[bytes]) -> list[ContextWord]:
    words = [
        ContextWord(lemma_of(units[other]), other - position, weight)
        for other, weight in zip(found.positions.tolist(), found.words[unit].tolist(), strict=True)
        if abs(weight) >= LEAST_INFLUENCE
    ]
    return sorted(words, key=lambda word: -word.weight)
