"""Ranks the possible answers for one instance, from all that is known of each."""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Scores

# The least mixed probability, so that its logarithm is finite.
FLOOR = 1e-5


class Evidence(NamedTuple):
    """An instance's possible answers, with a row for each in both matrices."""

    answers: list[str]
    # A column for each of `Weights.mixed`.
    probabilities: Array
    # A column for each of `Weights.added`.
    logs: Array


class Weights(NamedTuple):
    """An answer's score is the log of a mixture of probabilities, plus a weighted sum of logs."""

    mixed: dict[str, float]
    added: dict[str, float]

    def scores(self, evidence: Evidence) -> Scores:
        mixture = evidence.probabilities @ list(self.mixed.values())
        scores: Scores = np.log(mixture + FLOOR) + evidence.logs @ list(self.added.values())
        return scores

    def ranked(self, evidence: Evidence) -> list[str]:
        return [evidence.answers[n] for n in np.argsort(-self.scores(evidence), kind="stable")]


# `benchmarks/semeval.py` fits these to the Spanish trial set, and prints them.
WEIGHTS = Weights(
    mixed={
        # The model's probability, times the trust in it: of labels with a noun, and of others.
        "nouns": 1.0,
        "other labels": 0.09,
        # The dictionaries' shares in context: as they are, and times what the trust leaves.
        "listed": 0.013,
        "listed, for a rare word": 0.286,
        "synonyms": 0.066,
    },
    added={"commonness": 0.158, "likeness": 0.342},
)
