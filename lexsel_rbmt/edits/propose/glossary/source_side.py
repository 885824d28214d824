"""Reads a term as the pair does, and finds all the units that it may come as."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.paradigms import Form
from lexsel_rbmt.edits.shape.inflection import Inflected, Inflector
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.edits import MAX_PATTERN_UNITS, PatternUnit, Tags
from lexsel_rbmt.stage.matching.blanks import as_written, plain_blank
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import Reading, form_of, parse_reading, parse_unit, split_fields
from lexsel_rbmt.stream.word_classes import is_participle


class AnalysedWord(NamedTuple):
    """One unit of a term."""

    surface: str
    # The text before it.
    gap: str
    # The tagger's choice first.
    readings: list[Reading]


class SourceSide(NamedTuple):
    """A term with one part of speech."""

    words: Sequence[AnalysedWord]
    head: int
    inflected: Inflected
    # Each form that it holds in, with the whole term's text in that form.
    variants: dict[Form, str]


def analysed(texts: Iterable[str], mode: Mode) -> dict[str, list[AnalysedWord]]:
    """Each text's units. Its last is no unit, and has just the text after them."""
    lines = list(dict.fromkeys(texts))
    streams = (
        pipeline.analyse(commands, list(map(pipeline.deformat, lines)))
        for commands in (mode.up_to_analyser(), mode.up_to_slot())
    )
    return {line: _words(*own) for line, *own in zip(lines, *streams, strict=True)}


def _words(ambiguous: bytes, tagged: bytes) -> list[AnalysedWord]:
    tokens, every = scan(tagged), [split_fields(unit) or [""] for unit in scan(ambiguous).units]
    words = []
    for number, (blank, unit) in enumerate(zip(tokens.blanks, tokens.units, strict=True)):
        source = as_written(parse_unit(unit).readings[0], blank)
        # Where the pair has split or joined units, only its final reading is known.
        is_in_step = len(every) == len(tokens.units)
        surface, *others = every[number] if is_in_step else [source.lemma.removeprefix("*")]
        readings = [source, *(parse_reading(each) for each in others if ">+" not in each)]
        gap = plain_blank(blank).decode(errors="replace")
        words.append(
            AnalysedWord(re.sub(r"\\(.)", r"\1", surface), gap, [*dict.fromkeys(readings)])
        )
    return words


def checked(words: Sequence[AnalysedWord]) -> Sequence[AnalysedWord]:
    """The units alone. Raises InputError if the stage could not find them."""
    *units, end = words
    if not units or units[0].gap.strip() or end.gap.strip():
        raise InputError("it begins or ends with a sign that the pair does not read as a word.")
    if any("sent" in each.readings[0].tags for each in units):
        raise InputError("the pair reads the end of a sentence in it.")
    if len(units) > MAX_PATTERN_UNITS:
        raise InputError(f"it has over {MAX_PATTERN_UNITS} words.")
    return units


def source_side(words: Sequence[AnalysedWord], pos: str, inflector: Inflector) -> SourceSide | None:
    """None if nothing shows how such a word inflects."""
    surfaces = [word.surface for word in words]
    head, inflected = inflector.words(surfaces, pos)
    own = next((each for each in words[head].readings if each.tags[:1] == (pos,)), None)
    if own and not (inflected and inflected.is_known):
        cited = Form(own.tags, surfaces[head])
        inflected = Inflected(own.lemma, cited, [cited])
    if inflected is None:
        return None
    cited = inflected.cited
    forms = [f for f in inflected.forms if inflected.is_lemma or f.surface == cited.surface]
    # Where a participle is spelt as a finite form, the stage cannot tell, and it is the commoner.
    forms.sort(key=lambda form: not is_participle(form.tags))
    variants = {}
    for form in [cited, *forms]:
        changed = zip(words, inflector.agreeing(surfaces, head, cited, form), strict=True)
        variants[form] = "".join(word.gap + surface for word, surface in changed)
    return SourceSide(words, head, inflected, variants)


def term_units(
    side: SourceSide, found: dict[str, list[AnalysedWord]], is_cased: bool
) -> tuple[tuple[PatternUnit, ...], str, dict[str, Tags]]:
    """Return a term's pattern, its head's word, and the forms that the pair misreads.

    `found` has the units of each spelling of the source side.
    """
    inflected, words = side.inflected, side.words
    own = Reading(inflected.lemma.replace("#", ""), inflected.cited.tags).word
    own = own if inflected.is_known and inflected.cited.tags else ""
    seen: dict[int, dict[Reading, Tags]] = defaultdict(dict)
    for form, text in side.variants.items():
        if len(found[text]) == len(words) + 1:
            for number, word in enumerate(found[text][:-1]):
                seen[number] = dict.fromkeys(word.readings, form.tags) | seen[number]
    units = []
    for number, word in enumerate(words):
        names = {each.word for each in seen[number]} | ({own} if number == side.head else set())
        forms = () if number == side.head else sorted(set(map(form_of, seen[number])))
        lemma = word.readings[0].lemma
        capitals = lemma if is_cased and lemma != lemma.lower() else ""
        listed, separator = tuple(sorted(names - {""})), word.gap.strip()
        units.append(PatternUnit(listed, (), (), tuple(forms), separator, capitals))
    misread = {form_of(each): tags for each, tags in seen[side.head].items() if each.word != own}
    return tuple(units), own, dict(sorted(misread.items()))
