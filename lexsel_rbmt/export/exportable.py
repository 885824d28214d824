"""Which of a model's edits a bidix's entries and lrx rules can hold."""

from typing import NamedTuple

from lexsel_rbmt.edits.evidence import terms_of
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Origin, Output, PatternUnit
from lexsel_rbmt.stream.units import tag_text
from lexsel_rbmt.stream.word_classes import GENDERS


class Exportable(NamedTuple):
    """A model's edits that write something, less the banned ones."""

    offers: list[Edit]
    # The phrases and terms for which an entry can offer each output, and a rule select it.
    settling: list[Edit]
    # Those that need more: a multiword in the source's dictionary, or a word in the target's.
    other_phrases: list[Edit]
    # These include the words that a user has added, and that the generator lacks.
    other_terms: list[Edit]

    @classmethod
    def of(cls, edits: EditTable) -> "Exportable":
        phrases, terms = edits.allowed(Force.SETTLE, Origin.CORPUS), terms_of(edits)
        offers = edits.allowed(Force.OFFER)
        guessed = [edit for edit in offers if edit.output.spellings]
        return cls(
            [edit for edit in offers if not edit.output.spellings],
            [edit for edit in (*phrases, *terms) if _can_be_rules(edit)],
            [edit for edit in phrases if not _can_be_rules(edit)],
            [edit for edit in terms if not _can_be_rules(edit)] + guessed,
        )


NOTHING_EXPORTABLE = Exportable([], [], [], [])


def written_words(edit: Edit) -> list[tuple[int, str, PatternUnit, Output]]:
    """For each unit that the edit writes: its place, source word, pattern and output."""
    return [
        (place, edit.term.word if edit.term else unit.words[0], unit, output)
        for place, (unit, output) in enumerate(zip(edit.pattern, edit.outputs, strict=True))
        if output
    ]


def selected_label(edit: Edit, output: Output) -> str:
    """What a rule selects. A term has a gender too, as the bidix may offer its noun in both."""
    gender = [tag for tag in output.tags[1:2] if edit.term and tag in GENDERS]
    return output.word + tag_text(gender)


def _can_be_rules(edit: Edit) -> bool:
    """A rule can only select a candidate, and cannot ask for capitals or cues, or drop a space."""
    if edit.joins_units or edit.condition.near or any(unit.capitals for unit in edit.pattern):
        return False
    return all(
        output.lemma and not output.spellings and not _is_untranslated(unit)
        for _, _, unit, output in written_words(edit)
    )


def _is_untranslated(unit: PatternUnit) -> bool:
    """An entry for a phrase's word that the bidix lacks would hold outside the phrase too."""
    return any(candidate.startswith("@") for candidate in unit.in_dictionary)
