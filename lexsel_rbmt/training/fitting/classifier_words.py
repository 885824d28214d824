"""Which source words get classifiers, and which tier of mixing weights each word takes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array
from lexsel_rbmt.errors import warn
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.metadata import CLASSIFIED, FREQUENT, SEEN, UNSEEN
from lexsel_rbmt.stream.units import names_of, parse_reading

# The examples that a word needs for a classifier, unless the user has chosen the words.
DEFAULT_MIN_COUNT = 5
# With this many examples, a word takes the mixing weights of frequent words.
FREQUENT_FROM = 300


class WordFilter(NamedTuple):
    """The user's choice of words for classifiers. A word must pass each test that is set."""

    min_count: int | None = None
    top: int | None = None
    words: Sequence[str] | None = None


def classifier_words(examples: Examples, choice: WordFilter) -> Array:
    """Whether each source word gets a classifier."""
    counts = _example_counts(examples)
    chosen_by_user = choice.top is not None or choice.words is not None
    wanted: Array = counts >= (choice.min_count or (1 if chosen_by_user else DEFAULT_MIN_COUNT))
    if choice.words is not None:
        listed = {parse_reading(entry).word for entry in choice.words}
        for number, names in _seen(examples).items():
            wanted[number] &= not listed.isdisjoint(names)
    if choice.top is not None:
        wanted[np.argsort(-counts * wanted, kind="stable")[choice.top :]] = False
    return wanted


def tiers(examples: Examples, classified: Array) -> Array:
    """The tier of each source word, by how many examples it has."""
    counts = _example_counts(examples)
    conditions = [classified & (counts >= FREQUENT_FROM), classified, counts > 0]
    return np.select(conditions, [FREQUENT, CLASSIFIED, SEEN], UNSEEN)


def warn_of_unused_words(examples: Examples, choice: WordFilter) -> None:
    if not choice.words:
        return
    seen = {name for names in _seen(examples).values() for name in names}
    if unused := [entry for entry in choice.words if parse_reading(entry).word not in seen]:
        warn(
            f"no examples, and so no classifier, for {len(unused):,} of the listed words: "
            f"{', '.join(unused[:10])}. List source lemmas, as `party` or `party<n>`."
        )


def _example_counts(examples: Examples) -> Array:
    labelled = examples.words[examples.answers != ABSENT]
    return np.bincount(labelled, minlength=len(examples.vocabularies.words))


def _seen(examples: Examples) -> dict[int, tuple[str, ...]]:
    """Each word that has examples, with the two names by which a list may give it."""
    numbers = np.flatnonzero(_example_counts(examples)).tolist()
    return {number: names_of(examples.vocabularies.words.string(number)) for number in numbers}
