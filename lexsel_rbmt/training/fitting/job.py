"""What a fitter is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.corpora.wiktionary import Sense
from lexsel_rbmt.corpora.wordnet import Wordnet
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.workers import Workers

Result = TypeVar("Result")
OPEN_VOCABULARY_ROOM = 10


@dataclass
class Resources:
    wordnet: Wordnet | None = None
    wiktionary: Sequence[Sense] = ()
    _known: dict[str, Any] = field(default_factory=dict)

    def once(self, key: str, compute: Callable[[], Result]) -> Result:
        """For work that no example enters, and that every fold can thus share."""
        if key not in self._known:
            self._known[key] = compute()
        result: Result = self._known[key]
        return result


@dataclass(frozen=True)
class Job:
    # The part to fit, whose arrays go under this prefix.
    name: str
    examples: Examples
    # Per source word, whether it gets classifiers.
    classified: Array
    # The parts fitted so far.
    model: Model
    resources: Resources
    workers: Workers
    seed: int
    # Work that other parts of this one model can use too.
    shared: dict[str, Any]

    def budget(self, entries: int) -> int:
        """A limit on a table's entries, raised for a model in which every word is ambiguous."""
        return entries * (OPEN_VOCABULARY_ROOM if self.examples.is_open_vocabulary else 1)

    def note(self, **facts: Any) -> None:
        """Store facts about the part in the model's metadata."""
        self.model.metadata["parts"].setdefault(self.name, {}).update(facts)
