"""Why a model has a translation that the dictionary lacks, as data and in words."""

from typing import Literal, NamedTuple

from lexsel_rbmt.model.learned import Added, Learned, LearnedWord
from lexsel_rbmt.stream.units import NOTHING, tag_text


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
        return (
            f"learned from {self.links:,} of the word's {self.occurrences:,} occurrences; "
            f"tried in {self.trials:,} line{'s' * (self.trials != 1)}, "
            f"for {self.gain:+.1f} n-grams a line"
        )


def entry_name(translation: Learned) -> str:
    """Return the lemma with the tags of its commonest shape, as in `evento<n><m>`."""
    tags = next((shape.target for shape in translation.shapes if shape.target), ())
    return translation.lemma + tag_text(tags) or NOTHING
