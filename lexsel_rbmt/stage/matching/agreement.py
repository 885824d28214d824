"""Makes words agree where transfer cannot, because it does not see what an edit has written.

Transfer goes by the source side's tags. If the tagger reads `a fine` as an adjective, an edit's
`multa<n><f>` gets no rule for nouns, and the article's open gender becomes masculine.
"""

from collections.abc import Mapping, Sequence, Set
from itertools import pairwise, takewhile

from lexsel_rbmt.model.edits import Output, Tags
from lexsel_rbmt.stream.units import (
    Reading,
    escape,
    in_case_of,
    keep_candidate,
    parse_reading,
    parse_unit,
    parse_units,
    split_unit,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import GENDERS, NUMBERS, VERB, class_of

# The tags with which a bidix leaves a gender or a number for transfer to decide.
_OPEN_TAGS = {"GD": GENDERS, "ND": NUMBERS}
# The translation of an English adjective has not even those, and transfer adds what it lacks.
_BARE_ADJECTIVES: dict[Tags, list[str]] = {("adj",): ["GD", "ND"], ("adj", "mf"): ["ND"]}
_NOUN = ("n",)
_COPULA = ("vbser",)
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


def as_known_word(unit: bytes, source_tags: str) -> bytes:
    """An unknown word's decided unit, as it would be if the word were known and had these tags.

    Transfer expects the look-up to have copied the source's inflection. So `mile<n><pl>` gets the
    case of an Icelandic `<n><f><pl><dat>`, and a verb whose form has another name in the
    source language gets that name.
    """
    (text, written), (source, target) = parse_unit(unit)
    ours, tags = parse_reading(source_tags).tags, target.tags
    if tags[-1] in ours:
        tags += ours[ours.index(tags[-1]) + 1 :]
    elif class_of(tags) == VERB:
        tags = tags[:1] + ours[1:]
    elif tags[-1] == "sint":
        tags += ours[1:]
    known = surface_of(text) + escape(source.lemma.removeprefix("*")) + source_tags
    return keep_candidate([known, written.partition("<")[0] + tag_text(tags)], 0)


def surface_of(source: str) -> str:
    """What `lt-proc -O` has written before an unknown word: `mob/` of `mob/*mob`. Else nothing."""
    return source[: source.rfind("/*") + 1]


def hidden_noun(units: Sequence[bytes | None]) -> int | None:
    """Which of an edit's units has a noun that transfer will not make its neighbours agree with.

    That is the edit's only noun, if none of its source words is a noun.
    """
    readings = {n: parse_unit(unit).readings for n, unit in enumerate(units) if unit}
    nouns = [n for n, (_, target) in readings.items() if target.tags[:1] == _NOUN]
    has_source_noun = any(source.tags[:1] == _NOUN for source, _ in readings.values())
    return nouns[0] if len(nouns) == 1 and not has_source_noun else None


def merged_noun(units: Sequence[bytes | None]) -> tuple[int, bytes] | None:
    """If a phrase drops a noun beside the one that it writes: their place, and the two as one unit.

    `ballot box` may be `urna` and nothing. Transfer would then write `el de urna`, with an article
    that agrees with the nothing.
    """
    for place, (first, second) in enumerate(pairwise(units)):
        both = [parse_unit(unit or b"") for unit in (first, second)]
        for written, dropped in (both, both[::-1]) if first and second else ():
            nouns = written.readings[1], dropped.readings[0]
            if not dropped.texts[1] and all(each.tags[:1] == _NOUN for each in nouns):
                source = both[0].texts[0].partition("<")[0] + tag_text(nouns[1].tags)
                is_plural = any("pl" in each.readings[0].tags for each in both)
                number = {"sg": "pl"} if is_plural else {}
                return place, with_tags(keep_candidate([source, written.texts[1]], 0), number)
    return None


def agreeing_with_noun(sentence: Sequence[bytes], noun: int) -> dict[int, bytes]:
    """Return this noun's determiners and adjectives, with their open tags filled in."""
    readings = parse_units(sentence)
    tags = readings[noun][-1].tags
    values = {name: tag for name, kinds in _OPEN_TAGS.items() for tag in tags if tag in kinds}
    before = _run_of(_BEFORE_NOUN, readings, noun, -1)
    after = _run_of(_AFTER_NOUN, readings, noun, 1)
    first, end = noun - len(before), noun + len(after) + 1
    following = readings[end] if end < len(readings) else [Reading("", ())]
    if following[-1].tags[:1] == _NOUN:
        # The words before both nouns may belong to that one, which transfer does see.
        return {}
    # In `the fine was high` the noun is the subject, but not in `the size of the fine was high`.
    if following[0].tags[:1] == _COPULA and (
        not first or readings[first - 1][0].tags[:1] != ("pr",)
    ):
        after += _run_of(_AFTER_NOUN, readings, end, 1)
    changed = {}
    for place in (*before, *after):
        tags = readings[place][1].tags
        if not values.keys().isdisjoint(tags):
            changed[place] = with_tags(sentence[place], values)
        elif tags in _BARE_ADJECTIVES and values.keys() == _OPEN_TAGS.keys():
            lacking = [values[name] for name in _BARE_ADJECTIVES[tags]]
            changed[place] = with_tags(sentence[place], {tags[-1]: "><".join([tags[-1], *lacking])})
    return changed


def _run_of(
    parts_of_speech: Set[Tags], readings: Sequence[list[Reading]], start: int, step: int
) -> list[int]:
    """The places beside `start`, for as long as their words have these tags or are dropped."""
    places, place = [], start + step
    # A unit that is left undecided must stay as it is.
    while 0 <= place < len(readings) and len(readings[place]) == 2:
        target = readings[place][1]
        if target.lemma and target.tags[:1] not in parts_of_speech:
            break
        places.append(place)
        place += step
    return places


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
