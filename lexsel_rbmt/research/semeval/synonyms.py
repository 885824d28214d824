"""Near synonyms in the target language, found by pivoting through source words.

If "tarea" translates "task", and "task" is also "cometido", then "cometido" may do for "tarea".
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from heapq import nlargest

from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.research.semeval.spelling import Speller, may_be_noun
from lexsel_rbmt.stream.units import bare_lemma, split_word

# Only this many of the likeliest answers give their synonyms.
EXPANDED = 12
# Added to a word's count, so that a word with few links says little.
SMOOTHING = 2
# A source word with a lower share of an answer's links is no pivot for it.
MIN_PIVOT_SHARE = 0.003


class Synonyms:
    """The links between nouns that a model has counted, both ways."""

    def __init__(self, labeller: Labeller, spell: Speller) -> None:
        arrays, words = labeller.decoder.model.arrays, labeller.decoder.vocabularies.words
        keys, counts = (arrays[f"frequency.pairs.{name}"].tolist() for name in ("keys", "counts"))
        self._targets: dict[str, Counter[str]] = defaultdict(Counter)
        self._sources: dict[str, Counter[str]] = defaultdict(Counter)
        for key, count in zip(keys, counts, strict=True):
            if may_be_noun(word := split_word(words.string(key >> 32))):
                answer, has_noun = spell(labeller.words_of(key & 0xFFFFFFFF))
                if answer and has_noun:
                    self._targets[bare_lemma(word)][answer] += count
                    self._sources[answer][bare_lemma(word)] += count
        self._of = cache(self._pivoted)

    def __call__(self, answers: Mapping[str, float], head: str) -> dict[str, float]:
        """The probability of each synonym, given those of the answers for the word `head`."""
        found: dict[str, float] = defaultdict(float)
        for answer in nlargest(EXPANDED, answers, answers.__getitem__):
            for synonym, share in self._of(answer, head).items():
                found[synonym] += answers[answer] * share
        return found

    def _pivoted(self, answer: str, head: str) -> dict[str, float]:
        """The head is no pivot, as it would only bring in its other senses."""
        found: dict[str, float] = defaultdict(float)
        for pivot, first in _shares(self._sources[answer]).items():
            if pivot != head and first >= MIN_PIVOT_SHARE:
                for other, second in _shares(self._targets[pivot]).items():
                    found[other] += first * second
        found.pop(answer, None)
        return found


def _shares(counts: Counter[str]) -> dict[str, float]:
    total = counts.total() + SMOOTHING
    return {word: count / total for word, count in counts.items()}
