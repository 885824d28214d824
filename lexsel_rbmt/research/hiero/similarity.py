"""The sense similarity of each rule's two sides (Chen, Foster and Kuhn 2010)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, Scores, joined
from lexsel_rbmt.errors import warn
from lexsel_rbmt.examples.alignment.ibm1 import Ibm1
from lexsel_rbmt.examples.alignment.sense_similarity import FLOOR, log_factors
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.examples.analysis.lines import Lines
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.research.hiero.aligned_tokens import AlignedTokens, read_aligned
from lexsel_rbmt.research.hiero.contexts import count_contexts
from lexsel_rbmt.research.hiero.rule_keys import SOURCE, TARGET, WHOLE

# How many rules' context vectors are in a worker's memory together.
RULES_AT_ONCE = 2000
# A rule without context gets this percentile of the other rules' values. The paper found a penalty
# best, and the lowest value is no use as one: it lies so far out that it would ban the rule.
NO_CONTEXT_PERCENTILE = 10


class RuleSimilarities:
    """Compares the contexts that some distinct rules have in an aligned bitext."""

    def __init__(self, keys: Array, bitext: AlignedTokens, workers: Workers) -> None:
        self._workers = workers
        texts = (Lines(ids, ids >= 0, lines) for ids, lines in (bitext.source, bitext.target))
        sizes = len(bitext.hashes[SOURCE]), len(bitext.hashes[TARGET])
        self._ibm1 = Ibm1.train(next(texts), next(texts), sizes)
        sides = [np.unique(keys[side], return_inverse=True) for side in (SOURCE, TARGET)]
        self._patterns = [rows for _, rows in sides]
        self._counts = count_contexts([*(own for own, _ in sides), keys[WHOLE]], bitext, workers)

    def logs(self, variant: str, exponents: Sequence[float]) -> Scores:
        """The log of each rule's similarity, or NaN if it has no context on some side."""
        source, target = (counts.vectors(variant) for counts in self._counts)

        def compare(rules: Indices) -> Scores:
            ours, theirs = (patterns[rules] for patterns in self._patterns)
            factors, known = log_factors(
                variant, source(ours, rules), target(theirs, rules), self._ibm1
            )
            logs = factors[:, 0] if "alg1" in variant else (factors * exponents).sum(axis=1)
            return np.where(known, logs, np.nan)

        rules = np.arange(len(self._patterns[SOURCE]))
        groups = np.split(rules, range(RULES_AT_ONCE, len(rules), RULES_AT_ONCE))
        results = self._workers.map(compare, ([group] for group in groups), threads=True)
        return joined(self._workers.progress.track(results, len(groups), "group"), np.float64)


class Similarity(NamedTuple):
    """The features of sense similarity that are asked for, and the bitext that they come from."""

    bitext: Corpus
    languages: tuple[str, str] | None = None
    # The variants, each of which gives a feature.
    similarity: Sequence[str] = ("alg2-cos",)
    exponents: Sequence[float] = (1, 1, 1)
    no_context: float | None = None

    def features(self, keys: Array, workers: Workers) -> dict[str, Scores]:
        """Each feature's name, and its values for the distinct rules that have these keys."""
        say = workers.progress.say
        bitext = read_aligned(self.bitext, self.languages, workers)
        say(f"Counting the contexts of {keys.shape[1]:,} rules")
        similarities, features = RuleSimilarities(keys, bitext, workers), {}
        for variant in dict.fromkeys(self.similarity):
            name = f"LogSim_{variant.replace('-', '_')}"
            logs = features[name] = similarities.logs(variant, self.exponents)
            lacking = np.isnan(logs)
            logs[lacking] = value = self._without_context(logs[~lacking])
            count = f"{lacking.sum():,} of {len(logs):,} rules have no context"
            say(f"{name}: {count}, and get {value + 0:.6g}. --no-context sets that.")
            if lacking.mean() > 0.5:
                warn(
                    f"{count} for {variant}. Give the bitext that the grammar came from, with its "
                    "sides, tokens and case."
                )
        return features

    def _without_context(self, others: Scores) -> float:
        if self.no_context is not None:
            return self.no_context
        if not len(others):
            return math.log(FLOOR)
        return float(np.percentile(others, NO_CONTEXT_PERCENTILE, method="lower"))
