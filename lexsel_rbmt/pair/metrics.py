"""chrF and BLEU of several translations against a baseline's, by sacrebleu (Post 2018)."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

Metric = Literal["chrf", "bleu"]


class SystemScore(NamedTuple):
    """One system's score, and how likely chance is to put it that far from the baseline."""

    score: float
    # By approximate randomisation.
    p_value: float


class PairedScores(NamedTuple):
    """The scores of a baseline and of the systems that are compared with it."""

    baseline: float
    systems: list[SystemScore]
    signature: str


def paired_scores(
    metric: Metric,
    baseline: Sequence[str],
    systems: Sequence[Sequence[str]],
    references: Sequence[str],
    trials: int,
) -> PairedScores:
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF
    from sacrebleu.significance import PairedTest

    logging.getLogger("sacrebleu").setLevel(logging.ERROR)
    scorer = (CHRF if metric == "chrf" else BLEU)(references=[list(references)])
    distinct = list(dict.fromkeys(map(tuple, systems)))
    named: Any = [(str(number), list(each)) for number, each in enumerate([baseline, *distinct])]
    signatures, results = PairedTest(named, {metric: scorer}, None, "ar", trials)()
    ((title, signature),) = signatures.items()
    before, *after = map(vars, results[title])
    # sacrebleu counts only greater differences, and so finds no change significant.
    scores = [
        SystemScore(each["score"], 1.0 if each["score"] == before["score"] else each["p_value"])
        for each in after
    ]
    scores = [scores[distinct.index(tuple(each))] for each in systems]
    return PairedScores(before["score"], scores, signature.format())


def line_gains(lines: Iterable[tuple[str, str, str]]) -> list[float]:
    """For each baseline, system and reference: the system's chrF in that line, less the other's."""
    from sacrebleu.metrics.chrf import CHRF

    score = CHRF().sentence_score
    return [
        score(after, [wanted]).score - score(before, [wanted]).score
        for before, after, wanted in lines
    ]
