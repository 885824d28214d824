"""Chooses one of the translations that lexicons list for a word, or else finds it in doubt.

Macedonian `сирена` is a siren or a mermaid. Nothing in a lexicon tells which a text means, and a
wrong one misleads where an untranslated word does not. So it gets neither, unless a bitext or the
judge clearly prefers one.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import exp, log, log1p
from typing import NamedTuple

from lexsel_rbmt.edits.lexicons import Listing, Listings
from lexsel_rbmt.edits.standards.standard import Standard, Translation
from lexsel_rbmt.edits.trials.judge import Judge

# What each sign adds to a translation's score, in nats. These are a logistic regression's, fitted
# to the words of NTREX's references in six modes.
IN_BIDIX = 0.35
IN_WORDNET = 1.0
IN_TABLE = 1.0
# For each table that has it first among its headword's rows; half of this if second, and so on.
FIRST_IN_TABLE = 0.9
IN_GENERATOR = 0.9
SEVERAL_WORDS = -0.95
# For the share of letter pairs that it has in common with the source word.
SPELT_ALIKE = 1.2
# For the logarithms of its count in a million words of the target text, and of its links.
FREQUENCY = 0.25
LINKS = 1.5
# For each unit of the judge's similarity beyond the usual one.
JUDGED_ALIKE = 8.5
USUAL_SIMILARITY = 0.7
# The judge reads this many of a word's translations, the likeliest ones.
JUDGED_TRANSLATIONS = 3

# What each sign adds to the trust in the best translation. These were fitted to 1,232
# model-labelled words of NTREX. The first is for the share that it and its synonyms have.
TRUST_IN_AGREEMENT = 2.2
TRUST_IN_SCORE = 0.3
TRUST_IN_TABLE = 0.5
TRUST_IN_LINK = 0.4
# A long word has few senses. Letters count up to MAX_TELLING_LETTERS.
TRUST_IN_LETTER = 0.2
MAX_TELLING_LETTERS = 9
# For the logarithm of the number of words that it translates: `put` and `set` say little.
TRUST_IN_VAGUENESS = -0.5
# With less trust, a word is in doubt. Of those just under this, one in six would be false.
MIN_TRUST = 3.7
# Many wordnets were built by machines, so what they alone have needs this score too.
MIN_WORDNET_SCORE = 2.2

# A lemma and its part of speech.
Word = tuple[str, str]
_TRANSLATION = re.compile(
    r"[^\W\d_][^\s\d<>/\\^$@*#+~_[\]{}(),;.]*( [^\s\d<>/\\^$@*#+~_[\]{}(),;.]+){0,2}"
)


@dataclass(slots=True)
class Support:
    """What speaks for one translation of a word, apart from any text."""

    in_bidix: bool = False
    in_wordnet: bool = False
    in_table: bool = False
    score: float = 0.0
    # A word of another written standard is never chosen, but it still shows the main sense.
    is_foreign: bool = False


class Sense(NamedTuple):
    """A word's best translation. It is empty if the word is in doubt."""

    translation: str
    score: float


class Senses:
    """The translations that lexicons list for each word."""

    def __init__(self, listings: Listings, classes_of: Callable[[Listing], Iterable[str]]) -> None:
        """`classes_of` gives the parts of speech in which a row is wanted."""
        self.words: dict[Word, dict[str, Support]] = defaultdict(dict)
        # For each translation: the lemmas that have it.
        self._sources: dict[str, set[str]] = defaultdict(set)
        bidix = listings.of_bidixes()
        for rows in (bidix, listings.wordnet, *listings.tables):
            for row in rows:
                self._sources[row.target].add(row.source)
                for pos in classes_of(row) if _TRANSLATION.fullmatch(row.target) else ():
                    support = self.words[row.source, pos].setdefault(row.target, Support())
                    if rows is bidix:
                        support.in_bidix = True
                    elif rows is listings.wordnet:
                        support.in_wordnet = True
                    else:
                        support.in_table = True
                        support.score += FIRST_IN_TABLE / (1 + row.rank)
        self.words = dict(self.words)

    def keep(
        self, is_usable: Callable[[Word, str], bool], is_generated: Callable[[str, str], bool]
    ) -> None:
        """Drop the translations that cannot be used, and score the others."""
        for (lemma, pos), own in list(self.words.items()):
            for target, support in list(own.items()):
                if not is_usable((lemma, pos), target):
                    del own[target]
                    continue
                support.score += (
                    IN_BIDIX * support.in_bidix
                    + IN_WORDNET * support.in_wordnet
                    + IN_TABLE * support.in_table
                    + IN_GENERATOR * is_generated(target, pos)
                    + SEVERAL_WORDS * (" " in target)
                    + SPELT_ALIKE * _spelling_likeness(lemma, target)
                )
            if not own:
                del self.words[lemma, pos]

    def keep_to(self, standard: Standard) -> None:
        listed = [Translation(a, b, pos) for (a, pos), own in self.words.items() for b in own]
        for source, target, pos in standard.foreign(listed):
            self.words[source, pos][target].is_foreign = True

    def ask(self, judge: Judge) -> None:
        """Add the judge's view. Of a word by itself, an encoder knows the commonest sense best."""
        asked = {
            word: sorted(own, key=lambda target: -own[target].score)[:JUDGED_TRANSLATIONS]
            for word, own in self.words.items()
        }
        pairs = [(lemma, target) for (lemma, _), own in asked.items() for target in own]
        found = dict(zip(pairs, judge.similarities(pairs).tolist(), strict=True))
        for (lemma, pos), own in self.words.items():
            least = min(found[lemma, target] for target in asked[lemma, pos])
            for target, support in own.items():
                support.score += JUDGED_ALIKE * (
                    found.get((lemma, target), least) - USUAL_SIMILARITY
                )

    def best(self, word: Word, frequencies: Mapping[str, float], links: Counter[str]) -> Sense:
        """`frequencies` are per million target words, and `links` this word's in a bitext."""
        own = self.words[word]
        sure = {x: own[x].score + LINKS * log1p(links[x.casefold()]) for x in own}
        scores = {x: sure[x] + FREQUENCY * log1p(frequencies.get(x.casefold(), 0.0)) for x in own}
        best = max(scores, key=lambda target: (not own[target].is_foreign, scores[target]))
        odds = {target: exp(score - scores[best]) for target, score in scores.items()}
        agreeing = sum(odds[target] for target in own if self._are_synonyms(target, best))
        trust = (
            TRUST_IN_AGREEMENT * agreeing / sum(odds.values())
            + TRUST_IN_SCORE * sure[best]
            + TRUST_IN_TABLE * own[best].in_table
            + TRUST_IN_LINK * (links[best.casefold()] > 0)
            + TRUST_IN_LETTER * min(len(word[0]), MAX_TELLING_LETTERS)
            + TRUST_IN_VAGUENESS * log(len(self._sources[best]))
        )
        is_listed = own[best].in_table or own[best].in_bidix or sure[best] >= MIN_WORDNET_SCORE
        is_sure = is_listed and trust >= MIN_TRUST and not own[best].is_foreign
        return Sense(best if is_sure else "", scores[best])

    def _are_synonyms(self, first: str, second: str) -> bool:
        """They are if a second word has them both, or if they are spelt much alike."""
        is_shared = first == second or len(self._sources[first] & self._sources[second]) > 1
        return is_shared or _spelling_likeness(first, second) > 0.6


def _spelling_likeness(first: str, second: str) -> float:
    """Dice's coefficient of their letter pairs."""
    ours, theirs = ({word[n : n + 2] for n in range(len(word) - 1)} for word in (first, second))
    return 2 * len(ours & theirs) / max(len(ours) + len(theirs), 1)
