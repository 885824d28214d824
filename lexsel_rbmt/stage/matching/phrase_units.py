"""What a phrase makes of its units, and where it must keep out. Training and the stage share it."""

import re
from collections.abc import Sequence

from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.stage.matching.offers import candidate_of
from lexsel_rbmt.stage.matching.verbatim import is_in_code, plain_blank
from lexsel_rbmt.stream.scanner import Tokens
from lexsel_rbmt.stream.units import ParsedUnit, Reading, keep_candidate, lemma_of
from lexsel_rbmt.stream.word_classes import VERB, class_of, is_particle

_BOUND_TO_NEXT = re.compile(rb"\[\[(?:[^]\\]|\\.)*\]\]$", re.DOTALL)
_TAG_IN_BLANK = re.compile(rb"\[\s*[^]\s]")


def may_stand_in_gap(word: Reading) -> bool:
    """Whether it may be part of the object between a verb and its particle."""
    is_own = class_of(word.tags) == VERB or is_particle(word.tags)
    return not is_own and any(map(str.isalpha, word.lemma))


def is_plain(word: Reading, is_first: bool) -> bool:
    """Whether it has no capital but the sentence's. A title or a name is no phrase."""
    lemma = word.lemma[1:] if is_first else word.lemma
    return lemma == lemma.lower()


def rewritten(phrase: Phrase, units: Sequence[ParsedUnit]) -> list[bytes | None] | None:
    """Each unit with the phrase's translation, or None for one that the phrase leaves open.

    Returns None if these units cannot take the phrase.
    """
    found: list[bytes | None] = []
    owes_capital = False
    for word, part, (texts, readings) in zip(phrase.words, phrase.parts, units, strict=True):
        source, offered = readings[0], [candidate.word for candidate in readings[1:]]
        if source.word != word or not offered or (part and not part.is_open(offered)):
            return None
        text = None
        if part and not (translation := part.translations[0]).lemma:
            text, owes_capital = "", owes_capital or source.lemma[:1].isupper()
        elif part and translation.tags_for(source.tags) is not None:
            text = candidate_of(source, translation)[0]
        elif part and translation.word in offered:
            text = texts[1 + offered.index(translation.word)]
        elif part:
            return None
        if text and owes_capital:
            text = text[0].upper() + text[1:]
        owes_capital = owes_capital and text == ""
        found.append(None if text is None else keep_candidate([texts[0], text], 0))
    return found


def holds_together(tokens: Tokens, places: Sequence[int], labels: Sequence[str | None]) -> bool:
    """Whether what lies around a phrase's units lets them be one.

    Only spaces and formatting may part them, and a word with formatting of its own is not dropped,
    since that could leave a link with no text.
    """
    blanks, first, last = tokens.blanks, places[0], places[-1]
    if any(plain_blank(each).strip(b" ") or b"\n" in each for each in blanks[first + 1 : last + 1]):
        return False
    kept = {
        bound_to_next(blanks[n]) for n, label in zip(places, labels, strict=True) if label != ""
    }
    for place in (n for n, label in zip(places, labels, strict=True) if label == ""):
        sides = [
            _TAG_IN_BLANK.search(_BOUND_TO_NEXT.sub(b"", each))
            for each in blanks[place : place + 2]
        ]
        if bound_to_next(blanks[place]) not in {b"", *kept} or (len(sides) == 2 and all(sides)):
            return False
    if _is_hyphen(tokens, first, first - 1) or _is_hyphen(tokens, last + 1, last + 1):
        return False
    return not (is_in_code(tokens, first, False) or is_in_code(tokens, last, False))


def _is_hyphen(tokens: Tokens, blank: int, unit: int) -> bool:
    """Whether this blank, or the unit beyond it, makes a compound, as in `year-old man`."""
    if not 0 <= unit < len(tokens.units):
        return False
    return (tokens.blanks[blank] or lemma_of(tokens.units[unit]).encode()) == b"-"


def bound_to_next(blank: bytes) -> bytes:
    """The formatting that is bound to the word after this blank."""
    return match[0] if (match := _BOUND_TO_NEXT.search(blank)) else b""
