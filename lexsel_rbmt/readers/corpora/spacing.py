"""The spaces between words, where markup has been removed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lexsel_rbmt.language_codes import closeness, language_in
from lexsel_rbmt.package_data import language_facts

# Stands where markup parts two words, but parts no word from its punctuation. A noncharacter.
WORD_BOUNDARY = "\ufdd0"
_BETWEEN_WORDS = re.compile(
    rf"""(?<=[^\s“‘«¿¡(\[—–{WORD_BOUNDARY}-])(?<!\s["']){WORD_BOUNDARY}+(?=[\w“‘«¿¡(])"""
)
# A text is in a language if more than this share of its words are that language's common words.
MIN_COMMON_SHARE = 0.03
# XML's tags, and USFM's markers and attributes.
_MARKUP = re.compile(r"<[^<>]*>|\\\+?\w+|\|[^\\|]*")


class Enclitics(NamedTuple):
    """One language's table of data/languages/enclitics.toml."""

    enclitic: str
    host_ending: str
    common_words: list[str]

    def joins(self, pieces: Sequence[str], word: str) -> bool:
        """Whether the word is an enclitic of the text's last word."""
        before = "".join(pieces[-3:])[-30:]
        return bool(re.fullmatch(self.enclitic, word) and re.search(self.host_ending, before))


class MarkedText:
    """Text that is gathered from between markup, with a boundary where two marked words touch."""

    def __init__(self, enclitics: Enclitics | None) -> None:
        self._enclitics = enclitics
        self.pieces: list[str] = []
        # Since the last text: a marked word has ended, and then another has begun.
        self._word_ended = self._words_touch = False

    def mark_word(self, ends: bool) -> None:
        self._words_touch |= self._word_ended and not ends
        self._word_ended |= ends

    def add(self, text: str) -> None:
        if self._words_touch and not (self._enclitics and self._enclitics.joins(self.pieces, text)):
            self.pieces.append(WORD_BOUNDARY)
        self.pieces.append(text)
        self._word_ended = self._words_touch = False

    def take(self) -> str:
        text, self.pieces = "".join(self.pieces), []
        return text


def enclitics_of(language: str, head: Sequence[str]) -> Enclitics | None:
    """Those of a file's language, if it has any. Its first lines tell, if that is not named."""
    words = re.findall(r"[^\W\d]+", _MARKUP.sub(" ", " ".join(head)).lower())
    for code, facts in language_facts("enclitics").items():
        looks_so = sum(map(facts["common_words"].count, words)) > MIN_COMMON_SHARE * len(words)
        if closeness(language, code) if language_in(language) else looks_so:
            return Enclitics(**facts)
    return None


def respace(text: str) -> str:
    if WORD_BOUNDARY in text:
        text = _BETWEEN_WORDS.sub(" ", f" {text}").replace(WORD_BOUNDARY, "")
    return " ".join(text.split())
