"""What a scorer that is written in numpy is given: a batch of ambiguous units."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from lexsel_rbmt.arrays import Array, Ids, Indices, Offsets
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.stage.features.cursor import Cursor

Shared = TypeVar("Shared")


class Bag(NamedTuple):
    """A feature with any number of values for each unit."""

    rows: Indices
    values: Ids


class Window(NamedTuple):
    """The open-class words around a batch's units, in text order and each only once."""

    # Per word: its position in the text, and its id.
    positions: Indices
    words: Ids
    # Per unit: the range of these words that it may see.
    starts: Indices
    ends: Indices


class Batch(Protocol):
    """Ambiguous units. Their candidates lie flat, unit after unit."""

    # Per unit: its position, its source word, and its first candidate (and one more at the end).
    positions: Indices
    words: Ids
    offsets: Offsets
    # Per candidate: its unit, its label, and its target word (the label less extra tags).
    owners: Indices
    labels: Ids
    targets: Ids
    # The same units, for the compiled scorers.
    cursor: Cursor

    def feature(self, template: str) -> Array:
        """A value per unit. features/templates.py lists the templates."""

    def feature_keys(self, templates: Sequence[str]) -> Bag:
        """The keys of each unit's features, bags included. A key's low 32 bits are its value."""

    def window(self, before: int, after: int) -> Window:
        """Each unit's sentence, and this many more on either side."""

    def neighbours(self, before: int = 0, after: int = 0) -> tuple[Array, Array]:
        """Each pair of a unit and another word of its window, as indices."""

    def translations(self, positions: Array) -> Bag:
        """The target words that the stream offers at each position."""

    def occurrences(self, units: Indices) -> list[Occurrence]:
        """Each of these units in the words of its sentence."""

    def lemmas(self, candidates: Indices) -> list[str]: ...

    def embed(self, embedder: Embedder, wanted: Sequence[Occurrence]) -> Array:
        """`embedder(wanted)`, by way of training's store if there is one."""

    def shared(self, compute: Callable[["Batch"], Shared], key: str) -> Shared:
        """`compute(self)`, done once for all the scorers that ask under this key."""
