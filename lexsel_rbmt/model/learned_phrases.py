"""The translations that a model has learned for several words together, as it stores them.

A table leads from the keys of a phrase's words to its JSON record, which is parsed only when a
stream has those words.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from typing import Final, NamedTuple

from lexsel_rbmt.model.checks import LEARNED_PHRASES
from lexsel_rbmt.model.file import Arrays, Model, damaged, prefixed
from lexsel_rbmt.model.key_index import longer_key
from lexsel_rbmt.model.learned import (
    RECORD_FAULTS,
    Learned,
    LearnedWord,
    bans_of,
    parse_word,
    read_record,
    record_arrays,
)
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabulary
from lexsel_rbmt.stream.units import names_of

# A phrase has at most so many words.
MAX_WORDS: Final = 3
# At most so many units stand between a verb and its particle.
MAX_GAP: Final = 3
# Stands for those units in a phrase's name.
GAP = "..."
# The translation of a word that the rest of its phrase speaks for.
DROPPED = Learned("", ())


class Phrase(NamedTuple):
    """Source words that are translated together."""

    words: tuple[str, ...]
    # Whether they are a verb and a particle, with other words between.
    has_gap: bool
    # For each word: its one translation here, or None if the scorers are to choose as usual.
    parts: tuple[LearnedWord | None, ...]
    # How often the bitext has the words, and how often it translates them so.
    occurrences: int = 0
    links: int = 0
    # How many lines it was tried in, its mean gain in n-grams, and the share of them that gained.
    trials: int = 0
    gain: float = 0.0
    confidence: float = 0.0

    @property
    def name(self) -> str:
        """As in `turn<vblex> ... off<adv>`."""
        return (f" {GAP} " if self.has_gap else " ").join(self.words)

    @property
    def labels(self) -> list[str | None]:
        """Each word's target word. That of a dropped one is empty."""
        return [part and part.translations[0].word for part in self.parts]

    @property
    def rank(self) -> tuple[int, float]:
        """Of two that disagree about a unit, the one with the greater rank wins."""
        return len(self.words), self.gain

    def is_named(self, text: str) -> bool:
        """Whether a user means it by this, as by `turn off` or `turn<vblex> ... off<adv>`."""
        spellings = map(" ".join, product(*map(names_of, self.words)))
        written = text.casefold().split()
        is_named = " ".join(word for word in written if word != GAP) in spellings
        return is_named and (self.has_gap or GAP not in written)


def phrase_arrays(phrases: Sequence[Phrase], words: Vocabulary) -> Arrays:
    """Return the arrays that store these phrases; empty if there are none."""
    import numpy as np

    from lexsel_rbmt.model.table import Table

    keys = np.array([_key(phrase, words) for phrase in phrases], np.int64)
    table = Table.build(keys, numbers=np.arange(len(keys)))
    records = record_arrays([phrases[number] for number in table.pop("numbers").tolist()])
    return prefixed(LEARNED_PHRASES, table | records) if phrases else {}


def _key(phrase: Phrase, words: Vocabulary) -> int:
    keys = list(map(words.key, phrase.words))
    # No phrase holds a sentence's edge, so that key is free to mark a gap.
    return reduce(longer_key, [keys[0], BOUNDARY, *keys[1:]] if phrase.has_gap else keys)


class StoredPhrases:
    """A model's phrases, by their rows in its table."""

    def __init__(self, model: Model) -> None:
        self._path, self.table = model.path, model.buffers(LEARNED_PHRASES)
        self._banned = {(ban["word"], ban["label"]) for ban in bans_of(model)}

    def __len__(self) -> int:
        return self.table["keys"].shape[0] if self.table else 0

    def __iter__(self) -> Iterator[Phrase]:
        """All of them, banned or not, in the order of their names."""
        return iter(sorted(map(self.at, range(len(self))), key=lambda phrase: phrase.name))

    def allowed(self) -> list[Phrase]:
        return [phrase for phrase in self if not self.is_banned(phrase)]

    def is_banned(self, phrase: Phrase) -> bool:
        """A ban may name the phrase, or one word's translation in it."""
        named = {(phrase.name, label) for label in phrase.labels}
        return not self._banned.isdisjoint([*named, *zip(phrase.words, phrase.labels, strict=True)])

    def at(self, row: int) -> Phrase:
        try:
            words, has_gap, rows, *counts, gain, confidence = read_record(self.table, row)
            parts = tuple(None if each is None else parse_word(each) for each in rows)
            sizes = {len(part.translations) for part in parts if part}
            if sizes != {1} or not 2 <= len(words) == len(parts) <= MAX_WORDS or len(counts) != 3:
                raise ValueError(words)
            occurrences, links, trials = map(int, counts)
            evidence = occurrences, links, trials, float(gain), float(confidence)
            return Phrase(tuple(map(str, words)), bool(has_gap), parts, *evidence)
        except RECORD_FAULTS as error:
            raise damaged(self._path, f"learned phrase {row}") from error
