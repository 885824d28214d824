"""The Selector, which the Python API and lexsel-proc share."""

from collections.abc import Callable, Iterable, Iterator

from lexsel_rbmt.errors import InputError, ModelError, UsageError
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers import scorer_names
from lexsel_rbmt.selection.filter import Decision, Filter
from lexsel_rbmt.selection.mix import Mix, method_weights, scorer_weights
from lexsel_rbmt.stream.pipes import CHUNK_BYTES
from lexsel_rbmt.stream.scanner import scan


class Selector:
    """Chooses translations with a model: the built-in eng-spa one if no path is given.

    `method` and `beam` default to the model's own; `scorers` mixes just those named. A unit whose
    best candidate has a probability below `min_confidence` is left unchanged. Calls share no
    state, so threads may share a Selector.
    """

    def __init__(
        self,
        model: StrPath | None = None,
        *,
        method: str | None = None,
        scorers: str | Iterable[str] | None = None,
        beam: int | None = None,
        min_confidence: float = 0.0,
    ) -> None:
        if beam is not None and beam < 1:
            raise UsageError(f"the beam width must be at least 1, not {beam}.")
        if not 0 <= min_confidence <= 1:
            raise UsageError(f"the confidence must be from 0 to 1, not {min_confidence}.")
        if method and scorers is not None:
            raise UsageError("--scorers makes a method of its own. Drop it, or drop --method.")
        self._model = read_model(model)
        self._min_confidence = min_confidence
        try:
            settings = self._model.metadata["settings"]
            self._beam: int = beam or settings["beam"]
            if scorers is None:
                self._method: str = method or settings["method"]
                weights = method_weights(self._model, self._method)
            else:
                weights = scorer_weights(self._model, scorer_names(scorers))
                self._method = ",".join(weights)
            self._mix = Mix(self._model, weights)
            self._vocabularies = Vocabularies.of(self._model)
        except (KeyError, TypeError, ValueError) as error:
            raise ModelError(
                f"{self._model.path}: a part of the model is missing or damaged ({error}). "
                "Train it again."
            ) from error

    @property
    def signature(self) -> str:
        """The model's checksum and the settings: what it takes to repeat a score."""
        return (
            f"model:{self._model.stamp.checksum}|method:{self._method}|beam:{self._beam}"
            f"|min-confidence:{self._min_confidence:g}"
        )

    def select(self, stream: bytes) -> bytes:
        """A whole stream, minus its rejected candidates."""
        return b"".join(self.select_stream([stream]))

    def select_stream(
        self, chunks: Iterable[bytes], *, trace: Callable[[Decision], None] | None = None
    ) -> Iterator[bytes]:
        """Filter a stream that is cut anywhere. All up to a NUL is yielded before the next read.

        `trace` is called with each decision.
        """
        stage = Filter(self._vocabularies, self._mix, self._beam, self._min_confidence, trace)
        for chunk in chunks:
            for start in range(0, len(chunk), CHUNK_BYTES):
                if output := stage.feed(chunk[start : start + CHUNK_BYTES]):
                    yield output
        if output := stage.close():
            yield output

    def select_units(self, units: Iterable[str]) -> list[str]:
        """Each of a text's units, such as `^party<n>/fiesta<n>/partido<n>$`, once decided."""
        encoded = [unit.encode() for unit in units]
        for unit in encoded:
            if scan(unit + b" ").units != [unit, b""] or not unit.startswith(b"^"):
                raise InputError(f"{unit.decode()!r} is not one unit, from ^ to $.")
        return [unit.decode() for unit in scan(self.select(b"".join(encoded))).units[:-1]]

    def decisions(self, stream: bytes) -> list[Decision]:
        """The decision for each ambiguous unit of a stream, with probabilities."""
        decisions: list[Decision] = []
        for _ in self.select_stream([stream], trace=decisions.append):
            pass
        return decisions
