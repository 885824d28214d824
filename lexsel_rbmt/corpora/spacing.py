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


def separator(before: str, after: str) -> str:
    """What goes between two marked words that touch.

    The Reina-Valera marks added words with no space around them, and added pronouns likewise:
    `hay allí` + `también` are three words, but `oyéndo` + `lo` is one.
    """
    return (
        "" if _ENCLITIC.fullmatch(after) and _TAKES_ENCLITIC.search(before[-30:]) else WORD_BOUNDARY
    )


def respace(text: str) -> str:
    if WORD_BOUNDARY in text:
        text = _BETWEEN_WORDS.sub(" ", f" {text}").replace(WORD_BOUNDARY, "")
    return " ".join(text.split())
