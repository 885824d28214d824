"""The translations that a model has learned and the dictionary lacks, as the model stores them.

Each source word has one JSON record, which is parsed only when a stream has the word. A
maintainer's bans and additions lie in the corrections' metadata, so that they can be taken back.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.model.checks import LEARNED
from lexsel_rbmt.model.file import Arrays, Model, damaged, prefixed
from lexsel_rbmt.model.metadata import TAG, Addition, Ban
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabulary, packed_strings
from lexsel_rbmt.stream.units import Reading, plain_lemma

Tags = tuple[str, ...]
RECORD_FAULTS = (ValueError, TypeError, OverflowError, RecursionError)


class Shape(NamedTuple):
    """The tags of an entry's two sides.

    As in a bidix, a word's tags begin with `source`, and the rest are copied after `target`.
    """

    source: Tags
    # None for a form that the pair cannot generate.
    target: Tags | None


class Learned(NamedTuple):
    """A translation that the dictionary lacks."""

    # With `#` before a multiword's part that does not inflect, and without escapes.
    lemma: str
    # The commonest first. The longest that fits a word counts.
    shapes: tuple[Shape, ...]
    # How often the bitext links it, how many lines it was tried in, and its mean gain in n-grams.
    links: int = 0
    trials: int = 0
    gain: float = 0.0
    # The faulty entry of the dictionary, such as `evento<n><f>`, whose place it takes.
    mends: str = ""

    @property
    def word(self) -> str:
        tags = next((shape.target for shape in self.shapes if shape.target), ())
        return Reading(plain_lemma(self.lemma), tags).word

    def tags_for(self, tags: Tags) -> Tags | None:
        """Return its tags as the translation of a word with these, or None if it has no such."""
        longest, target = -1, None
        for source, own in self.shapes:
            if len(source) > longest and tags[: len(source)] == source:
                longest, target = len(source), own
        return None if target is None else target + tags[longest:]


class Added(Learned):
    """A translation that a maintainer asked for, which has no evidence from training."""


class LearnedWord(NamedTuple):
    """A source word's learned translations, and what the dictionary offered for it."""

    # The dictionary's candidates in training. A unit that begins with another is left alone.
    offered: tuple[str, ...]
    # Those that stand alone in a unit only if a rule has chosen them in context.
    contextual: tuple[str, ...]
    occurrences: int
    translations: tuple[Learned, ...]

    def is_open(self, offered: Sequence[str]) -> bool:
        """Whether a unit with these candidates may get another: neither of the above holds."""
        is_ruled = len(offered) == 1 and offered[0] in self.contextual
        return offered[0] in self.offered and not is_ruled


def bans_of(model: Model) -> list[Ban]:
    bans: list[Ban] = model.metadata["parts"].get("corrections", {}).get("banned", [])
    return bans


def additions_of(model: Model) -> list[Addition]:
    additions: list[Addition] = model.metadata["parts"].get("corrections", {}).get("added", [])
    return additions


def as_translation(addition: Addition) -> Added:
    return Added(addition["lemma"], _shapes(addition["shapes"]))


def learned_arrays(words: Mapping[str, LearnedWord]) -> Arrays:
    """Return the arrays that store these words; empty if there are none."""
    names = sorted(words)
    records = record_arrays([*[None] * FIRST_ID, *map(words.__getitem__, names)])
    arrays = prefixed("words", Vocabulary.build(names).arrays) | records
    return prefixed(LEARNED, arrays) if words else {}


def record_arrays(records: Iterable[object]) -> Arrays:
    """Records as JSON, end to end. None stands for a row that has none."""
    compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))
    encoded = [b"" if each is None else compact.encode(each).encode() for each in records]
    return {name: buffer.numpy() for name, buffer in packed_strings(encoded).items()}


def read_record(arrays: Mapping[str, Buffer], row: int) -> Any:
    """Raises one of `RECORD_FAULTS` if it is damaged."""
    start, end = arrays["offsets"].view("u4")[row : row + 2]
    return json.loads(str(arrays["text"].data[start:end], "utf-8"))


def parse_word(record: Any) -> LearnedWord:
    offered, contextual, count, rows = record
    names = (tuple(map(str, each)) for each in (offered, contextual))
    return LearnedWord(next(names), next(names), int(count), tuple(map(parse_learned, rows)))


class StoredWords(Mapping[str, LearnedWord]):
    """The translations that training learned, by source word."""

    def __init__(self, model: Model) -> None:
        self._path, self._arrays = model.path, model.buffers(LEARNED)
        self._words = Vocabulary(model.buffers(f"{LEARNED}.words")) if self._arrays else None

    def __len__(self) -> int:
        return len(self._words) - FIRST_ID if self._words else 0

    def __iter__(self) -> Iterator[str]:
        if self._words:
            yield from self._words.strings()

    def __contains__(self, word: object) -> bool:
        return bool(isinstance(word, str) and self._words is not None and self._words.id(word))

    def __getitem__(self, word: str) -> LearnedWord:
        if not (number := self._words.id(word) if self._words else 0):
            raise KeyError(word)
        try:
            return parse_word(read_record(self._arrays, number))
        except RECORD_FAULTS as error:
            raise damaged(self._path, f"the learned translations of {word[:40]}") from error


class LearnedWords(Mapping[str, LearnedWord]):
    """What `--extend` offers: the stored translations, less the bans and with the additions."""

    def __init__(self, stored: StoredWords, bans: Iterable[Ban], added: Iterable[Addition]) -> None:
        self._stored = stored
        self._changed: dict[str, LearnedWord] = {}
        for ban in bans:
            if word := self.get(ban["word"]):
                kept = tuple(each for each in word.translations if each.word != ban["label"])
                self._changed[ban["word"]] = word._replace(translations=kept)
        for addition in added:
            word = self.get(addition["word"]) or LearnedWord((), (), 0, ())
            self._changed[addition["word"]] = LearnedWord(
                tuple(dict.fromkeys([*word.offered, *addition["offered"]])),
                tuple(dict.fromkeys([*word.contextual, *addition["contextual"]])),
                word.occurrences,
                (*word.translations, as_translation(addition)),
            )

    @classmethod
    def of(cls, model: Model) -> "LearnedWords":
        return cls(StoredWords(model), bans_of(model), additions_of(model))

    def __len__(self) -> int:
        return len(self._stored) + sum(word not in self._stored for word in self._changed)

    def __iter__(self) -> Iterator[str]:
        return iter(sorted({*self._stored, *self._changed}))

    def __contains__(self, word: object) -> bool:
        return word in self._changed or word in self._stored

    def __getitem__(self, word: str) -> LearnedWord:
        return self._changed.get(word) or self._stored[word]


def _shapes(rows: Any) -> tuple[Shape, ...]:
    return tuple(Shape(tuple(a), None if b is None else tuple(b)) for a, b in rows)


def parse_learned(row: Any) -> Learned:
    """Raises ValueError for anything that would not stay inside its unit."""
    lemma, shapes, links, trials, gain, mends = row
    shapes = _shapes(shapes)
    tags = [tag for shape in shapes for tag in shape.target or ()]
    if not isinstance(lemma, str) or "\0" in lemma or not all(map(TAG.fullmatch, tags)):
        raise ValueError(lemma)
    "".join([lemma, *tags]).encode()
    return Learned(lemma, shapes, int(links), int(trials), float(gain), str(mends))
