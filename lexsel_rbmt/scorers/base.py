"""The scoring contract: a batch of ambiguous units in, one score per candidate out.

Scores are on a log scale, higher is better, and only differences within a unit matter. A unit's
scores may depend on its own context alone, never on what else is in the batch, not even through
rounding: that is what keeps the output the same however reads are cut.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, Protocol, TypeVar

from lexsel_rbmt.arrays import Array, Ids, Indices, Offsets, Scores
from lexsel_rbmt.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.properties import Fallback, Need, Part, Tried

Shared = TypeVar("Shared")
# A word of a short text: its place, its id and its sentence.
Place = tuple[int, int, int]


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

    def label_keys(self) -> Array:
        """As `labels`, with a hash for each that the model does not know."""

    def entry_hashes(self) -> tuple[Array, Array]:
        """For each candidate, what `faults.fault_hashes` gives."""

    def feature(self, template: str) -> Array:
        """A value per unit. selection/templates.py lists the templates."""

    def bag(self, template: str) -> Bag: ...

    def window(self, before: int, after: int) -> Window:
        """Each unit's sentence, and so many more on either side."""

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


class Unit(Protocol):
    """One ambiguous unit of a short text. Its members mean what those of `Batch` do."""

    word: int
    labels: Sequence[int]
    targets: Sequence[int]
    # Within a sentence, places differ as positions do.
    place: int
    sentence: int

    def label_keys(self) -> Sequence[int]: ...

    def entry_hashes(self) -> tuple[Sequence[int], Sequence[int]]: ...

    def feature(self, template: str) -> int: ...

    def features(self, templates: tuple[str, ...]) -> list[int]:
        """Each value, with its template's number above 32 bits."""

    def neighbours(self) -> list[tuple[int, int]]:
        """The other open-class words of its sentence: each one's distance and id."""

    def translations(self) -> list[Sequence[int]]:
        """The target words that the stream offers for each of those."""

    def passage(self) -> tuple[list[Place], list[Place]]:
        """The open-class words, and the ambiguous units."""

    def static(self, compute: Callable[["Unit"], Shared], key: str) -> Shared:
        """`compute(self)`, done once for all the units that are written alike."""

    def shared(self, compute: Callable[["Unit"], Shared], key: str, by_all: bool = False) -> Shared:
        """`compute(self)`, done once for this unit, or with `by_all` for its passage."""


class Step(NamedTuple):
    """Ways to extend search hypotheses: one row per hypothesis, one entry per candidate."""

    rows: Indices
    offsets: Offsets
    # Per entry: the batch's candidate, and the labels one and two places to its left.
    candidates: Indices
    previous: Ids
    before_previous: Ids


class Scorer(ABC):
    """Scores candidates from the source text alone.

    Training, loading and the commands know a scorer only by the properties below. Those that have
    no value here must be declared.
    """

    name: ClassVar[str]
    # The arrays that it reads, each after those that it builds on.
    parts: ClassVar[tuple[Part, ...]]
    needs: ClassVar[Need]
    fallback: ClassVar[Fallback]
    # A shorter name that users may give.
    alias: ClassVar[str | None] = None
    tried: ClassVar[Tried] = Tried.ALWAYS
    # Roughly what it adds to the stage's run time. A dearer scorer must gain more to be mixed in.
    cost: ClassVar[int] = 1
    # Above 0 if its scores are a whole distribution. The highest in a mix starts at weight 1.
    base_priority: ClassVar[int] = 0
    # How many sentences before and after a unit's own it reads.
    sentences_before = 0
    sentences_after = 0
    # Whether it has `score_unit`, and if it is sequential `step_unit`.
    scores_units = False
    # Whether it reads nothing but the unit itself.
    is_static: ClassVar[bool] = False

    @abstractmethod
    def __init__(self, model: Model) -> None:
        """Read the arrays of `parts`."""

    @abstractmethod
    def score(self, batch: Batch) -> Scores:
        """A score for each candidate of the batch."""

    def score_unit(self, unit: Unit) -> Sequence[float]:
        """As `score`, for one unit. A scorer that has this answers a sentence far sooner."""
        raise NotImplementedError


class SequenceScorer(Scorer):
    """A scorer that also reads the two labels to the left, so its units need a search."""

    # The most that history is taken to add to one candidate's lead over another. Search passes
    # over a candidate that trails by more.
    reach: ClassVar[float] = 30.0

    @abstractmethod
    def score_step(self, batch: Batch, scores: Scores, step: Step) -> Scores:
        """The whole score of each entry of `step`, given what `score` returned for the batch."""

    def step_unit(
        self,
        unit: Unit,
        scores: Sequence[float],
        candidates: Sequence[int],
        previous: int,
        before_previous: int,
    ) -> Sequence[float]:
        """As `score_step`, for some candidates of one unit."""
        raise NotImplementedError
