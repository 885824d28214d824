"""Tells the words that must reach the translation as they are: names, and parts of code.

No surface form reaches the slot. The signs are a lemma's capitals, and whatever touches the word
with no space between.
"""

import re
from collections.abc import Iterable
from typing import Final

from lexsel_rbmt.stream.scanner import BREAK, NUL, Tokens
from lexsel_rbmt.stream.units import Reading, lemma_of
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# How many units before a word are read for signs of code, as in `--no-color`.
BEHIND: Final = 4
# How many units after it, as in `config.txt`.
AHEAD: Final = 2

# Formatting parts words as a space does. The empty superblank after a full stop does too.
_MARKUP = re.compile(rb"\\(.)|\[(?:[^]\\]|\\.)*\]*", re.DOTALL)
_SPACE = re.compile(r"\s")
_SIGN = r"[_{}$%\\/<>=@#|&^`]"
_CODE_BEFORE = re.compile(rf"{_SIGN}|^[(\['\"]*-|(?<![.:])[.:]$|::$|\w[(\[]$")
_CODE_AFTER = re.compile(rf".*{_SIGN}|[.:]\w|::|[(\[]")
_QUOTES = set("'\"‘’“”„«»‹›[]*")


def is_copied(source: Reading, candidate: Reading) -> bool:
    """Whether the candidate is the source word itself, marked as untranslated or not."""
    return _spelling(source) == _spelling(candidate)


def may_be_copied(source: Reading, candidate: Reading) -> bool:
    """Whether the two could be alike once inflected, as `series` and the plural of `serie` are."""
    return _spelling(source)[:2] == _spelling(candidate)[:2]


def looks_like_name(source: Reading) -> bool:
    """Whether it is a content word with a capital anywhere, as in `Moose`, `GBP` and `userName`."""
    return class_of(source.tags) != CLOSED and source.lemma != source.lemma.lower()


def is_in_code(tokens: Tokens, index: int, is_unknown: bool) -> bool:
    """Whether the unit is part of a placeholder, identifier, path or option, or is quoted alone.

    An unknown one that touches a letter or a digit counts too, as it is only a piece of a word.
    """
    before = _touching(tokens, range(index, max(index - BEHIND, -1), -1), -1)
    after = _touching(tokens, range(index + 1, min(index + AHEAD + 1, len(tokens.units))), 0)
    last = before[len(before) - 1] if before else ""
    is_quoted = last in _QUOTES and after[:1] in _QUOTES
    is_piece = is_unknown and (last.isalnum() or after[:1].isalnum())
    return is_quoted or is_piece or bool(_CODE_BEFORE.search(before) or _CODE_AFTER.match(after))


def plain_blank(blank: bytes) -> bytes:
    """Without escapes, and with a space for each piece of formatting."""
    return _MARKUP.sub(lambda match: match[1] or b" ", blank)


def _touching(tokens: Tokens, blanks: Iterable[int], side: int) -> str:
    """The text up to the next space, through these blanks. `side` is -1 for left, 0 for right."""
    pieces = []
    for number in blanks:
        if (blank := tokens.blanks[number]) == b" ":
            break
        parts = _SPACE.split(plain_blank(blank).decode(errors="replace"))
        pieces.append(parts[len(parts) - 1 if side else 0])
        unit = tokens.units[number + side] if number + side >= 0 else BREAK
        if len(parts) > 1 or unit in (NUL, BREAK):
            break
        pieces.append(lemma_of(unit))
    return "".join(reversed(pieces) if side else pieces)


def _spelling(reading: Reading) -> str:
    """Some pairs number their homographs, as in `tur¹`, and the generator drops the number."""
    return reading.lemma.casefold().lstrip("*@").rstrip("¹²³⁴⁵⁶⁷⁸⁹")
