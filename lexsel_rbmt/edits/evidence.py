"""An edit with its evidence, as `info`, `explain` and `suggest` show it in JSON and in words."""

from typing import Literal, NamedTuple

from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Origin, Output
from lexsel_rbmt.stream.units import NOTHING, split_word, tag_text

# Shown for a phrase's word whose translation the scorers choose.
AS_USUAL = "_"


class LearnedEvidence(NamedTuple):
    """The reasons why a model has a translation that the dictionary lacks."""

    origin: Literal["learned", "mended", "added"]
    # How often the bitext links the two words, and how often it has the source word.
    links: int
    occurrences: int
    # The lines that it was tried in, and the character n-grams of the reference that each gained.
    trials: int
    gain: float
    mends: str | None

    @classmethod
    def of(cls, edit: Edit) -> "LearnedEvidence":
        origin: Literal["learned", "mended", "added"]
        origin = (
            "added" if edit.origin is Origin.USER else "mended" if edit.candidate else "learned"
        )
        return cls(origin, *_counts(edit), edit.candidate or None)

    def in_words(self) -> str:
        if self.origin == "added":
            return "added by a correction"
        if self.origin == "mended":
            return f"mended from {self.mends}, which the pair cannot generate"
        return _learned_in_words(self, "word")


class PhraseEvidence(NamedTuple):
    """A learned phrase for showing, with the reasons why a model has it."""

    phrase: str
    # For each word. None where the scorers choose as usual.
    translations: list[str | None]
    # As in `LearnedEvidence`.
    links: int
    occurrences: int
    trials: int
    gain: float

    @classmethod
    def of(cls, edit: Edit) -> "PhraseEvidence":
        names = [entry_name(output) if output else None for output in edit.outputs]
        return cls(edit.name, names, *_counts(edit))

    def in_words(self) -> str:
        written = " ".join(each or AS_USUAL for each in self.translations)
        return f"{self.phrase} -> {written}: {_learned_in_words(self, 'phrase')}"


class TermEvidence(NamedTuple):
    """A glossary's term for showing, or another word that a user has given."""

    term: str
    translation: str
    # Its forms, if the generator lacks them and they are guessed.
    guessed: list[str]

    @classmethod
    def of(cls, edit: Edit) -> "TermEvidence":
        if edit.term is None:
            return cls(split_word(edit.word).lemma, edit.output.lemma, edit.output.spellings)
        return cls(edit.term.text, edit.term.translation, edit.output.spellings)

    def in_words(self) -> str:
        guessed = f"; the generator lacks it, so it is written {' or '.join(self.guessed)}"
        return f"{self.term} -> {self.translation}: given by a user{guessed * bool(self.guessed)}"


def evidence_of(edit: Edit) -> LearnedEvidence | PhraseEvidence | TermEvidence:
    """For an edit that offers or settles."""
    if edit.force is Force.OFFER:
        return LearnedEvidence.of(edit)
    return TermEvidence.of(edit) if edit.term else PhraseEvidence.of(edit)


def terms_of(edits: EditTable) -> list[Edit]:
    """A glossary's terms, in alphabetical order."""
    terms = edits.select(Force.SETTLE, Origin.USER)
    return sorted((edit for edit in terms if edit.term), key=TermEvidence.of)


def _counts(edit: Edit) -> tuple[int, int, int, float]:
    evidence = edit.evidence
    return evidence.links, evidence.occurrences, evidence.trials, evidence.gain


def _learned_in_words(evidence: LearnedEvidence | PhraseEvidence, kind: str) -> str:
    return (
        f"learned from {evidence.links:,} of the {kind}'s {evidence.occurrences:,} occurrences; "
        f"tried in {evidence.trials:,} line{'s' * (evidence.trials != 1)}, "
        f"for {evidence.gain:+.1f} n-grams a line"
    )


def entry_name(output: Output) -> str:
    """Return the lemma with the tags of its commonest shape, as in `evento<n><m>`."""
    return output.lemma + tag_text(output.tags) or NOTHING
