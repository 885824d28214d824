"""Why a model has a translation that the dictionary lacks, as data and in words."""

from typing import Literal, NamedTuple

from lexsel_rbmt.model.learned import Added, Learned, LearnedWord
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.model.terms import Term
from lexsel_rbmt.stream.units import NOTHING, tag_text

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
    def of(cls, word: LearnedWord, each: Learned) -> "LearnedEvidence":
        origin: Literal["learned", "mended", "added"]
        origin = "added" if isinstance(each, Added) else "mended" if each.mends else "learned"
        return cls(origin, each.links, word.occurrences, each.trials, each.gain, each.mends or None)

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
    def of(cls, phrase: Phrase) -> "PhraseEvidence":
        names = [part and entry_name(part.translations[0]) for part in phrase.parts]
        return cls(phrase.name, names, phrase.links, phrase.occurrences, phrase.trials, phrase.gain)

    def in_words(self) -> str:
        written = " ".join(each or AS_USUAL for each in self.translations)
        return f"{self.phrase} -> {written}: {_learned_in_words(self, 'phrase')}"


class TermEvidence(NamedTuple):
    """A glossary's term for showing."""

    term: str
    translation: str
    # Its forms, if the generator lacks them and they are guessed.
    guessed: list[str]

    @classmethod
    def of(cls, term: Term) -> "TermEvidence":
        return cls(term.text, term.translation, [f.lemma for f in term.forms if term.is_guessed])

    def in_words(self) -> str:
        guessed = f"; the generator lacks it, so it is written {' or '.join(self.guessed)}"
        return f"{self.term} -> {self.translation}: a glossary's term{guessed * bool(self.guessed)}"


def _learned_in_words(evidence: LearnedEvidence | PhraseEvidence, kind: str) -> str:
    return (
        f"learned from {evidence.links:,} of the {kind}'s {evidence.occurrences:,} occurrences; "
        f"tried in {evidence.trials:,} line{'s' * (evidence.trials != 1)}, "
        f"for {evidence.gain:+.1f} n-grams a line"
    )


def entry_name(translation: Learned) -> str:
    """Return the lemma with the tags of its commonest shape, as in `evento<n><m>`."""
    tags = next((shape.target for shape in translation.shapes if shape.target), ())
    return translation.lemma + tag_text(tags) or NOTHING
