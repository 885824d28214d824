"""Opposites for `meaning.py`: antonyms from WordNet, and words with negative affixes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache

from building.phrasebook import PHRASEBOOKS
from building.places import DATA, WORDNET
from lexsel_rbmt.readers.lexicons.wordnet import Synset, read_english, read_wordnet

# A shorter word is the end of too many others by chance.
MIN_STEM = 4


def opposites(language: str, words: Collection[str]) -> dict[str, set[str]]:
    """Each word's opposites. `words` are those to try for affixes, besides the wordnet's."""
    found = defaultdict(set, {word: set(own) for word, own in antonyms(language).items()})
    known = {*words, *(word for own in _lemmas(language).values() for word in own)}
    for word in known:
        for other in _without_affix(language, word):
            if len(other) >= MIN_STEM and other in known:
                found[word].add(other)
                found[other].add(word)
    return found


@cache
def antonyms(language: str) -> dict[str, set[str]]:
    """Of every part of speech. A language without a wordnet has none."""
    lemmas = _lemmas(language)
    found: dict[str, set[str]] = defaultdict(set)
    for synset, others in _english()[1].items():
        for word in lemmas.get(synset, ()):
            found[word].update(each for other in others for each in lemmas.get(other, ()))
    # Two synsets that are opposites may share a word, as `lend` and `borrow` share `prestar`.
    # In a phrase, it is hard to tell which word is reversed.
    return {
        word: {other for other in own if other != word and other.isalpha()}
        for word, own in found.items()
        if own and word.isalpha()
    }


def _without_affix(language: str, word: str) -> Iterator[str]:
    prefixes = PHRASEBOOKS[language].negative_prefixes
    yield from (word.removeprefix(prefix) for prefix in prefixes if word.startswith(prefix))
    if language == "eng" and (match := re.fullmatch("(.+)(less|free)(ly|ness)?", word)):
        yield from (match[1], f"{match[1]}ful{match[3] or ''}")


@cache
def _lemmas(language: str) -> dict[Synset, list[str]]:
    if language == "spa":
        return read_wordnet(WORDNET, DATA / "lexical/wn-data-spa.tab").lemmas()
    return _english()[0] if language == "eng" else {}


@cache
def _english() -> tuple[dict[Synset, list[str]], dict[Synset, list[Synset]]]:
    return read_english(WORDNET)
