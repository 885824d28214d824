"""Reads what the blanks around a word say of it: its formatting and its capitals."""

import re

from lexsel_rbmt.stream.units import Reading

_MARKUP = re.compile(rb"\\(.)|\[(?:[^]\\]|\\.)*\]*", re.DOTALL)
_BOUND_TO_NEXT = re.compile(rb"\[\[((?:[^]\\]|\\.)*)\]\]$", re.DOTALL)
# A deformatter puts a run of spaces into a superblank.
_SPACES = re.compile(rb"\[ +\]")
# From release 3.9, a pair may lower-case its lemmas and bind `c:Aa/aa` to the word. The part before
# the slash is the text's case.
_CAPITALS = re.compile(rb"c:(AA|Aa|aa)\b")


def plain_blank(blank: bytes) -> bytes:
    """Without escapes, and with a space for each piece of formatting."""
    return _MARKUP.sub(_unescaped, without_bound(blank))


def without_bound(blank: bytes) -> bytes:
    """Without the wordbound blank that belongs to the next word."""
    return _BOUND_TO_NEXT.sub(b"", blank) if blank.endswith(b"]]") else blank


def bound_formatting(blank: bytes) -> list[bytes]:
    """What is bound to the word after this blank, such as `t:b:1`, apart from its capitals."""
    return [each for each in _bound(blank) if not each.startswith(b"c:")]


def separator_in(blank: bytes) -> str | None:
    """The text between two words, without spaces. None if it has markup, a tab or a line end."""
    text = _SPACES.sub(b"", without_bound(blank))
    if b"[" in text or len((text := plain_blank(text).strip(b" ")).split()) != bool(text):
        return None
    return text.decode(errors="replace")


def as_written(word: Reading, blank: bytes) -> Reading:
    """The word with the capitals that the text gave it, if its blank has a note of those."""
    for each in _bound(blank):
        if match := _CAPITALS.match(each):
            mark, lemma = word.lemma[: word.lemma.startswith("*")], word.lemma.removeprefix("*")
            cased = {b"AA": lemma.upper(), b"Aa": lemma[:1].upper() + lemma[1:], b"aa": lemma}
            return Reading(mark + cased[match[1]], word.tags)
    return word


def _bound(blank: bytes) -> list[bytes]:
    match = _BOUND_TO_NEXT.search(blank) if blank.endswith(b"]]") else None
    return [each.strip() for each in match[1].split(b";")] if match else []


def _unescaped(match: re.Match[bytes]) -> bytes:
    return match[1] or b" "
