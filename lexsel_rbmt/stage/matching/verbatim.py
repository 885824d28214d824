"""Tells the words that must reach the translation as they are: names, and parts of code.

No surface form reaches the slot. The signs are a lemma's capitals, and whatever touches the word
with no space between. code_spans.py finds the code that has spaces in it.
"""

import re
from collections.abc import Iterable
from enum import IntEnum

from lexsel_rbmt.stage.matching.blanks import plain_blank
from lexsel_rbmt.stream.scanner import BREAK, NUL, Tokens
from lexsel_rbmt.stream.units import Reading, lemma_of
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# This many units on either side of a word are read for signs of code. `email-v2.txt` needs five.
TOUCHING_UNITS = 6

_SPACE = re.compile(r"\s")
# These are matched against the text that touches the word on its left, and on its right. The first
# two find what prose never has: `{user}`, `max_size`, `--color`, `/usr/bin`, `a.txt`, `size()`.
_SURE_BEFORE = re.compile(
    r"[{}$\\=@^]|%\(?$|\w_$|^[(\['\"]*--|(?<!\.)\.$|::$|^[(\['\"~.]*/|/.*/|\w[(\[]$"
)
_SURE_AFTER = re.compile(r".*[{}\\=@^]|_\w|[\w/-]*\.[a-z]|::|\(\)|.*/.*/")
# The other two find what prose has at times: `input/output`, `_stressed_`, `file(s)`, `top-10`.
_SIGN = r"[_$%/<>#|&`]"
_DOUBTFUL_BEFORE = re.compile(rf"{_SIGN}|^[(\['\"]*-|(?<![.:]):$")
_DOUBTFUL_AFTER = re.compile(rf".*{_SIGN}|[.:]\w|[(\[]|-\w*\d")
# Basque, Hungarian and Turkish join an ending to a name or a number so: `Nadal-ek`, `1990'da`.
_TAKES_ENDING = re.compile(r"(\w+)[-'’]$")
_QUOTES = set("'\"‘’“”„«»‹›[]*")


class Code(IntEnum):
    """How surely a word is a part of code."""

    NO = 0
    # It may be. It is protected if the pair would pass it through whole.
    PERHAPS = 1
    SURELY = 2


def is_copied(source: Reading, candidate: Reading) -> bool:
    """Whether the candidate is the source word itself, marked as untranslated or not."""
    return _spelling(source) == _spelling(candidate)


def may_be_copied(source: Reading, candidate: Reading) -> bool:
    """Whether the two could be alike once inflected, as `series` and the plural of `serie` are."""
    return _spelling(source)[:2] == _spelling(candidate)[:2]


def looks_like_name(source: Reading) -> bool:
    """Whether it is a content word with a capital anywhere, as in `Moose`, `GBP` and `userName`."""
    return class_of(source.tags) != CLOSED and source.lemma != source.lemma.lower()


def is_plain(word: Reading, begins_sentence: bool) -> bool:
    """Whether it has no capital but the sentence's, and so is no part of a title or a name."""
    lemma = word.lemma[1:] if begins_sentence else word.lemma
    return lemma == lemma.lower()


def signs_of_code(tokens: Tokens, index: int, is_unknown: bool) -> Code:
    """Judge by what touches the unit whether it is in a placeholder, a name in code or a path.

    A word that is quoted alone may be one too. So may an unknown word that is only a piece of one.
    """
    before, after = touching_text(tokens, index)
    if _SURE_BEFORE.search(before) or _SURE_AFTER.match(after):
        return Code.SURELY
    is_piece = is_unknown and _is_piece(before, after)
    has_sign = _DOUBTFUL_BEFORE.search(before) or _DOUBTFUL_AFTER.match(after)
    return Code.PERHAPS if are_quotes(before, after) or is_piece or has_sign else Code.NO


def are_quotes(before: str, after: str) -> bool:
    """Whether the text that touches a word on its two sides quotes it."""
    return before[-1:] in _QUOTES and after[:1] in _QUOTES


def _is_piece(before: str, after: str) -> bool:
    """Whether a word between these touches a letter or a digit, or ends a name or a number."""
    stem = _TAKES_ENDING.search(before)
    is_ending = stem is not None and any(x.isupper() or x.isdigit() for x in stem[1])
    return is_ending or before[-1:].isalnum() or after[:1].isalnum()


def touching_text(tokens: Tokens, index: int) -> tuple[str, str]:
    """The text on the unit's left and on its right, each as far as the next space."""
    left = range(index, max(index - TOUCHING_UNITS, -1), -1)
    right = range(index + 1, min(index + TOUCHING_UNITS + 1, len(tokens.units)))
    return _touching(tokens, left, -1), _touching(tokens, right, 0)


def _touching(tokens: Tokens, blanks: Iterable[int], side: int) -> str:
    """The text up to the next space, through these blanks. `side` is -1 for left, 0 for right."""
    pieces = []
    for number in blanks:
        if (blank := tokens.blanks[number]) == b" ":
            break
        parts = _SPACE.split(plain_blank(blank).decode(errors="replace"))
        pieces.append(parts[side])
        unit = tokens.units[number + side] if number + side >= 0 else BREAK
        if len(parts) > 1 or unit in (NUL, BREAK):
            break
        pieces.append(lemma_of(unit))
    return "".join(reversed(pieces) if side else pieces)


def _spelling(reading: Reading) -> str:
    """Some pairs number their homographs, as in `tur¹`, and the generator drops the number."""
    return reading.lemma.casefold().lstrip("*@").rstrip("¹²³⁴⁵⁶⁷⁸⁹")
