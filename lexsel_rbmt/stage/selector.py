"""The Selector, which the Python API and lexsel-proc share."""

from collections.abc import Callable, Iterable, Iterator

from lexsel_rbmt.errors import ArgumentError, InputError, UsageError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.filter import Filter
from lexsel_rbmt.stage.trace import Decision
from lexsel_rbmt.stream.scanner import CHUNK_BYTES, scan


class Selector:
    """Chooses translations with a model: a file, a built-in one's name, or by default eng-spa.

    `method` and `beam` default to the model's own; `scorers` mixes just those named. A unit whose
    best candidate has a probability below `min_confidence` is left unchanged. With
    `before_rules`, so is any for which the model does not clearly beat the pair's rules. Only
    with `extend` does a unit get a learned translation that it did not offer. `join_terms`
    implies that, and lets a glossary's term become one unit with a source side of its own. `notes`
    leaves notes on some words for `lexsel-proc --read-notes`, which must then run before the
    generator. Calls share no state, so threads may share a Selector.
    """

    def __init__(
        self,
        model: Model | StrPath | None = None,
        *,
        method: str | None = None,
        scorers: str | Iterable[str] | None = None,
        beam: int | None = None,
        min_confidence: float = 0.0,
        before_rules: bool = False,
        extend: bool = False,
        join_terms: bool = False,
        notes: bool = False,
    ) -> None:
        if not 0 <= min_confidence <= 1:
            raise UsageError(f"the confidence must be from 0 to 1, not {min_confidence}.")
        self._decoder = Decoder(model, method, scorers, beam, extend, join_terms)
        self._min_confidence = min_confidence
        self._before_rules, self._notes = before_rules, notes
        if before_rules and not self._decoder.order:
            raise UsageError(
                f"{self._decoder.model.path} was not compared with a pair's rules for this method. "
                "Train it with --pair and bitext, or drop --before-rules."
            )

    @property
    def signature(self) -> str:
        """The model's checksum and the settings: what it takes to repeat a score."""
        signature = f"{self._decoder.signature}|min-confidence:{self._min_confidence:g}"
        return f"{signature}|before-rules" if self._before_rules else signature

    def select(self, stream: bytes) -> bytes:
        """A whole stream, minus its rejected candidates."""
        return b"".join(self.select_stream([stream]))

    def select_stream(
        self, chunks: Iterable[bytes], *, trace: Callable[[Decision], None] | None = None
    ) -> Iterator[bytes]:
        """Filter a stream that is cut anywhere. All up to a NUL is yielded before the next read.

        `trace` is called with each decision.
        """
        stage = Filter(self._decoder, self._min_confidence, trace, self._before_rules, self._notes)
        for chunk in chunks:
            if not isinstance(chunk, bytes | bytearray | memoryview):
                raise ArgumentError(f"the stream must be bytes, not {chunk!r:.60}.")
            for start in range(0, len(chunk), CHUNK_BYTES):
                if output := stage.feed(bytes(chunk[start : start + CHUNK_BYTES])):
                    yield output
        if output := stage.close():
            yield output

    def select_units(self, units: Iterable[str]) -> list[str]:
        """Each of a text's units, such as `^party<n>/fiesta<n>/partido<n>$`, once decided."""
        units = list(units) if isinstance(units, Iterable) and not isinstance(units, str) else units
        if not (isinstance(units, list) and all(isinstance(unit, str) for unit in units)):
            raise ArgumentError(f"units must be a list of str, not {units!r:.60}.")
        encoded = [unit.encode() for unit in units]
        for unit in encoded:
            if scan(unit + b" ").units != [unit, b""] or not unit.startswith(b"^"):
                raise InputError(f"{unit.decode()!r} is not one unit, from ^ to $.")
        return [unit.decode() for unit in scan(self.select(b" ".join(encoded))).units[:-1]]

    def decisions(self, stream: bytes) -> list[Decision]:
        """The decision for each ambiguous unit of a stream, with probabilities."""
        decisions: list[Decision] = []
        for _ in self.select_stream([stream], trace=decisions.append):
            pass
        return decisions
