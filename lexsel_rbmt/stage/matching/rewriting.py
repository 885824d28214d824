"""What an edit that settles makes of its units. Training and the stage share this."""

from collections.abc import Sequence

from lexsel_rbmt.model.edits import Edit, Output, PatternUnit, Tags
from lexsel_rbmt.stream.units import (
    ParsedUnit,
    Reading,
    escape,
    form_of,
    in_case_of,
    keep_candidate,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import VERB, class_of, is_particle


def may_stand_in_gap(word: Reading) -> bool:
    """Whether it may be part of the object between a verb and its particle."""
    is_verb_or_particle = class_of(word.tags) == VERB or is_particle(word.tags)
    return not is_verb_or_particle and any(map(str.isalpha, word.lemma))


def rewritten(edit: Edit, units: Sequence[ParsedUnit]) -> list[bytes | None] | None:
    """Return each unit with the edit's output, or None for a unit that it leaves to the scorers.

    Returns None if the units do not match the pattern, or the edit has no output for their forms.
    """
    if not all(map(_matches, edit.pattern, units)):
        return None
    found: list[bytes | None] = []
    # A dropped word's capital, as in `Even though`, passes to the next word that is written.
    owes_capital = False
    for number, (output, unit) in enumerate(zip(edit.outputs, units, strict=True)):
        if output is None:
            text = None
        elif not output.lemma:
            text, owes_capital = "", owes_capital or unit.readings[0].lemma[:1].isupper()
        elif (text := _candidate(edit, output, units, number)) is None:
            return None
        elif owes_capital and not edit.term:
            text = text[0].upper() + text[1:]
        owes_capital = owes_capital and text == ""
        found.append(None if text is None else keep_candidate([unit.texts[0], text], 0))
    return found


def needs_joining(edit: Edit, units: Sequence[ParsedUnit]) -> bool:
    """Whether transfer can use the edit only if these units become one, with a new source side."""
    term = edit.term
    return bool(term and (edit.joins_units or units[term.head].readings[0].word != term.word))


def joined(edit: Edit, units: Sequence[ParsedUnit], candidate: str) -> list[bytes]:
    """Return the unit that a term's units become, and another for any words that follow a verb."""
    assert edit.term
    if len(units) == 1 and units[0].readings[0].word == edit.term.word:
        source = units[0].texts[0]
    elif tags := _source_tags(edit, units[edit.term.head].readings[0]):
        source = escape(in_case_of(_case_model(edit, units, 0), edit.term.text)) + tag_text(tags)
    else:
        # A name that stays as it is becomes an unknown word, which transfer passes by.
        source = candidate
    tail = [[f"*{escape(edit.output.tail)}"] * 2] if edit.output.tail else []
    return [keep_candidate(texts, 0) for texts in [[source, candidate], *tail]]


def _matches(wanted: PatternUnit, unit: ParsedUnit) -> bool:
    source, *offered = unit.readings
    # Only the start of the form is compared, as a constraint grammar may have added tags.
    is_word = source.word in wanted.words and form_of(source).startswith(wanted.forms or "")
    return bool(is_word and offered and wanted.accepts_candidates([x.word for x in offered]))


def _candidate(edit: Edit, output: Output, units: Sequence[ParsedUnit], number: int) -> str | None:
    texts, (source, *offered) = units[number]
    tags = _source_tags(edit, source)
    if tags is not None and (form := output.form_for(tags)):
        return escape(in_case_of(_case_model(edit, units, number), form.lemma)) + tag_text(
            form.tags
        )
    # Training may never have met this form, but the dictionary can have the same word for it.
    words = [] if edit.term else [candidate.word for candidate in offered]
    return texts[1 + words.index(output.word)] if output.word in words else None


def _source_tags(edit: Edit, source: Reading) -> Tags | None:
    """The word's own tags. A term's head that the pair misreads has those that it stands for."""
    if edit.term and source.word != edit.term.word:
        return dict(edit.term.misread).get(form_of(source))
    return source.tags


def _case_model(edit: Edit, units: Sequence[ParsedUnit], number: int) -> str:
    """The word whose capitals an output takes. A term that has capitals of its own takes none."""
    if any(unit.capitals for unit in edit.pattern):
        return ""
    return units[0 if edit.term else number].readings[0].lemma.removeprefix("*")
