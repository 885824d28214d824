"""What a glossary's term makes of its units."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from lexsel_rbmt.model.learned import Tags
from lexsel_rbmt.model.terms import Term
from lexsel_rbmt.stage.matching.phrase_units import bound_to_next
from lexsel_rbmt.stage.matching.verbatim import is_in_code, may_be_copied, plain_blank
from lexsel_rbmt.stream.scanner import Tokens
from lexsel_rbmt.stream.units import (
    ParsedUnit,
    Reading,
    escape,
    form_of,
    in_case_of,
    keep_candidate,
    lemma_of,
    parse_unit,
    parse_units,
    tag_text,
)

# An unknown word has no tags.
_IN_NOUN_PHRASE = {("n",), ("np",), ("adj",), ()}


class Joined(NamedTuple):
    """The text that takes the place of some units and of the blanks between them."""

    text: bytes
    units: int
    # How many bytes before the first unit go too: the formatting that is bound to it.
    bound: int


class TermUse(NamedTuple):
    """A term where it holds."""

    term: Term
    # Each unit with its own source. The head has the translation, and the others the empty one.
    units: list[bytes]
    # What is written instead, if transfer could make nothing of those.
    joined: Joined | None


def use_of(
    term: Term, tokens: Tokens, first: int, may_join: bool, noun: Tags = ()
) -> TermUse | None:
    """None unless the term's units begin at this token. An adjective agrees with the `noun`."""
    end = first + len(term.units)
    units = list(map(parse_unit, tokens.units[first:end]))
    blanks = tokens.blanks[first + 1 : end]
    if not _matches(term, units, blanks):
        return None
    head = units[term.head].readings[0]
    is_own = head.word == term.word
    tags = head.tags if is_own else term.misread.get(form_of(head))
    if term.word and not (is_own or blanks or _is_label(tokens, first)):
        return None
    form = next((f for f in term.forms if tags is not None and f.tags_for(tags) is not None), None)
    joins = term.joins or not is_own
    if tags is None or form is None or (joins and not may_join) or _is_code(tokens, first, units):
        return None
    has_capitals = any(unit.capitals for unit in term.units)
    model = "" if has_capitals else units[0].readings[0].lemma.removeprefix("*")
    lemma = (
        max(term.agreeing, key=lambda each: len({*noun} & {*each[0]}))[1] if noun else form.lemma
    )
    candidate = escape(in_case_of(model, lemma)) + tag_text(form.tags_for(tags) or ())
    decided = [
        keep_candidate([each.texts[0], candidate if number == term.head else ""], 0)
        for number, each in enumerate(units)
    ]
    if not joins:
        return TermUse(term, decided, None)
    # An unknown word has no tags, and its mark is all that makes transfer pass it by.
    source = escape(in_case_of(model, term.text)) + tag_text(tags) if tags else candidate
    text = keep_candidate([units[0].texts[0] if is_own and not blanks else source, candidate], 0)
    if term.tail:
        text += b" " + keep_candidate([f"*{escape(term.tail)}"] * 2, 0)
    return TermUse(term, decided, _joined(text, tokens.blanks[first], blanks))


def noun_of(term: Term, before: Sequence[bytes], after: Sequence[bytes]) -> Tags:
    """The translation's tags of the noun that an adjective between these decided units is of.

    That is the last noun of the phrase that follows, or else the nearest one before it.
    """
    left, right = ([x for x in parse_units(side) if len(x) > 1] for side in (before, after))
    phrase = takewhile(lambda unit: unit[0].tags[:1] in _IN_NOUN_PHRASE, right)
    sides = [[*phrase], left] if term.noun_follows else [left, [*phrase][::-1]]
    nouns = (
        unit[1].tags for side in sides for unit in reversed(side) if unit[1].tags[:1] == ("n",)
    )
    return next(nouns, ())


def _matches(term: Term, units: Sequence[ParsedUnit], blanks: Sequence[bytes]) -> bool:
    if len(units) < len(term.units):
        return False
    for wanted, (_, (source, *offered)) in zip(term.units, units, strict=True):
        # A constraint grammar may have added tags.
        is_form = source.word in wanted.words and form_of(source).startswith(wanted.forms or "")
        if not (offered and is_form and _has_capitals(source, wanted.capitals)):
            return False
    return all(
        b"\n" not in blank and plain_blank(blank).strip(b" ") == unit.gap.strip().encode()
        for unit, blank in zip(term.units[1:], blanks, strict=True)
    )


def _is_label(tokens: Tokens, index: int) -> bool:
    """Whether no word stands beside the unit, as in `Warning:`. A tagger can then only guess."""
    beside = (*tokens.units[max(index - 1, 0) : index], *tokens.units[index + 1 : index + 2])
    return not any(map(str.isalnum, "".join(map(lemma_of, beside))))


def _has_capitals(source: Reading, model: str) -> bool:
    return all(a.isupper() for a, b in zip(source.lemma, model, strict=False) if b.isupper())


def _is_code(tokens: Tokens, first: int, units: Sequence[ParsedUnit]) -> bool:
    """Whether the pair would pass it through as a part of some code, which must stay whole."""
    return any(
        may_be_copied(source, own) and is_in_code(tokens, first + number, not source.tags)
        for number, (_, (source, own, *_)) in enumerate(units)
    )


def _joined(unit: bytes, before: bytes, blanks: Sequence[bytes]) -> Joined:
    """As lt-proc does for a multiword: bound formatting is merged, and any other goes after it."""
    bound = list(map(bound_to_next, [before, *blanks]))
    names = dict.fromkeys(name for each in bound if each for name in each[2:-2].split(b"; "))
    free = (blank.removesuffix(own) for blank, own in zip(blanks, bound[1:], strict=True))
    markup = b"".join(each.strip(b" ") for each in free if b"[" in each)
    merged = b"[[%s]]" % b"; ".join(names) if names else b""
    return Joined(merged + unit + markup, len(blanks) + 1, len(bound[0]))
