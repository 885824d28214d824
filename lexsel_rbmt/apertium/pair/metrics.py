"""chrF and BLEU of several translations against a baseline's, by sacrebleu (Post 2018)."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.significance import SEED, randomisation_p_value

Metric = Literal["chrf", "bleu"]
# sacrebleu holds every n-gram of the references that it is given, so it gets this many at a time.
_LINES_AT_ONCE = 200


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
    """Score each system, and test it against the baseline.

    sacrebleu's own test counts only the trials that differ by more than the systems do. With two
    changed lines there is none, and it gives the lowest p-value that it can.
    """
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF

    # `force` keeps BLEU from logging that a text looks tokenised.
    scorer: Any = CHRF() if metric == "chrf" else BLEU(force=True)

    def score(totals: Array) -> float:
        return float(scorer._compute_score_from_stats(totals.tolist()).score)

    before, scores = _line_counts(scorer, baseline, references), {}
    for system in set(map(tuple, systems)):
        changed = [n for n, line in enumerate(system) if line != baseline[n]]
        after = before.copy()
        if changed:
            texts = ([side[n] for n in changed] for side in (system, references))
            after[changed] = _line_counts(scorer, *texts)
        both = (before + after).sum(axis=0)

        def gap(sums: Array, both: Array = both) -> Array:
            return np.array([score((both + x) / 2) - score((both - x) / 2) for x in sums])

        p_value = randomisation_p_value(after - before, gap, trials)
        scores[system] = SystemScore(score(after.sum(axis=0)), p_value)
    signature = scorer.get_signature()
    signature.update("seed", SEED)
    signature.update("ar", trials)
    found = [scores[tuple(system)] for system in systems]
    return PairedScores(score(before.sum(axis=0)), found, signature.format())


def _line_counts(scorer: Any, lines: Sequence[str], references: Sequence[str]) -> Array:
    """Return a row for each line, with the counts of n-grams from which a score is computed."""
    parts = (slice(n, n + _LINES_AT_ONCE) for n in range(0, len(lines), _LINES_AT_ONCE))
    counts = (scorer._extract_corpus_statistics(lines[n], [references[n]]) for n in parts)
    return np.concatenate([np.array(each, np.int64) for each in counts])


def line_gains(lines: Iterable[tuple[str, str, str]]) -> list[float]:
    """For each baseline, system and reference: the system's chrF in that line, less the other's."""
    from sacrebleu.metrics.chrf import CHRF

    score = CHRF().sentence_score
    return [
        score(after, [wanted]).score - score(before, [wanted]).score
        for before, after, wanted in lines
    ]
