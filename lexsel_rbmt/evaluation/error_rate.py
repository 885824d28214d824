"""The lexical-selection error rate (LER)."""

from typing import NamedTuple

from lexsel_rbmt.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.errors import InputError


class ErrorRate(NamedTuple):
    errors: int
    scored: int

    @property
    def percent(self) -> float:
        return 100 * self.errors / self.scored


def judge(source: StreamFile, reference: StreamFile, output: StreamFile) -> list[bool]:
    """For each unit that the reference narrows: is the output's first candidate not among its?"""
    wrong = [
        not chosen or chosen[0] not in right
        for (_, offered, right), (_, _, chosen) in zip(
            list(narrowed(source, reference)), list(narrowed(source, output)), strict=True
        )
        if len(right) < len(offered)
    ]
    if not wrong:
        raise InputError(
            f"nothing to score: {reference.name} removes no candidate of {source.name}. "
            "Give the ambiguous stream, then its disambiguated copy."
        )
    return wrong


def error_rate(source: StreamFile, reference: StreamFile, output: StreamFile) -> ErrorRate:
    wrong = judge(source, reference, output)
    return ErrorRate(sum(wrong), len(wrong))
