"""The batch that scorers read. templates.py says what each of its features is."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, distinct, expand, offsets_of, pair_key
from lexsel_rbmt.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.scorers.base import Bag, Batch, Shared, Window
from lexsel_rbmt.selection.templates import PAIR_BITS, REACH, Lookup, lookups, parse
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import EDGE, Columns
from lexsel_rbmt.selection.wording import occurrences
from lexsel_rbmt.stream.word_classes import CLOSED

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
        values = list(map(self._look_up, lookups(template)))
        if len(values) < 2:
            return values[0] if values else np.zeros(len(self.words), np.int32)
        first, second = values
        pairs = first.astype(np.int64) << PAIR_BITS | second
        return np.where((first | second) >> PAIR_BITS, ABSENT, pairs)

    @_once
    def bag(self, template: str) -> Bag:
        name, _, width = parse(template)
        more = width if name == "sentences" else 0
        window = self.window(more, more)
        if name == "sentences":
            rows, others = self.neighbours(more, more)
            keys = distinct(pair_key(rows, window.words[others]))
            return Bag(keys >> 32, keys & 0xFFFFFFFF)
        starts = np.maximum(window.positions.searchsorted(self.positions - width), window.starts)
        ends = window.positions.searchsorted(self.positions + width, "right")
        rows, others = self._others(window, starts, np.minimum(ends, window.ends))
        return Bag(rows, window.words.take(others))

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
        return self._others(window, window.starts, window.ends)

    def _others(self, window: Window, starts: Array, ends: Array) -> tuple[Array, Array]:
        rows, others = expand(starts, ends - starts)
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
    def _around(self) -> Array:
        """The types at each offset from -REACH to REACH, by offset and then by unit."""
        starts, ends = self._text.reach(self.positions)
        offsets = np.arange(-REACH, REACH + 1)
        places = self.positions + (offsets + (offsets > 0) * (self._width - 1))[:, None]
        types = self._text.tokens.take(places, mode="clip")
        types[(places < starts) | (places >= ends)] = EDGE
        types[REACH] = self._types
        return types

    @_once
    def _classes(self) -> Array:
        classes: Array = self._columns.word_class.take(self._around())
        return classes

    @_once
    def _look_up(self, lookup: Lookup) -> Array:
        rows = np.array(lookup.offsets) + REACH
        types = self._around()[rows[0]]
        if lookup.word_class is not None:
            fits = self._classes()[rows] == lookup.word_class
            nearest, units = fits.argmax(axis=0), np.arange(len(self.words))
            types = np.where(fits[nearest, units], self._around()[rows[nearest], units], EDGE)
        values: Array = self._columns[Columns._fields.index(lookup.column)].take(types)
        return values
