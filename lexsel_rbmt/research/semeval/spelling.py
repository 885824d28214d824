"""A model's labels as the task's gold spells its answers, and how common each answer is."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import log
from typing import NamedTuple

from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.stream.units import Reading, bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, NOUN, class_of

# An untagged word that is among this many of the commonest is taken for a function word.
FUNCTION_WORD_RANK = 40
# Answers to fill up with are taken from this many of the commonest labels.
COMMON_LABELS = 500


class Spelt(NamedTuple):
    """A label as an answer, which is empty if the label makes none."""

    answer: str
    has_noun: bool


class Speller:
    """Turns one model's labels into answers."""

    def __init__(self, labeller: Labeller) -> None:
        self._labeller, self._labels = labeller, labeller.decoder.vocabularies.labels
        counts = labeller.decoder.model.arrays["frequency.targets"][FIRST_ID:].tolist()
        # How often the corpus has each target lemma, whatever its part of speech.
        self.counts: Counter[str] = Counter()
        for label, count in zip(self._labels.strings(), counts, strict=True):
            self.counts[bare_lemma(split_word(label))] += count

    def __call__(self, words: Sequence[Reading]) -> Spelt:
        """Lemmas, with function words only inside a phrase."""
        content = [
            place
            for place, word in enumerate(words)
            if class_of(word.tags) != CLOSED
            and (word.tags or self._labels.id(word.word) > FUNCTION_WORD_RANK)
        ]
        answer = " ".join(map(bare_lemma, words[content[0] : content[-1] + 1])) if content else ""
        return Spelt(answer if is_writable(answer) else "", any(map(may_be_noun, words)))

    def commonness(self, answer: str) -> float:
        """The log of its count, which is above 0 even if the corpus lacks it."""
        return log(2 + self.counts[answer])

    @cached_property
    def common_nouns(self) -> list[str]:
        """Answers to fill up with, where the corpus and the dictionaries give fewer than five."""
        numbers = range(FIRST_ID, min(len(self._labels), COMMON_LABELS))
        labels = map(self._labeller.words_of, numbers)
        ranked = sorted(labels, key=lambda words: not words or class_of(words[0].tags) != NOUN)
        return [answer for words in ranked if (answer := self(words).answer)]


def may_be_noun(word: Reading) -> bool:
    return class_of(word.tags) == NOUN or not word.tags


def is_writable(answer: str) -> bool:
    """Whether an answer file can hold it."""
    return any(map(str.isalpha, answer)) and not set(answer) & set(";:")


def singulars(answers: Iterable[str]) -> dict[str, str]:
    """Maps `cepas` to `cepa`, if both are there. Analysers leave unknown words inflected."""
    found = {answer: answer for answer in answers}
    for answer in found:
        stems = (answer.removesuffix(ending) for ending in ("es", "s"))
        found[answer] = next((s for s in stems if s != answer and s in found), answer)
    return found
