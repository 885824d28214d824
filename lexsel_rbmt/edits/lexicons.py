"""What people have written down about a text's words, apart from the pair's own bidix.

The reverse bidix, tables of word pairs, Wiktionary and wordnets all come down to pairs of lemmas.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from lexsel_rbmt.stream.units import Reading, bare_lemma

LemmaPair = tuple[str, str]
# Stands for any part of speech but a noun, a verb, an adjective, an adverb and a name.
FUNCTION_WORD = "function word"
# Some pairs tell their homographs apart with these, as in `skola¹`.
_HOMOGRAPH_MARKS = "¹²³⁴"


def cited(word: Reading) -> str:
    """The word as a lexicon cites it."""
    return bare_lemma(word).rstrip(_HOMOGRAPH_MARKS)


def is_word(text: str) -> bool:
    """Whether it is one word without capitals, in any alphabet."""
    is_spelt = text.isalpha() or all(unicodedata.category(x)[0] in "LM" for x in text or " ")
    return is_spelt and text == text.lower()


class Listing(NamedTuple):
    """One row of a lexicon, with the source language's word first."""

    source: str
    target: str
    # Apertium's tag, or FUNCTION_WORD. It is empty if the lexicon does not say.
    part_of_speech: str = ""
    # How many rows its headword has before it. Most lexicons give the main sense first.
    rank: int = 0


class Listings(NamedTuple):
    """All the rows of a training run's lexicons."""

    reverse_bidix: Sequence[Listing]
    # The entries of the pair's own bidix, if there are other lexicons.
    entries: Sequence[tuple[Reading, Reading]] = ()
    tables: Sequence[Sequence[Listing]] = ()
    wordnet: Sequence[Listing] = ()

    def of_bidixes(self) -> list[Listing]:
        """A bidix may have entries for words that the analyser lacks."""
        own = (
            Listing(a.lemma, b.lemma, a.tags[0]) for a, b in self.entries if a.tags[0] == b.tags[0]
        )
        return [*own, *self.reverse_bidix]


class Lexicons:
    """Source lemmas with their translations, by sources that are independent of any corpus."""

    def __init__(
        self,
        reverse_bidix: Iterable[LemmaPair] = (),
        others: Iterable[Iterable[LemmaPair]] = (),
        are_opposites: Callable[[str, str], bool] | None = None,
    ) -> None:
        """Each pair has the source's lemma first. `are_opposites` takes either language's."""
        self.reverse_bidix = set(reverse_bidix)
        self.are_opposites = are_opposites or (lambda first, second: False)
        # For each source lemma: how many of the other lexicons list each translation.
        self._listings: dict[str, Counter[str]] = defaultdict(Counter)
        for pairs in others:
            for source, target in dict.fromkeys(pairs):
                self._listings[source][target] += 1
        self._reversed: dict[str, list[str]] = defaultdict(list)
        for source, target in sorted(self.reverse_bidix):
            self._reversed[source].append(target)

    def __contains__(self, pair: object) -> bool:
        return isinstance(pair, tuple) and (pair in self.reverse_bidix or self.lists(*pair))

    def __iter__(self) -> Iterator[LemmaPair]:
        yield from self.reverse_bidix
        yield from ((source, target) for source, own in self._listings.items() for target in own)

    def lists(self, source: str, target: str) -> bool:
        """Whether any but the reverse bidix has this translation."""
        return target in self._listings.get(source, ())

    def knows(self, source: str) -> bool:
        """Whether any but the reverse bidix has some translation of this lemma."""
        return source in self._listings

    def translations(self, source: str) -> list[str]:
        """Those of the reverse bidix, and then the others by how many lexicons list them."""
        listed = (target for target, _ in self._listings.get(source, Counter()).most_common())
        return list(dict.fromkeys([*self._reversed.get(source, ()), *listed]))
