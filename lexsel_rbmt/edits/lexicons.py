"""What people have written down about a text's words, apart from the pair's own bidix.

The reverse bidix, tables of word pairs, Wiktionary and wordnets all come down to pairs of lemmas.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator

from lexsel_rbmt.stream.units import Reading, bare_lemma

LemmaPair = tuple[str, str]
# Some pairs tell their homographs apart with these, as in `skola¹`.
_HOMOGRAPH_MARKS = "¹²³⁴"


def cited(word: Reading) -> str:
    """The word as a lexicon cites it."""
    return bare_lemma(word).rstrip(_HOMOGRAPH_MARKS)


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
