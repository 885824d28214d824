"""Finds the negating words of a language that data/languages does not list."""

from collections.abc import Sequence

from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.stream.units import bare_lemma
from lexsel_rbmt.stream.word_classes import NOUN, class_of


def completed_negating_words(lists: Sequence[Sequence[str]], source: Side) -> list[list[str]]:
    """Return the source's and the target's. The bidix fills an empty list from the other.

    For example, any word of the text whose first translation is `not` or `never` negates.
    """
    entries = {
        (bare_lemma(word), bare_lemma(offered[0]))
        for word, *offered in source.readings
        if word.tags and class_of(word.tags) != NOUN and offered and offered[0].lemma[:1] not in "@"
    }
    ours, theirs = lists
    return [
        list(ours) or sorted({word for word, translation in entries if translation in theirs}),
        list(theirs) or sorted({translation for word, translation in entries if word in ours}),
    ]
