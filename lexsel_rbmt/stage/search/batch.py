"""A batch of units as arrays of numpy's, for training and for the scorers that are matrix work."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, expand
from lexsel_rbmt.buffers import from_numpy, to_numpy
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.stage.features.batch import Bag, Batch, Shared, Window
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.templates import template_named
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.search.wording import candidate_lemma, occurrences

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
        self._text, self.positions = text, positions
        self._columns, self._candidates = text.types.columns, text.types.candidates
        types = text.tokens[positions] if phrases is None else phrases
        given = None if phrases is None else from_numpy(np.array(phrases))
        self.cursor = Cursor(text.segmented(), from_numpy(positions), given)
        self.known: dict[object, Any] = {}
        self.words, self.offsets = self._columns.word[types], to_numpy(self.cursor.offsets)
        self.owners, self._entries = expand(self._columns.first[types], np.diff(self.offsets))
        self.labels = self._candidates.label[self._entries]
        self.targets = self._candidates.target[self._entries]

    def shared(self, compute: Callable[[Batch], Shared], key: str) -> Shared:
        if key not in self.known:
            self.known[key] = compute(self)
        return cast(Shared, self.known[key])

    @_once
    def feature(self, template: str) -> Array:
        values: Array = to_numpy(self.cursor.all_values(template_named(template)))
        return values

    def feature_keys(self, templates: Sequence[str]) -> Bag:
        counts, keys = self.cursor.all_features(list(map(template_named, templates)))
        return Bag(np.repeat(np.arange(len(counts)), counts), to_numpy(keys))

    @_once
    def window(self, before: int, after: int) -> Window:
        starts, ends = self._text.reach(self.positions, before, after)
        # Each range gives only what those that start before it have not.
        order = np.argsort(starts, kind="stable")
        covered = np.maximum.accumulate(np.append([0], ends[order]))
        fresh = np.maximum(starts[order], covered[:-1])
        _, positions = expand(fresh, covered[1:] - fresh)
        types = self._text.tokens.take(positions)
        kept = np.flatnonzero(self._columns.context[types] != ABSENT)
        positions, words = positions[kept], self._columns.word[types[kept]]
        return Window(positions, words, *map(positions.searchsorted, (starts, ends)))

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
        lemmas = [candidate_lemma(self._text.types, row) for row in rows.tolist()]
        return [lemmas[place] for place in places.tolist()]

    def embed(self, embedder: Embedder, wanted: Sequence[Occurrence]) -> Array:
        return self._text.embed(embedder, wanted) if self._text.embed else embedder(wanted)
