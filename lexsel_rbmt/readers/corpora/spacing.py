"""The spaces between words, where markup has been removed."""

import re
from collections.abc import Sequence

from lexsel_rbmt.language_codes import closeness, language_in

# Stands where markup parts two words, but parts no word from its punctuation. A noncharacter.
WORD_BOUNDARY = "\ufdd0"
_BETWEEN_WORDS = re.compile(
    rf"""(?<=[^\s“‘«¿¡(\[—–{WORD_BOUNDARY}-])(?<!\s["']){WORD_BOUNDARY}+(?=[\w“‘«¿¡(])"""
)
_ENCLITIC = re.compile(r"l[aeo]s?|[mts]e|n?os")
# An infinitive, a gerund, an imperative, or a verb whose accent shows that a syllable follows.
_TAKES_ENCLITIC = re.compile(r"(?:[aeií][rd]|ndo|[áéíóú]\w*)$")
# Words that are common in a Spanish Bible, and rare in those of its neighbours.
_SPANISH_WORDS = {"y", "él", "los", "las", "dios", "muy", "pero", "hay"}
_MIN_SPANISH_SHARE = 0.03
# XML's tags, and USFM's markers and attributes.
_MARKUP = re.compile(r"<[^<>]*>|\\\+?\w+|\|[^\\|]*")


class MarkedText:
    """Text that is gathered from between markup, with a boundary where two marked words touch."""

    def __init__(self, is_spanish: bool) -> None:
        self._is_spanish = is_spanish
        self.pieces: list[str] = []
        # Since the last text: a marked word has ended, and then another has begun.
        self._word_ended = self._words_touch = False

    def mark_word(self, ends: bool) -> None:
        self._words_touch |= self._word_ended and not ends
        self._word_ended |= ends

    def add(self, text: str) -> None:
        if self._words_touch and not (self._is_spanish and _is_enclitic(text, self.pieces)):
            self.pieces.append(WORD_BOUNDARY)
        self.pieces.append(text)
        self._word_ended = self._words_touch = False

    def take(self) -> str:
        text, self.pieces = "".join(self.pieces), []
        return text


def is_spanish(language: str, head: Sequence[str]) -> bool:
    """Whether a file is in Spanish. Its first lines tell, if its language is not known."""
    if language_in(language):
        return bool(closeness(language, "es"))
    words = re.findall(r"[^\W\d]+", _MARKUP.sub(" ", " ".join(head)).lower())
    return sum(word in _SPANISH_WORDS for word in words) > _MIN_SPANISH_SHARE * len(words)


def _is_enclitic(word: str, pieces: Sequence[str]) -> bool:
    """The Reina-Valera marks added words with no space around them, and added pronouns likewise.

    `hay allí` + `también` are three words, but `oyéndo` + `lo` is one.
    """
    return bool(_ENCLITIC.fullmatch(word) and _TAKES_ENCLITIC.search("".join(pieces[-3:])[-30:]))


def respace(text: str) -> str:
    if WORD_BOUNDARY in text:
        text = _BETWEEN_WORDS.sub(" ", f" {text}").replace(WORD_BOUNDARY, "")
    return " ".join(text.split())
