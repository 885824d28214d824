"""Why the stage chooses as it does: each scorer's share, and the words that decided it."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.edits.evidence import EntryEvidence, LearnedEvidence, PhraseEvidence, TermEvidence
from lexsel_rbmt.evaluation.explanation.occlusion import Influence, influences
from lexsel_rbmt.evaluation.explanation.question_trees import Question, QuestionTrees
from lexsel_rbmt.model.edits import Origin
from lexsel_rbmt.stage.decider import Decider, Decisions, ScoredChoice
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.matching.offers import read_unit
from lexsel_rbmt.stage.matching.vetoes import Veto
from lexsel_rbmt.stage.scorers.cues import Cues
from lexsel_rbmt.stage.scorers.faults import Faults
from lexsel_rbmt.stage.scorers.order import BARRED, Order
from lexsel_rbmt.stage.scorers.questions import INFORMANTS
from lexsel_rbmt.stage.search.decoding import Decoded, decode
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.notes import without_note
from lexsel_rbmt.stream.units import (
    labels,
    lemma_of,
    parse_reading,
    parse_unit,
    split_unit,
    split_word,
)

# A context word that moves the odds by fewer nats is not worth naming.
LEAST_INFLUENCE = 0.05
COMMON_VALUES = 5
# The dictionary's only candidate was in no doubt if it keeps this probability among learned ones.
SURE = 0.9


class Candidate(NamedTuple):
    """One candidate of an explained unit, with its scores.

    Scores are in nats above the mean of the unit's candidates. The shares are its terms.
    """

    candidate: str
    label: str
    probability: float
    score: float
    shares: dict[str, float]
    # None for the dictionary's own.
    learned: LearnedEvidence | None
    # Whether it is the pair's own choice. Any other must beat that by its margin, in nats.
    default: bool
    margin: float
    # Whether training saw too little of it, or too little gain, to let it win.
    barred: bool
    generates: bool
    # Whether it applies only near certain words, and none of those is near.
    lacks_cue: bool


class ContextWord(NamedTuple):
    """A word of the sentence, and by how many nats the choice's lead falls if it is hidden."""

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
    """All that is said of one unit's choice."""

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
    # The label that would have won but for its margin, if the default stayed for that reason.
    held_back: str | None
    # False if the dictionary's only candidate stays, and no learned one comes near.
    in_doubt: bool
    # Why the pair's own choice stays although another candidate won, if it does.
    veto: Veto | None = None


class ExplainedPhrase(NamedTuple):
    """A phrase, a term or an entry where it has decided some units, with an item for each."""

    sentence: str
    units: list[int]
    sources: list[str]
    choices: list[str]
    learned: PhraseEvidence | TermEvidence | EntryEvidence


class Explainer:
    """A decoder's choices, with their reasons."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        self._decide = lru_cache(1)(
            Decider(decoder, keeps_reasons=True, leaves_notes=True).decide_whole
        )
        has_questions = bool(decoder.model.section("questions"))
        self._tree = cache(
            QuestionTrees(decoder.model).describe if has_questions else lambda _: None
        )

    def explain(self, stream: bytes) -> Iterator[Explanation]:
        """Explains each ambiguous unit, with the very scores that the stage gives it."""
        decisions = self._decide(stream)
        text, units = _text_and_units(decisions)
        numbers = _unit_numbers(units)
        # The scores are worked out again for their parts. The smallest batch is one sentence.
        for decoded in decode(self._decoder.mix, text, text.ambiguous(), self._decoder.beam, 1):
            batch = decoded.batch
            made = [decisions.choices[position] for position in batch.positions.tolist()]
            choices = batch.offsets[:-1] + np.array(list(map(_number_of_label, made)), np.int64)
            found = self._sentence(text, decoded._replace(choices=choices), units, numbers)
            for each, choice, position in zip(found, made, batch.positions.tolist(), strict=True):
                if position not in decisions.entries:
                    yield each._replace(veto=choice.veto, held_back=None) if choice.veto else each

    def phrases(self, stream: bytes) -> Iterator[ExplainedPhrase]:
        """Explains the units that phrases, terms and entries decide, which `explain` leaves out."""
        decisions = self._decide(stream)
        text, units = _text_and_units(decisions)
        numbers, found = _unit_numbers(units), []
        for edit, decided in decisions.settled():
            own = [split_unit(decisions.units[position] or b"") or [] for position in decided]
            kind = EntryEvidence if edit.origin is Origin.LEXICON else PhraseEvidence
            explained = ExplainedPhrase(
                _sentence_at(text, units, decided[0]),
                numbers[decided].tolist(),
                [(split_unit(units[position]) or [""])[0] for position in decided],
                [without_note(choice) for _, choice in own],
                TermEvidence.of(edit) if edit.term else kind.of(edit),
            )
            found.append(explained)
        yield from sorted(found, key=lambda each: each.units)

    def _sentence(
        self, text: Text, decoded: Decoded, units: list[bytes], numbers: Array
    ) -> Iterator[Explanation]:
        mix, batch, choices = self._decoder.mix, decoded.batch, decoded.choices
        positions, shares = batch.positions, decoded.shares()
        totals, probabilities = shares.sum(axis=1), decoded.probabilities()
        rankings = [
            sorted(range(low, high), key=lambda n: (n != choice, -totals[n]))
            for (low, high), choice in zip(pairwise(batch.offsets.tolist()), choices, strict=True)
        ]
        # Candidates may all have one label, and then the choice is its own rival.
        rivals = np.array([ranking[:2][-1] for ranking in rankings])
        found = influences(mix, text, batch, choices, rivals, totals[choices] - totals[rivals])
        sentence = _sentence_at(text, units, positions[0])
        order = self._decoder.order
        defaults = order.defaults_and_rows(batch.cursor)[0] if order else batch.offsets[:-1]
        for unit, position in enumerate(positions.tolist()):
            source, *offered = split_unit(units[position]) or []
            ranking, first = np.array(rankings[unit]), batch.offsets[unit]
            candidates = self._candidates(
                units[position],
                ranking - first,
                shares[ranking],
                probabilities[ranking],
                defaults[unit] - first,
            )
            choice, held_back = candidates[0], _held_back(candidates)
            is_sure = len(offered) == 1 and not choice.learned and choice.probability >= SURE
            yield Explanation(
                sentence,
                int(numbers[position]),
                source,
                choice.candidate,
                candidates,
                _context(found, unit, position, units),
                float(found.other_sentences[unit]),
                list(self._asked(self._tree(int(batch.words[unit])), batch, unit)),
                held_back,
                not is_sure,
            )

    def _candidates(
        self, unit: bytes, order: Array, shares: Array, probabilities: Array, default: int
    ) -> list[Candidate]:
        """`order` and `default` count the distinct labels. The arrays follow `order`."""
        names, offers = self._decoder.mix.names, self._decoder.offers
        (_, *offered), (_, *readings) = read_unit(unit, offers)
        every = labels(readings)
        distinct = list(dict.fromkeys(every))
        edits = offers.by_place(parse_unit(unit)) if offers else {}
        learned = {place: LearnedEvidence.of(edit) for place, edit in edits.items()}
        centred = shares - shares.mean(axis=0)
        scores = centred.sum(axis=1)
        candidates = []
        for row, number in enumerate(order.tolist()):
            place = every.index(distinct[number])
            own = dict(zip(names, shares[row].tolist(), strict=True))
            margin = abs(own.get(Order.name, 0.0))
            candidates.append(
                Candidate(
                    offered[place],
                    distinct[number],
                    float(probabilities[row]),
                    float(scores[row]),
                    dict(zip(names, centred[row].tolist(), strict=True)),
                    learned.get(place),
                    bool(number == default),
                    margin,
                    margin >= BARRED,
                    not own.get(Faults.name),
                    own.get(Cues.name, 0.0) <= -BARRED,
                )
            )
        return candidates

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


def _text_and_units(decisions: Decisions) -> tuple[Text, list[bytes]]:
    """The text as it was scored, and its units as they came."""
    window = decisions.window
    return Text.of(window.types, window.text), list(map(window.unit, range(len(decisions.units))))


def _number_of_label(choice: ScoredChoice) -> int:
    """The chosen candidate's number among its unit's distinct labels, which are what is scored."""
    every = labels(list(map(parse_reading, choice.texts[1:])))
    return list(dict.fromkeys(every)).index(every[choice.place or 0])


def _unit_numbers(units: list[bytes]) -> Array:
    numbers: Array = np.cumsum([unit.startswith(b"^") for unit in units]) - 1
    return numbers


def _sentence_at(text: Text, units: list[bytes], position: int) -> str:
    start, end = (int(bounds[0]) for bounds in text.reach(np.array([position])))
    return " ".join(filter(None, map(lemma_of, units[start:end])))


def _held_back(candidates: list[Candidate]) -> str | None:
    choice, best = candidates[0], max(candidates, key=lambda each: each.score + each.margin)
    is_ahead = best.score + best.margin - choice.score >= LEAST_INFLUENCE
    return best.label if choice.default and is_ahead else None


def _context(found: Influence, unit: int, position: int, units: list[bytes]) -> list[ContextWord]:
    words = [
        ContextWord(lemma_of(units[other]), other - position, weight)
        for other, weight in zip(found.positions.tolist(), found.words[unit].tolist(), strict=True)
        if abs(weight) >= LEAST_INFLUENCE
    ]
    return sorted(words, key=lambda word: -word.weight)
