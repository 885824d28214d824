"""The batch that scorers read, and the feature templates that training and selection share.

Models name their templates, so a name's meaning never changes.

    word-1, pos+2, tags+0, case+0, label+1   a property of the unit so many places away
    key-1                                    as `word-1`, with a hash for an unknown word
    noun-, noun+, verb-, verb+               the nearest such word on that side
    tense                                    the tags of the unit if a verb, or else of `verb-`
    bias                                     always 0
    "A B"                                    two of these together
    bag8                                     the open-class words within 8 places
    sentences1                               the distinct ones within 1 sentence

Only the last reaches out of the unit's sentence.
"""

import re
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, distinct, expand, offsets_of, pair_key
from lexsel_rbmt.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.scorers.base import Bag, Batch, Shared, Window
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import EDGE
from lexsel_rbmt.selection.wording import occurrences
from lexsel_rbmt.stream.word_classes import CLOSED, NOUN, VERB

# How far a template may look for one word, such as the nearest noun.
REACH = 10
_NEAREST = {"noun": NOUN, "verb": VERB}
_TEMPLATE = re.compile(r"([a-z]+)([-+]?)(\d*)")
Method = TypeVar("Method", bound=Callable[..., Any])


def _once(method: Method) -> Method:
    """Keeps a result in its batch. functools' caches would keep the batch alive instead."""

    @wraps(method)
    def cached(batch: "TextBatch", *arguments: object) -> Any:
        key = (method.__name__, *arguments)
        if key not in batch.known:
            batch.known[key] = method(batch, *arguments)
        return batch.known[key]

    return cast(Method, cached)


class TextBatch:
    """The ambiguous units at `positions`, with their features made on demand.

    With `phrases`, each is a phrase of that type instead, and takes in the next unit too.
    """

    def __init__(self, text: Text, positions: Array, phrases: Array | None = None) -> None:
        self._width = 1 if phrases is None else 2
        self._text = text
        self._columns, self._candidates = text.types.columns, text.types.candidates
        self._types = text.tokens[positions] if phrases is None else phrases
        self.known: dict[object, Any] = {}
        counts = self._columns.count[self._types]
        self.positions = positions
        self.words = self._columns.word[self._types]
        self.offsets = offsets_of(counts)
        self.owners, self._entries = expand(self._columns.first[self._types], counts)
        self.labels = self._candidates.label[self._entries]
        self.targets = self._candidates.target[self._entries]

    def label_keys(self) -> Array:
        keys: Array = self._candidates.key[self._entries]
        return keys

    def entry_hashes(self) -> tuple[Array, Array]:
        return self._candidates.entry[self._entries], self._candidates.form[self._entries]

    def shared(self, compute: Callable[[Batch], Shared], key: str) -> Shared:
        if key not in self.known:
            self.known[key] = compute(self)
        return cast(Shared, self.known[key])

    @_once
    def feature(self, template: str) -> Array:
        if " " in template:
            first, second = map(self.feature, template.split())
            # Both ids must fit 16 bits. Rarer words than that would teach little in pairs.
            return np.where((first | second) >> 16, ABSENT, first.astype(np.int64) << 16 | second)
        name, side, distance = _parse(template)
        if name == "bias":
            return np.zeros(len(self.words), np.int32)
        if name == "tense":
            is_verb = self._columns.word_class[self._types] == VERB
            name, types = "tags", np.where(is_verb, self._types, self._nearest(VERB, "-"))
        elif name in _NEAREST:
            name, types = "word", self._nearest(_NEAREST[name], side)
        else:
            types = self._side(side)[distance - 1] if distance else self._types
        values: Array = getattr(self._columns, name).take(types)
        return values

    @_once
    def bag(self, template: str) -> Bag:
        name, _, width = _parse(template)
        more = width if name == "sentences" else 0
        window = self.window(more, more)
        rows, others = self.neighbours(more, more)
        if name == "sentences":
            keys = distinct(pair_key(rows, window.words[others]))
            return Bag(keys >> 32, keys & 0xFFFFFFFF)
        near = np.flatnonzero(np.abs(window.positions[others] - self.positions[rows]) <= width)
        return Bag(rows[near], window.words[others[near]])

    @_once
    def window(self, before: int, after: int) -> Window:
        starts, ends = self._text.reach(self.positions, before, after)
        # Each range gives only what those that start before it have not.
        order = np.argsort(starts, kind="stable")
        covered = np.maximum.accumulate(np.append(0, ends[order]))
        fresh = np.maximum(starts[order], covered[:-1])
        _, positions = expand(fresh, covered[1:] - fresh)
        types = self._text.tokens.take(positions)
        words = self._columns.word.take(types)
        # An ambiguous word stays even if unknown, as its candidates may be known.
        known = (words != UNKNOWN) | (self._columns.label.take(types) != UNKNOWN)
        kept = np.flatnonzero((self._columns.word_class.take(types) != CLOSED) & known)
        positions = positions[kept]
        return Window(positions, words[kept], *map(positions.searchsorted, (starts, ends)))

    @_once
    def neighbours(self, before: int = 0, after: int = 0) -> tuple[Array, Array]:
        window = self.window(before, after)
        rows, others = expand(window.starts, window.ends - window.starts)
        kept = np.flatnonzero(window.positions.take(others) != self.positions.take(rows))
        return rows[kept], others[kept]

    def translations(self, positions: Array) -> Bag:
        types = self._text.tokens[positions]
        rows, entries = expand(
            self._columns.first[types], np.maximum(self._columns.count[types], 1)
        )
        targets = self._columns.label[types][rows]
        ambiguous = targets == ABSENT
        targets[ambiguous] = self._candidates.target[entries[ambiguous]]
        return Bag(rows, targets)

    def occurrences(self, units: Array) -> list[Occurrence]:
        return list(occurrences(self._text, self.positions[units]))

    def lemmas(self, candidates: Array) -> list[str]:
        rows, places = np.unique(self._entries[candidates], return_inverse=True)
        lemmas = [self._text.types.candidate_lemma(row) for row in rows.tolist()]
        return [lemmas[place] for place in places.tolist()]

    def embed(self, embedder: Embedder, wanted: Sequence[Occurrence]) -> Array:
        return self._text.embed(embedder, wanted) if self._text.embed else embedder(wanted)

    @_once
    def _room(self) -> dict[str, Array]:
        starts, ends = self._text.reach(self.positions)
        return {"-": self.positions - starts, "+": ends - self.positions - 1}

    @_once
    def _side(self, side: str) -> Array:
        """The types on one side, by distance and then by unit."""
        steps = np.arange(1, REACH + 1)[:, None] + (self._width - 1 if side == "+" else 0)
        places = self.positions + (steps if side == "+" else -steps)
        return np.where(
            steps <= self._room()[side], self._text.tokens.take(places, mode="clip"), EDGE
        )

    @_once
    def _classes(self, side: str) -> Array:
        classes: Array = self._columns.word_class.take(self._side(side))
        return classes

    def _nearest(self, word_class: int, side: str) -> Array:
        wanted = self._classes(side) == word_class
        nearest = wanted.argmax(axis=0), np.arange(len(self.words))
        return np.where(wanted[nearest], self._side(side)[nearest], EDGE)


def _parse(template: str) -> tuple[str, str, int]:
    match = _TEMPLATE.fullmatch(template)
    assert match, template
    return match[1], match[2], int(match[3] or 0)
