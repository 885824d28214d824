"""Tells a translation that says something else of the same kind: `girl` for `boy`.

Such words stand in the same contexts, so loose translations link them and the scorers cannot tell
them apart. data/languages/contrasts lists them, and a wordnet adds more opposites.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from functools import cache
from pathlib import Path

from lexsel_rbmt.edits.lexicons import Lexicons, cited
from lexsel_rbmt.language_codes import long_code
from lexsel_rbmt.package_data import bundled
from lexsel_rbmt.stream.units import Reading
from lexsel_rbmt.stream.word_classes import NOUN, class_of

# For one word: the members of each class that it can mean, as in `{"kin": {"nephew", "cousin"}}`.
Meanings = Mapping[str, Set[str]]
VULGAR = "vulgar"
# A word of these classes, or with one of these tags, is never dropped and never becomes another.
_EXACT_CLASSES = frozenset(["number", "comparative", "modal"])
_EXACT_TAGS = frozenset(["num", "ord", "vaux", "vbmod"])


@cache
def listed_meanings(language: str) -> dict[str, Meanings]:
    """Return the meanings of each listed lemma. A language that has no file has none."""
    path = Path(bundled("data", "languages", "contrasts", f"{long_code(language)}.tsv"))
    meanings: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for row in path.read_text("utf-8").splitlines() if path.is_file() else ():
        if not row.startswith("#"):
            name, member, lemmas = row.split("\t")
            for lemma in lemmas.split(", "):
                meanings[lemma.casefold()][name].add(member)
    return {lemma: dict(classes) for lemma, classes in meanings.items()}


class Contrasts:
    """The vetoes that lists of words and lexicons give for one pair of languages."""

    def __init__(self, languages: Iterable[str], lexicons: Lexicons) -> None:
        self._source, self._target = map(listed_meanings, languages)
        self._lexicons = lexicons

    def forbids(self, word: Reading, offered: Iterable[Reading], target: Reading) -> bool:
        """Whether the target would change the meaning. `offered` is what the bidix gives."""
        source, lemma, known = cited(word), cited(target), set(map(cited, offered))
        if lemma in known:
            return False
        ours, theirs = self._meanings(source, known), self._target.get(lemma, {})
        if VULGAR in theirs and VULGAR not in ours:
            return True
        if (source, lemma) in self._lexicons.reverse_bidix:
            return False
        agreeing = {name for name in ours if name in theirs and ours[name] & theirs[name]}
        if (ours.keys() & theirs.keys()) - agreeing:
            return True
        if self.is_exact(word) and not agreeing & _EXACT_CLASSES:
            return True
        if self._lexicons.lists(source, lemma):
            return False
        added = theirs.keys() - agreeing if class_of(target.tags) != NOUN else ()
        is_opposite = any(self._lexicons.are_opposites(each, lemma) for each in (source, *known))
        return is_opposite or not _EXACT_CLASSES.isdisjoint(added)

    def is_exact(self, word: Reading) -> bool:
        """Whether it is a numeral, a comparative or a modal, as the noun `second` is not."""
        is_listed = not _EXACT_CLASSES.isdisjoint(self._source.get(cited(word), ()))
        return class_of(word.tags) != NOUN and (is_listed or not _EXACT_TAGS.isdisjoint(word.tags))

    def _meanings(self, source: str, translations: Iterable[str]) -> Meanings:
        """In a class that does not list the word, it means what its bidix translations do."""
        found: dict[str, set[str]] = defaultdict(set)
        for translation in translations:
            for name, members in self._target.get(translation, {}).items():
                found[name] |= members
        return {**found, **self._source.get(source, {})}
