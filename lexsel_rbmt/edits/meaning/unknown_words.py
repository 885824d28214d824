"""Which translations a word may get that the pair passes through, going by what translators do."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from lexsel_rbmt.stage.matching.verbatim import is_copied, looks_like_name
from lexsel_rbmt.stream.units import Reading, bare_lemma

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `copied-words` and `unknown-endings`.

# A word that translators copy in this share of its links is a name, a symbol or a loan.
MAX_COPIED_SHARE = 0.2
# This many last letters of an unknown word hint at its part of speech.
ENDING_LETTERS = 3
# The hint counts if this many unknown words end alike.
MIN_WORDS_WITH_ENDING = 10
# Among them, a part of speech must be at least this common beside the commonest.
MIN_RATIO_TO_COMMONEST = 0.3


class UnknownWords:
    """Judges translations of the words that the analyser or the bidix lacks."""

    def __init__(self, links: Mapping[Reading, Counter[Reading]]) -> None:
        """`links` has the target words of each such source word, as the text spells it."""
        self._copied: Counter[str] = Counter()
        self._links: Counter[str] = Counter()
        self._endings: dict[str, Counter[str]] = defaultdict(Counter)
        for word, targets in links.items():
            copied = sum(count for target, count in targets.items() if is_copied(word, target))
            self._copied[word.word] += copied
            self._links[word.word] += targets.total()
            ((commonest, _),) = targets.most_common(1)
            if commonest.tags and not (word.tags or looks_like_name(word)):
                self._endings[bare_lemma(word)[-ENDING_LETTERS:]][commonest.tags[0]] += 1

    def may_become(self, word: Reading, target: Reading) -> bool:
        if word.word not in self._links:
            return True
        if self._copied[word.word] >= MAX_COPIED_SHARE * max(self._links[word.word], 1):
            return False
        alike = self._endings.get(bare_lemma(word)[-ENDING_LETTERS:], Counter())
        if word.tags or alike.total() < MIN_WORDS_WITH_ENDING:
            return True
        return alike[target.tags[0]] >= MIN_RATIO_TO_COMMONEST * max(alike.values())
