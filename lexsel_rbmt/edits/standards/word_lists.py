"""What data/languages/standards and hunspell's dictionaries say of a language's standards."""

from collections import defaultdict
from collections.abc import Iterable, Set
from functools import cache
from pathlib import Path

from lexsel_rbmt.apertium.modes import standards
from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.errors import ApertiumError, UsageError
from lexsel_rbmt.package_data import bundled

# In a list, this follows a word that the other standards have too, in another sense.
OTHER_SENSE = "*"
NO_DICTIONARY = "-"


@cache
def _rows(language: str) -> list[list[str]]:
    """The standards' names, their spelling dictionaries, and then their words for each meaning."""
    path = Path(bundled("data", "languages", "standards", f"{language}.tsv"))
    lines = path.read_text("utf-8").splitlines() if path.is_file() else ["", NO_DICTIONARY]
    return [line.split("\t") for line in lines]


def standard_of(mode_name: str, wanted: str | None = None) -> str:
    """`spa-eng_US` writes `US`, and `spa-eng` the first standard that is listed for English.

    A user may have `wanted` another. In a language that has no list, it is the name's own ending.
    """
    language, _, variant = standards(mode_name)[1].partition("_")
    names = list(filter(None, _rows(language)[0]))
    named = [x for x in names if (wanted or variant).casefold().startswith(x.casefold())]
    if wanted and not named:
        remedy = f"Choose one of: {', '.join(names)}." if names else "Drop --standard."
        raise UsageError(f"no written standard {wanted!r} is listed for {language}. {remedy}")
    return [*named, *names, variant][0]


class WordList:
    """The words that one standard of a language does not use, and another does."""

    def __init__(self, language: str, standard: str) -> None:
        names, dictionaries, *rows = _rows(language)
        column = names.index(standard) if rows else 0
        # The standard's own dictionary comes first. Without that one, the others say nothing.
        ordered = dict.fromkeys([dictionaries[column], *dictionaries])
        has_own = dictionaries[column] != NO_DICTIONARY
        self.dictionaries = [name for name in ordered if has_own and name != NO_DICTIONARY]
        self.can_spell = bool(self.dictionaries) and all(map(_is_installed, self.dictionaries))
        # For each word of another standard: this one's words for the same meaning.
        self._own_words: dict[str, set[str]] = defaultdict(set)
        shared = set()
        for cells in rows:
            own = {word.rstrip(OTHER_SENSE) for word in cells[column].split(", ")}
            shared |= own
            for marked in (word for cell in cells for word in cell.split(", ")):
                if (word := marked.rstrip(OTHER_SENSE)) not in own:
                    self._own_words[word] |= own
                shared |= {word} if word != marked else set()
        self._always_foreign = self._own_words.keys() - shared

    def __bool__(self) -> bool:
        return bool(self._own_words)

    def is_foreign(self, lemma: str, translations: Set[str]) -> bool:
        """`gas` is foreign to British English if its source word's `translations` have `petrol`.

        It is also if that word has no other translation, since nothing then shows its sense.
        """
        lemma = lemma.casefold()
        if not self._always_foreign.isdisjoint([lemma, *lemma.split()]):
            return True
        others = translations - {lemma}
        return lemma in self._own_words and bool(not others or others & self._own_words[lemma])

    def foreign_spellings(self, words: Iterable[str]) -> set[str]:
        """Those that the standard's own dictionary lacks, and another standard's has."""
        if not self.can_spell:
            return set()
        own, *others = self.dictionaries
        lacking = _misspelt(own, words)
        return set().union(*(lacking - _misspelt(other, lacking) for other in others))


@cache
def _is_installed(dictionary: str) -> bool:
    try:
        _misspelt(dictionary, [])
    except ApertiumError:
        return False
    return True


def _misspelt(dictionary: str, words: Iterable[str]) -> set[str]:
    text = "".join(f"{word}\n" for word in set(words) if word.isalpha())
    listed = run([["hunspell", "-d", dictionary, "-i", "utf-8", "-l"]], text.encode())
    return set(listed.decode(errors="replace").split())
