"""Which source words get classifiers, and which tier of mixing weights each word takes."""

import warnings

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, FREQUENT, SEEN, UNSEEN
from lexsel_rbmt.stream.units import names_of, parse_reading
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.settings import Settings

# Applies only when the user has not said which words get classifiers.
DEFAULT_MIN_COUNT = 5
FREQUENT_FROM = 300


def classifier_words(examples: Examples, settings: Settings) -> Array:
    """A mask over source words."""
    counts = _example_counts(examples)
    chosen_by_user = settings.top is not None or settings.words is not None
    wanted: Array = counts >= (settings.min_count or (1 if chosen_by_user else DEFAULT_MIN_COUNT))
    if settings.words is not None:
        listed = {parse_reading(entry).word for entry in settings.words}
        for number, names in _seen(examples).items():
            wanted[number] &= not listed.isdisjoint(names)
    if settings.top is not None:
        wanted[np.argsort(-counts * wanted, kind="stable")[settings.top :]] = False
    return wanted


def tiers(examples: Examples, classified: Array) -> Array:
    counts = _example_counts(examples)
    conditions = [classified & (counts >= FREQUENT_FROM), classified, counts > 0]
    return np.select(conditions, [FREQUENT, CLASSIFIED, SEEN], UNSEEN)


def warn_of_unused_words(examples: Examples, settings: Settings) -> None:
    if not settings.words:
        return
    seen = {name for names in _seen(examples).values() for name in names}
    if unused := [entry for entry in settings.words if parse_reading(entry).word not in seen]:
        warnings.warn(
            f"no examples, and so no classifier, for {len(unused):,} of the listed words: "
            f"{', '.join(unused[:10])}. List source lemmas, as `party` or `party<n>`.",
            LexselWarning,
            stacklevel=2,
        )


def _example_counts(examples: Examples) -> Array:
    labelled = examples.words[examples.answers != ABSENT]
    return np.bincount(labelled, minlength=len(examples.vocabularies.words))


def _seen(examples: Examples) -> dict[int, tuple[str, str]]:
    """Each word that has examples, with the two names by which a list may give it."""
    numbers = np.flatnonzero(_example_counts(examples)).tolist()
    return {number: names_of(examples.vocabularies.words.string(number)) for number in numbers}
