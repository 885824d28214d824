"""What a fitter is given."""

from dataclasses import dataclass
from typing import Any

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.fitting.resources import Resources
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import Model

OPEN_VOCABULARY_ROOM = 10
# The column by which training may prune a table: the higher, the more its row matters.
WORTH = "worth"


@dataclass(frozen=True)
class PartInputs:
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

    def budget(self, entries: int, extended_room: float = 1) -> int:
        """A limit on a table's entries, raised for a model in which most words are ambiguous."""
        if self.examples.is_open_vocabulary:
            return entries * OPEN_VOCABULARY_ROOM
        return int(entries * (extended_room if self.examples.is_extended else 1))

    def note(self, **facts: Any) -> None:
        """Store facts about the part in the model's metadata."""
        self.model.metadata["parts"].setdefault(self.name, {}).update(facts)
