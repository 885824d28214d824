"""The stream filter: holds text until its context is whole, then drops rejected candidates."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, starts_group
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.mix import ScoredBatch
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.units import split_unit

# These two bound memory whatever the input: candidates scored at once, and parsed units kept.
BATCH_CANDIDATES = 8192
CACHE_BYTES = 16 << 20


class Decision(NamedTuple):
    """What became of one ambiguous unit. Readings are as the stream wrote them."""

    source: str
    candidates: tuple[str, ...]
    probabilities: tuple[float, ...]
    # An index into `candidates`, or None if the unit was left unchanged for lack of confidence.
    choice: int | None


def sentence_batches(text: Text, positions: Array, size: int | None = None) -> Iterator[Array]:
    """Cut `positions` into batches of bounded size, between sentences."""
    if not len(positions):
        return
    sizes = np.cumsum(text.types.columns.count[text.tokens[positions]])
    starts = np.flatnonzero(starts_group(text.sentence_of(positions)))
    cuts = starts[starts_group(sizes[starts] // (size or BATCH_CANDIDATES))]
    for start, end in pairwise([*cuts.tolist(), len(positions)]):
        yield positions[start:end]


class Filter:
    """One stream's state. All that `feed` and `close` return, joined, is the output."""

    def __init__(
        self,
        decoder: Decoder,
        min_confidence: float,
        trace: Callable[[Decision], None] | None = None,
    ) -> None:
        self._mix = decoder.mix
        self._beam = decoder.beam
        self._min_confidence = min_confidence
        self._trace = trace
        self._types = UnitTypes(decoder.vocabularies)
        self._scanner = Scanner()
        # Units already written that later ones still need as context.
        self._behind: list[bytes] = []

    def feed(self, data: bytes) -> bytes:
        self._scanner.feed(data)
        return self._write_ready()

    def close(self) -> bytes:
        self._scanner.close()
        return self._write_ready()

    def _write_ready(self) -> bytes:
        if not self._scanner.tokens.units:
            return b""
        if self._types.size_in_bytes > CACHE_BYTES:
            self._types = UnitTypes(self._types.vocabularies)
        units = self._behind + self._scanner.tokens.units
        text = Text.segment(self._types, self._types.number(units))
        # The last sentence may go on, and those before it may need to see it whole.
        start, passage = len(self._behind), int(text.passages[-2])
        waiting = len(text.sentences) - 2 - self._mix.sentences_after
        end = max(int(text.sentences[max(waiting, 0)]), passage, start)
        needed = int(text.sentences[max(waiting - self._mix.sentences_before, 0)])
        self._behind = units[max(needed, passage) : end]

        ready = self._scanner.tokens.take(end - start)
        chosen = self._types.chosen
        for positions in sentence_batches(text, text.ambiguous(start, end)):
            decided, candidates = self._decide(text, positions, units)
            for index, candidate in zip(
                (decided - start).tolist(), candidates.tolist(), strict=True
            ):
                ready.units[index] = chosen[candidate]
        return bytes(ready)

    def _decide(self, text: Text, positions: Array, units: list[bytes]) -> tuple[Array, Array]:
        """The positions that get a decision, and for each the candidate of its type to keep."""
        batch = TextBatch(text, positions)
        scored = ScoredBatch(self._mix, batch)
        choices = scored.decide(self._mix.weights, self._beam)
        first = self._types.columns.first[text.tokens[positions]]
        candidates = first + choices - batch.offsets[:-1]
        if not (self._min_confidence or self._trace):
            return positions, candidates
        probabilities = scored.probabilities(self._mix.weights, choices)
        confident = probabilities[choices] >= self._min_confidence
        if self._trace:
            places = self._types.candidates.place
            for unit, (low, high) in enumerate(pairwise(batch.offsets.tolist())):
                source, *offered = split_unit(units[positions[unit]]) or []
                shares = np.zeros(len(offered))
                shares[places[first[unit] : first[unit] + high - low]] = probabilities[low:high]
                choice = int(places[candidates[unit]]) if confident[unit] else None
                self._trace(Decision(source, tuple(offered), tuple(shares.tolist()), choice))
        return positions[confident], candidates[confident]
