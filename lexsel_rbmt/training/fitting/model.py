"""Fits all the scorers to one set of examples."""

import warnings

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, SEEN, UNSEEN
from lexsel_rbmt.stream.units import parse_reading
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.frequency import fit_frequency
from lexsel_rbmt.training.fitting.hmm import fit_hmm
from lexsel_rbmt.training.fitting.maxent import TEMPLATES, fit_maxent
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.workers import Workers

# Applies only when the user has not said which words get classifiers.
DEFAULT_MIN_COUNT = 5


def fit_scorers(examples: Examples, settings: Settings, workers: Workers) -> Model:
    """A model that lacks only its mixing weights."""
    counts = example_counts(examples)
    wanted = _classifier_words(examples, counts, settings)
    tiers = np.select([wanted, counts > 0], [CLASSIFIED, SEEN], UNSEEN).astype(np.uint8)
    model = Model({"scorers": {"maxent": {"templates": list(TEMPLATES)}}}, {"mix.tiers": tiers})
    model.arrays |= examples.vocabularies.arrays()
    model.arrays |= fit_frequency(examples)
    model.arrays |= fit_hmm(examples)
    model.arrays |= fit_maxent(examples, wanted, model, workers)
    return model


def example_counts(examples: Examples) -> Array:
    """How many labelled examples each source word has."""
    labelled = examples.words[examples.answers != ABSENT]
    return np.bincount(labelled, minlength=len(examples.vocabularies.words))


def warn_of_unused_words(examples: Examples, settings: Settings) -> None:
    seen = {name for word in _seen(examples, example_counts(examples)).values() for name in word}
    if unused := [entry for entry in settings.words or () if parse_reading(entry).word not in seen]:
        warnings.warn(
            f"no examples, and so no classifier, for {len(unused):,} of the listed words: "
            f"{', '.join(unused[:10])}. List source lemmas, as `party` or `party<n>`.",
            LexselWarning,
            stacklevel=2,
        )


def _seen(examples: Examples, counts: Array) -> dict[int, tuple[str, str]]:
    """Each word that has examples, with the two names by which a list may give it."""
    strings = {n: examples.vocabularies.words.string(n) for n in np.flatnonzero(counts).tolist()}
    return {number: (word, word.rpartition("<")[0]) for number, word in strings.items()}


def _classifier_words(examples: Examples, counts: Array, settings: Settings) -> Array:
    chosen_by_user = settings.top is not None or settings.words is not None
    wanted: Array = counts >= (settings.min_count or (1 if chosen_by_user else DEFAULT_MIN_COUNT))
    if settings.words is not None:
        listed = {parse_reading(entry).word for entry in settings.words}
        for number, names in _seen(examples, counts).items():
            wanted[number] &= not listed.isdisjoint(names)
    if settings.top is not None:
        wanted[np.argsort(-counts * wanted, kind="stable")[settings.top :]] = False
    return wanted
