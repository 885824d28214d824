"""The spaces between words, where markup has been removed."""

import re

# Stands where markup parts two words, but parts no word from its punctuation. A noncharacter.
WORD_BOUNDARY = "\ufdd0"
_BETWEEN_WORDS = re.compile(
    rf"""(?<=[^\s“‘«¿¡(\[—–{WORD_BOUNDARY}-])(?<!\s["']){WORD_BOUNDARY}+(?=[\w“‘«¿¡(])"""
)
_ENCLITIC = re.compile(r"l[aeo]s?|[mts]e|n?os")
# An infinitive, a gerund, an imperative, or a verb whose accent shows that a syllable follows.
_TAKES_ENCLITIC = re.compile(r"(?:[aeií][rd]|ndo|[áéíóú]\w*)$")


class MarkedText:
    """Text that is gathered from between markup, with a boundary where two marked words touch."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        # Since the last text: a marked word has ended, and then another has begun.
        self._word_ended = self._words_touch = False

    def mark_word(self, ends: bool) -> None:
        self._words_touch |= self._word_ended and not ends
        self._word_ended |= ends

    def add(self, text: str) -> None:
        if self._words_touch and not _is_enclitic(text, "".join(self.pieces[-3:])):
            self.pieces.append(WORD_BOUNDARY)
        self.pieces.append(text)
        self._word_ended = self._words_touch = False

    def take(self) -> str:
        text, self.pieces = "".join(self.pieces), []
        return text


def _is_enclitic(word: str, before: str) -> bool:
    """The Reina-Valera marks added words with no space around them, and added pronouns likewise.

    `hay allí` + `también` are three words, but `oyéndo` + `lo` is one.
    """
    return bool(_ENCLITIC.fullmatch(word) and _TAKES_ENCLITIC.search(before[-30:]))


def respace(text: str) -> str:
    if WORD_BOUNDARY in text:
        text = _BETWEEN_WORDS.sub(" ", f" {text}").replace(WORD_BOUNDARY, "")
    return " ".join(text.split())
