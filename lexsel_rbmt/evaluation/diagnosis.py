"""Where a model goes wrong on a gold set: by method, by scorer, by word and by confidence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.edits.evidence import LearnedEvidence, entry_name
from lexsel_rbmt.evaluation.error_rate import Case, GoldSet, Judgement
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.edits import Edit, Force
from lexsel_rbmt.stage.decider import Decider
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stage.scorers.properties import Need
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.decoding import ScoredBatch, batches
from lexsel_rbmt.stage.search.mix import methods_of, stored_scorers
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.selector import Selector
from lexsel_rbmt.stream.units import (
    NOTHING,
    labels,
    lemma_of,
    parse_reading,
    parse_unit,
)

CONTEXT_UNITS = 9
BINS = 10
# With fewer units, a bin's accuracy is mostly chance, so it joins the next.
MIN_BIN = 20


class Mistake(NamedTuple):
    """One wrong choice, with the words around it."""

    line: int
    word: str
    chosen: str
    right: str
    probability: float
    # Lemmas, since a stream has no surface forms.
    before: str
    lemma: str
    after: str


class WordErrors(NamedTuple):
    """All the mistakes for one source word."""

    word: str
    units: int
    # By the chosen and the right label, the commonest first.
    confusions: dict[tuple[str, str], list[Mistake]]

    @property
    def errors(self) -> int:
        return sum(map(len, self.confusions.values()))


class ScorerGain(NamedTuple):
    """A row of the diagnosis: how a scorer does alone, and what it adds to the method."""

    name: str
    # None for a guard, which only holds the other scorers back.
    alone: Judgement | None
    # The method without it, or with it if it is left out. None if it is the method's only one.
    changed: Judgement | None
    is_used: bool


class Example(NamedTuple):
    """One place in the text where a learned translation is chosen."""

    line: int
    probability: float
    before: str
    lemma: str
    after: str


class LearnedChoice(NamedTuple):
    """A learned translation, and the units of the text that it is chosen for."""

    word: str
    translation: str
    offered: tuple[str, ...]
    evidence: LearnedEvidence
    examples: list[Example]


class Bin(NamedTuple):
    """The choices whose probabilities lie in one range, and how many of them are right."""

    confidence: float
    accuracy: float
    units: int


class Diagnosis:
    """All that the error report says of a model on a gold set."""

    def __init__(self, gold: GoldSet, path: StrPath | None, method: str | None = None) -> None:
        self.gold = gold
        self.decoder = Decoder(load_model(path), method)
        self._model = self.decoder.model
        self._cases = gold.cases(Selector(self._model, method=method))
        self.result = gold.judge_cases(self._cases)
        self.mistakes = list(self._mistakes())
        self._batches: dict[bool, tuple[Text, list[TextBatch]]] = {}

    def baselines(self) -> dict[str, Judgement]:
        """The first candidate and the model's other methods, the worst first."""
        results = {"first candidate": self.gold.judge_output(self.gold.source)}
        for method in methods_of(self._model).keys() - {self.decoder.method}:
            results[method] = self._judge(method=method)
        return dict(sorted(results.items(), key=lambda item: (-item[1].ler, item[0])))

    def gains(self) -> Iterator[ScorerGain]:
        used = set(self.decoder.mix.names)
        names = stored_scorers(self.decoder.model)
        for name in sorted(names, key=lambda name: (all_scorers()[name].needs is Need.GUARD, name)):
            others = used ^ {name}
            alone = None if all_scorers()[name].needs is Need.GUARD else self._judge(scorers={name})
            yield ScorerGain(
                name, alone, self._judge(scorers=others) if others else None, name in used
            )

    def learned_choices(self) -> list[LearnedChoice] | None:
        """What --extend would put into the gold set's text, the commonest first. None if the model
        has learned nothing."""
        decoder = Decoder(self._model, self.decoder.method, extend=True)
        if not (decoder.offers and decoder.edits.has(Force.OFFER)):
            return None
        lines = self.gold.source.lines()
        decisions = Decider(decoder, keeps_reasons=True).decide_whole(
            bytes(self.gold.source.tokens)
        )
        found: dict[Edit, list[Example]] = defaultdict(list)
        for position, (_, shares, place, veto) in decisions.choices.items():
            edits = decoder.offers.by_place(parse_unit(decisions.window.unit(position)))
            if not veto and place is not None and place in edits:
                example = Example(lines[position], shares[place], *self._around(position, lines))
                found[edits[place]].append(example)
        choices = [
            LearnedChoice(
                edit.word,
                entry_name(edit.output),
                edit.pattern[0].in_dictionary,
                LearnedEvidence.of(edit),
                examples,
            )
            for edit, examples in found.items()
        ]
        return sorted(choices, key=lambda each: (-len(each.examples), each[:2]))

    def words(self) -> list[WordErrors]:
        """The words that have errors, those with the most first."""
        units = Counter(parse_reading(case.decision.source).word for case in self._cases)
        groups: dict[tuple[str, str, str], list[Mistake]] = defaultdict(list)
        for mistake in self.mistakes:
            groups[mistake.word, mistake.chosen, mistake.right].append(mistake)
        words: dict[str, WordErrors] = {}
        for (word, chosen, right), found in sorted(groups.items(), key=lambda g: -len(g[1])):
            words.setdefault(word, WordErrors(word, units[word], {})).confusions[chosen, right] = (
                found
            )
        return sorted(words.values(), key=lambda each: (-each.errors, each.word))

    def calibration(self) -> list[Bin]:
        """The choices in bins by their probability."""
        confidence = np.array(
            [c.decision.probabilities[c.decision.choice or 0] for c in self._cases]
        )
        numbers = np.minimum(confidence * BINS, BINS - 1).astype(int)
        for number in range(BINS - 1):
            if (numbers == number).sum() < MIN_BIN:
                numbers[numbers == number] += 1
        return [
            Bin(
                float(confidence[own].mean()),
                1 - float(self.result.wrong[own].mean()),
                int(own.sum()),
            )
            for own in (numbers == number for number in np.unique(numbers))
        ]

    def _judge(self, **method: Any) -> Judgement:
        """Methods share the text's batches, and with them each scorer's scores."""
        decoder = Decoder(self._model, **method)
        # Only a mix with the order's guard knows a renamed candidate.
        if (key := bool(decoder.order)) not in self._batches:
            types = decoder.unit_types()
            text = Text.segment(types, types.number(self.gold.source.tokens.units))
            self._batches[key] = text, list(batches(text, text.ambiguous()))
        text, own = self._batches[key]
        places = np.zeros(len(text.tokens), int)
        for batch in own:
            choices = ScoredBatch(decoder.mix, batch).decide(decoder.mix.weights, decoder.beam)
            first = text.types.columns.first[text.tokens[batch.positions]]
            places[batch.positions] = text.types.candidates.place[
                first + choices - batch.offsets[:-1]
            ]
        return self.gold.judge_places(places)

    def _mistakes(self) -> Iterator[Mistake]:
        lines = self.gold.source.lines()
        for case, wrong in zip(self._cases, self.result.wrong, strict=True):
            if wrong:
                yield self._mistake(case, lines)

    def _mistake(self, case: Case, lines: list[int]) -> Mistake:
        position, right, (source, offered, probabilities, choice) = case
        names = [name or NOTHING for name in labels(list(map(parse_reading, offered)))]
        return Mistake(
            lines[position],
            parse_reading(source).word,
            names[choice or 0],
            ", ".join(dict.fromkeys(n for n, c in zip(names, offered, strict=True) if c in right)),
            probabilities[choice or 0],
            *self._around(position, lines),
        )

    def _around(self, position: int, lines: list[int]) -> tuple[str, str, str]:
        units = self.gold.source.tokens.units

        def lemmas(start: int, end: int) -> str:
            near = range(max(start, 0), min(end, len(units)))
            return " ".join(lemma_of(units[n]) for n in near if lines[n] == lines[position]).strip()

        return (
            lemmas(position - CONTEXT_UNITS, position),
            lemmas(position, position + 1),
            lemmas(position + 1, position + 1 + CONTEXT_UNITS),
        )
