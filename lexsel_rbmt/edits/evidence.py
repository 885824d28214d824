"""An edit with its evidence, as `info`, `explain` and `suggest` show it in JSON and in words."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Origin, Output
from lexsel_rbmt.stream.units import NOTHING, split_word, tag_text

# Shown for a phrase's word whose translation the scorers choose.
AS_USUAL = "_"
# This many of an edit's cues are named.
SHOWN_CUES = 6


class LearnedEvidence(NamedTuple):
    """The reasons why a model has a translation that the dictionary lacks."""

    origin: Literal["learned", "mended", "added"]
    # How often the bitext links the two words, and how often it has the source word.
    links: int
    occurrences: int
    # The lines that it was tried in, and what each gained, as `Evidence` says.
    trials: int
    gain: float
    mends: str | None
    witnesses: list[str]
    # If it applies only near certain words: those.
    cues: list[str] | None

    @classmethod
    def of(cls, edit: Edit) -> "LearnedEvidence":
        origin: Literal["learned", "mended", "added"]
        origin = (
            "added" if edit.origin is Origin.USER else "mended" if edit.candidate else "learned"
        )
        return cls(origin, *_counts(edit), edit.candidate or None, *_support(edit))

    def in_words(self) -> str:
        if self.origin == "added":
            return "added by a correction"
        if self.origin == "mended":
            return f"mended from {self.mends}, which the pair cannot generate"
        return _in_words(self, "word")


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
    witnesses: list[str]
    cues: list[str] | None

    @classmethod
    def of(cls, edit: Edit) -> "PhraseEvidence":
        names = [entry_name(output) if output else None for output in edit.outputs]
        return cls(edit.name, names, *_counts(edit), *_support(edit))

    def in_words(self) -> str:
        written = " ".join(each or AS_USUAL for each in self.translations)
        return f"{self.phrase} -> {written}: {_in_words(self, 'phrase')}"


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


class EntryEvidence(NamedTuple):
    """A lexicon's translation of a word that the pair lacks."""

    entry: str
    translation: str
    # As in `LearnedEvidence`. They count all the word's forms.
    links: int
    occurrences: int

    @classmethod
    def of(cls, edit: Edit) -> "EntryEvidence":
        return cls(edit.word, edit.output.word, *_counts(edit)[:2])

    def reason(self) -> str:
        seen = f", and seen in {self.links:,} of the word's {self.occurrences:,} occurrences"
        return f"taken from a lexicon{seen * bool(self.links)}"

    def in_words(self) -> str:
        return f"{self.entry} -> {self.translation}: {self.reason()}"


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


def _support(edit: Edit) -> tuple[list[str], list[str] | None]:
    cues = edit.condition.near
    return list(map(str, edit.evidence.witnesses)), None if cues is None else list(cues)


def learned_in_words(edit: Edit) -> str:
    """The evidence for a learned word or phrase, without its name."""
    if edit.force is Force.OFFER:
        return LearnedEvidence.of(edit).in_words()
    return _in_words(PhraseEvidence.of(edit), "phrase")


def _in_words(evidence: LearnedEvidence | PhraseEvidence, kind: str) -> str:
    parts = [
        f"learned from {evidence.links:,} of the {kind}'s {evidence.occurrences:,} occurrences"
        if evidence.links
        else "taken from a lexicon",
        f"tried in {evidence.trials:,} line{'s' * (evidence.trials != 1)}, "
        f"for a gain of {evidence.gain:+.1f} a line",
    ]
    parts += [f"witnesses: {', '.join(evidence.witnesses)}"] * bool(evidence.witnesses)
    parts += [f"applies {reach_in_words(evidence.cues)}"] * (evidence.cues is not None)
    return "; ".join(parts)


def reach_in_words(cues: Sequence[str] | None) -> str:
    """Where an edit with these cues applies."""
    if cues is None:
        return "everywhere"
    shown = [split_word(cue).lemma.removeprefix("*") for cue in cues[:SHOWN_CUES]]
    return f"only near {', '.join(shown + ['...'] * (len(cues) > SHOWN_CUES))}"


def entry_name(output: Output) -> str:
    """Return the lemma with the tags of its commonest shape, as in `evento<n><m>`."""
    return output.lemma + tag_text(output.tags) or NOTHING
