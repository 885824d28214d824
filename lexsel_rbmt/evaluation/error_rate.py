"""Judges a system's choices and rankings against a gold set."""

import math
import zlib
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.evaluation.ranking import ndcg, reciprocal_rank
from lexsel_rbmt.evaluation.statistics import bootstrap_interval, paired_p_value
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.readers.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.stage.selector import Selector
from lexsel_rbmt.stage.trace import Decision
from lexsel_rbmt.stream.units import MAX_CANDIDATES


class Answer(NamedTuple):
    """What a system made of one unit."""

    kept: list[str]
    ranking: list[str]
    # Whether it told the candidates apart at all.
    covered: bool


class Case(NamedTuple):
    """A scored unit: its place among the source's tokens, its right candidates, and a decision."""

    position: int
    right: list[str]
    decision: Decision


class Judgement(NamedTuple):
    """A system's results on a gold set."""

    # Per scored unit.
    wrong: Array
    sentences: Array
    ndcg: float
    mrr: float
    coverage: float

    @property
    def ler(self) -> float:
        return 100 * float(self.wrong.mean())

    def interval(self) -> tuple[float, float]:
        return bootstrap_interval(self.wrong, self.sentences)

    def p_value(self, other: "Judgement") -> float:
        return paired_p_value(self.wrong, other.wrong, self.sentences)


class GoldSet:
    """An ambiguous stream with its right answers, against which systems are judged.

    A unit counts if the reference narrows it. It is wrong if the first candidate kept is not right.
    """

    def __init__(self, source: StreamFile, reference: StreamFile) -> None:
        self.source = source
        self.checksum = zlib.crc32(reference.data, zlib.crc32(source.data))
        self._units = list(narrowed(source, reference))
        self._scored = [
            n for n, (_, offered, right) in enumerate(self._units) if len(right) < len(offered)
        ]
        if not self._scored:
            raise InputError(
                f"nothing to score: {reference.name} removes no candidate of {source.name}. "
                "Give the ambiguous stream, then its disambiguated copy."
            )
        tokens = source.tokens
        ends = (
            b"\n" in b or b"<sent>" in u for b, u in zip(tokens.blanks, tokens.units, strict=True)
        )
        sentences = list(accumulate(ends, initial=0))[1:]
        self._sentences = np.array([sentences[self._units[n][0]] for n in self._scored])

    @classmethod
    def read(cls, source: StrPath, reference: StrPath, encoding: str | None = None) -> "GoldSet":
        return cls(*(StreamFile.read(path, encoding, limits=False) for path in (source, reference)))

    def judge_output(self, output: StreamFile) -> Judgement:
        """An output ranks what it kept first, and the rest in the source's order."""
        units = list(narrowed(self.source, output))
        return self._judge(
            [
                Answer(kept, kept + [c for c in offered if c not in kept], kept != offered)
                for _, offered, kept in map(units.__getitem__, self._scored)
            ]
        )

    def judge_selector(self, selector: Selector) -> Judgement:
        return self.judge_cases(self.cases(selector))

    def judge_places(self, places: Array) -> Judgement:
        """Judge choices that are given as a candidate's place for each token. Nothing is ranked."""
        units = map(self._units.__getitem__, self._scored)
        wrong = [offered[places[index]] not in right for index, offered, right in units]
        return Judgement(np.array(wrong), self._sentences, math.nan, math.nan, math.nan)

    def cases(self, selector: Selector) -> list[Case]:
        decisions = iter(selector.decisions(self.source.data))
        cases = [
            Case(
                index,
                right,
                next(decisions) if len(offered) <= MAX_CANDIDATES else _passed(offered),
            )
            for index, offered, right in self._units
        ]
        return [cases[n] for n in self._scored]

    def judge_cases(self, cases: list[Case]) -> Judgement:
        return self._judge([_answer(case.decision) for case in cases])

    def _judge(self, answers: list[Answer]) -> Judgement:
        pairs = [(a, self._units[n][2]) for a, n in zip(answers, self._scored, strict=True)]
        wrong = np.array(
            [not answer.kept or answer.kept[0] not in right for answer, right in pairs]
        )
        rankings = [[candidate in right for candidate in a.ranking] for a, right in pairs]
        measures = [
            [ndcg(r), reciprocal_rank(r), a.covered]
            for r, (a, _) in zip(rankings, pairs, strict=True)
        ]
        return Judgement(wrong, self._sentences, *np.mean(measures, axis=0).tolist())


def _passed(offered: list[str]) -> Decision:
    """The lack of a decision, for a unit that is past the stage's limits."""
    return Decision("", tuple(offered), (1 / len(offered),) * len(offered), None)


def _answer(decision: Decision) -> Answer:
    candidates, shares, choice = list(decision.candidates), decision.probabilities, decision.choice
    order = sorted(range(len(shares)), key=lambda index: (index != choice, -shares[index]))
    # A candidate that repeats an earlier one's label has probability 0, and is no rival.
    covered = choice is not None and max(shares) - min(s for s in shares if s) > 1e-6
    kept = candidates if choice is None else [candidates[choice]]
    return Answer(kept, [candidates[index] for index in order], covered or max(shares) > 0.999)
