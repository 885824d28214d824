"""Classifiers for two-word phrases, which `lexsel grammar` uses (Chan, Ng and Chiang 2007)."""

from dataclasses import replace

from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.stage.scorers.loading import PHRASE_SCORERS, PHRASES
from lexsel_rbmt.stage.scorers.vectors import VECTORS
from lexsel_rbmt.training.fitting.classifier_words import WordFilter
from lexsel_rbmt.training.fitting.estimator import Estimator


def fit_phrase_classifiers(phrases: Examples, words: Model, estimator: Estimator) -> Arrays:
    """Phrases get each kind of classifier that `words` has, and share its word vectors."""
    estimator.workers.progress.say(
        f"Fitting classifiers to {len(phrases.answers):,} examples of phrases"
    )
    names = [kind.name for kind in PHRASE_SCORERS if kind.name in words.metadata["parts"]]
    vectors = prefixed(VECTORS.name, words.section(VECTORS.name))
    model = replace(estimator, word_filter=WordFilter(min_count=1)).fit(phrases, names, vectors)
    own = {key: array for key, array in model.arrays.items() if key.partition(".")[0] in names}
    return prefixed(PHRASES, own)
