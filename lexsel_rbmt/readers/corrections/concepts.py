"""A term base's concepts, from a table or from TBX, and which translation each term gets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.readers.tables import statuses
from lexsel_rbmt.readers.tables.statuses import (
    Note,
    attribute_in,
    status_of,
    statuses_in,
    unknown_status,
)
from lexsel_rbmt.readers.tables.vocabulary import is_missing


class ListedTerm(NamedTuple):
    """A term in one language, with what the glossary says about it."""

    text: str
    notes: Sequence[Note] = ()


class Concept(NamedTuple):
    """Synonyms in the source language, and synonyms in the target language that translate them."""

    # The file and the line or the entry, for messages.
    place: str
    sources: Sequence[ListedTerm]
    targets: Sequence[ListedTerm]
    # What the glossary says about all of them.
    notes: Sequence[Note] = ()


class TermPair(NamedTuple):
    """A source term and the one translation that it is to get, which is empty if it has none."""

    term: str
    translation: str
    # Apertium's tag for the part of speech that the glossary gives it, if it gives one.
    part_of_speech: str = ""
    # Whether the glossary prefers this translation to those that its other rows give the term.
    is_preferred: bool = False


def term_pairs(concept: Concept) -> Iterator[TermPair]:
    """Yield a pair for each source term, or none if the glossary rejects every translation.

    A source term that is deprecated may still occur in a text, and so it gets its pair too.
    """
    targets = [each for each in concept.targets if not is_missing(each.text)]
    if status := unknown_status([*concept.notes, *(note for t in targets for note in t.notes)]):
        raise InputError(
            f"{concept.place}: the status {status!r} does not say whether to use the term. "
            "Write one such as approved, draft or forbidden."
        )
    usable = [each for each in targets if not statuses_in(each.notes) & statuses.UNWANTED]
    if statuses_in(concept.notes) & statuses.UNWANTED or (targets and not usable):
        return
    for source in concept.sources:
        notes = [*source.notes, *concept.notes]
        # People also write `DNT` where the translation should be.
        said = {status_of(each.text) for each in usable} - {status_of(source.text)}
        if statuses.UNTRANSLATABLE in statuses_in(notes) | said:
            yield TermPair(source.text, source.text)
        elif not usable:
            yield TermPair(source.text, "")
        else:
            yield _pair(source, max(usable, key=lambda each: _merit(each, source)), concept)


def _merit(target: ListedTerm, source: ListedTerm) -> tuple[bool, bool, bool]:
    """An acronym gets an acronym, and any other term a full form. Then the preferred one wins."""
    ours, theirs = (attribute_in(each.notes, "type", "term_types") for each in (source, target))
    return ours == theirs, not theirs, statuses.PREFERRED in statuses_in(target.notes)


def _pair(source: ListedTerm, target: ListedTerm, concept: Concept) -> TermPair:
    notes = [*source.notes, *concept.notes, *target.notes]
    part_of_speech = attribute_in(notes, "part_of_speech", "parts_of_speech")
    gender = attribute_in([*target.notes, *concept.notes], "gender", "genders")
    is_preferred = statuses.PREFERRED in statuses_in([*target.notes, *concept.notes])
    if gender and part_of_speech in ("", "n") and "<" not in target.text:
        return TermPair(source.text, f"{target.text}<n><{gender}>", "n", is_preferred)
    return TermPair(source.text, target.text, part_of_speech, is_preferred)
