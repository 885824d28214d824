"""Makes words agree where transfer cannot, because it does not see what an edit has written.

Transfer goes by the source side's tags. If the tagger reads `a fine` as an adjective, an edit's
`multa<n><f>` gets no rule for nouns, and the article's open gender becomes masculine.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile

from lexsel_rbmt.model.edits import Output
from lexsel_rbmt.stream.units import (
    Reading,
    escape,
    in_case_of,
    keep_candidate,
    parse_unit,
    parse_units,
    split_unit,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import GENDERS, NUMBERS

# The tags with which a bidix leaves a gender or a number for transfer to decide.
_OPEN_TAGS = {"GD": GENDERS, "ND": NUMBERS}
_NOUN = ("n",)
_BEFORE_NOUN = {("det",), ("predet",), ("num",), ("adj",), ("preadv",)}
_AFTER_NOUN = {("adj",), ("preadv",)}
# An unknown word has no tags.
_IN_NOUN_PHRASE = {_NOUN, ("np",), ("adj",), ()}


def with_tags(unit: bytes, replacements: Mapping[str, str]) -> bytes:
    """The unit with just its first candidate, in which these tags are replaced."""
    source, candidate, *_ = split_unit(unit) or []
    for old, new in replacements.items():
        candidate = candidate.replace(f"<{old}>", f"<{new}>")
    return keep_candidate([source, candidate], 0)


def hidden_noun(units: Sequence[bytes | None]) -> int | None:
    """Which of an edit's units has a noun that transfer will not make its neighbours agree with.

    That is the edit's only noun, if its source is no noun or the source's own noun is dropped.
    """
    readings = {n: parse_unit(unit).readings for n, unit in enumerate(units) if unit}
    nouns = [n for n, (_, target) in readings.items() if target.tags[:1] == _NOUN]
    sources = [n for n, (source, _) in readings.items() if source.tags[:1] == _NOUN]
    return nouns[0] if len(nouns) == 1 and sources != nouns else None


def agreeing_with_noun(sentence: Sequence[bytes], noun: int) -> dict[int, bytes]:
    """Return the determiners and adjectives beside this noun with their open tags filled in."""
    readings = parse_units(sentence)
    tags = readings[noun][-1].tags
    values = {name: tag for name, kinds in _OPEN_TAGS.items() for tag in tags if tag in kinds}
    changed = {}
    for step, parts_of_speech in [(-1, _BEFORE_NOUN), (1, _AFTER_NOUN)]:
        place = noun + step
        # A unit that is left undecided must stay as it is.
        while 0 <= place < len(sentence) and len(readings[place]) == 2:
            target = readings[place][1]
            if step > 0 and target.tags[:1] == _NOUN:
                # The words before both nouns may belong to this one, which transfer does see.
                return {}
            if target.lemma and target.tags[:1] not in parts_of_speech:
                break
            if not values.keys().isdisjoint(target.tags):
                changed[place] = with_tags(sentence[place], values)
            place += step
    return changed


def agreeing_adjective(output: Output, sentence: Sequence[bytes], first: int, end: int) -> Reading:
    """Return the form of a guessed adjective that agrees with its noun.

    It stands for the units from `first` to `end`. Its noun is the last of the phrase that follows,
    or the nearest before it, whichever the source language would have.
    """
    before, after = (
        [unit for unit in parse_units(side) if len(unit) > 1]
        for side in (sentence[:first], sentence[end:])
    )
    phrase = list(takewhile(lambda unit: unit[0].tags[:1] in _IN_NOUN_PHRASE, after))
    sides = [phrase, before] if output.precedes_noun else [before, phrase[::-1]]
    nouns = (unit[1].tags for side in sides for unit in reversed(side) if unit[1].tags[:1] == _NOUN)
    wanted = set(next(nouns, ()))
    tags, spelling = max(output.guessed_forms, key=lambda form: len(wanted.intersection(form[0])))
    return Reading(spelling, tags)


def respelled(unit: bytes, spelling: str) -> bytes:
    """The decided unit with this lemma for its candidate, in the capitals that it had."""
    (source, _), (_, old) = parse_unit(unit)
    return keep_candidate([source, escape(in_case_of(old.lemma, spelling)) + tag_text(old.tags)], 0)
