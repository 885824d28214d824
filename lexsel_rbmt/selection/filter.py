"""The stream filter: holds text until its context is whole, then drops rejected candidates."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.decoding import Decoded, decode
from lexsel_rbmt.selection.mismatch import MismatchCheck
from lexsel_rbmt.selection.short_search import CloseCall, decide_units
from lexsel_rbmt.selection.short_text import short_units
from lexsel_rbmt.selection.text import MAX_SENTENCE, Text
from lexsel_rbmt.selection.unit_types import EDGE
from lexsel_rbmt.stream.scanner import BREAK, NUL, Scanner

# Of parsed units, which are forgotten when there are more. Learned candidates get more room.
CACHE_BYTES, EXTENDED_ROOM = 16 << 20, 1.5
# With more candidates than this in a passage, numpy is the quicker.
SHORT_CANDIDATES = 200


class Decision(NamedTuple):
    """What became of one ambiguous unit. Readings are as the stream wrote them."""

    source: str
    candidates: tuple[str, ...]
    probabilities: tuple[float, ...]
    # An index into `candidates`, or None if the unit was left unchanged for lack of confidence.
    choice: int | None


class Filter:
    """One stream's state. All that `feed` and `close` return, joined, is the output."""

    def __init__(
        self,
        decoder: Decoder,
        min_confidence: float,
        trace: Callable[[Decision], None] | None = None,
        before_rules: bool = False,
    ) -> None:
        self._decoder = decoder
        self._before_rules = before_rules
        self._mismatch = MismatchCheck(decoder.model)
        self._mix = decoder.mix
        self._beam = decoder.beam
        self._min_confidence = min_confidence
        self._trace = trace
        self._takes_short = self._mix.scores_units and not (min_confidence or trace or before_rules)
        self._types = decoder.unit_types()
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
        if self._types.size_in_bytes > CACHE_BYTES * (
            EXTENDED_ROOM if self._decoder.extension else 1
        ):
            self._types = self._decoder.unit_types()
        if self._is_short() and (output := self._write_short()) is not None:
            return output
        units = self._behind + self._scanner.tokens.units
        text = Text.segment(self._types, self._types.number(units))
        # The last sentence may go on, and those before it may need to see it whole.
        start, passage = len(self._behind), int(text.passages[-2])
        waiting = len(text.sentences) - 2 - self._mix.sentences_after
        end = max(int(text.sentences[max(waiting, 0)]), passage, start)
        needed = int(text.sentences[max(waiting - self._mix.sentences_before, 0)])
        self._behind = units[max(needed, passage) : end]

        # The second stage of the same pipeline does the warning.
        if not self._before_rules:
            self._mismatch.see(self._types, text.tokens[start:end])
        ready = self._scanner.tokens.take(end - start)
        chosen = self._types.chosen
        for decoded in decode(self._mix, text, text.ambiguous(start, end), self._beam):
            decided, candidates = self._kept(text, decoded, units)
            for index, candidate in zip(
                (decided - start).tolist(), candidates.tolist(), strict=True
            ):
                ready.units[index] = chosen[candidate]
        return bytes(ready)

    def _is_short(self) -> bool:
        """Whether what has come is whole passages, and few enough words to take one by one."""
        units = self._scanner.tokens.units
        is_whole = not self._behind and units[-1] in (NUL, BREAK)
        return self._takes_short and is_whole and len(units) <= MAX_SENTENCE

    def _write_short(self) -> bytes | None:
        """None if a batch would be quicker after all, or must settle a close call."""
        types, pending = self._types, self._scanner.tokens
        tokens = list(map(types.__getitem__, pending.units))
        decided, start = [], 0
        while start < len(tokens):
            end = tokens.index(EDGE, start) + 1
            units = short_units(types, tokens[start:end]) if end > start + 1 else []
            if sum([len(unit.labels) for unit in units]) > SHORT_CANDIDATES:
                return None
            try:
                pairs = zip(units, decide_units(self._mix, units, self._beam), strict=True)
            except CloseCall:
                return None
            decided += [(start + unit.position, unit.first + choice) for unit, choice in pairs]
            start = end
        if self._mismatch.is_watching:
            self._mismatch.see(types, types.number(pending.units))
        ready = pending.take(len(tokens))
        for position, candidate in decided:
            ready.units[position] = types.chosen[candidate]
        return bytes(ready)

    def _kept(self, text: Text, decoded: Decoded, units: list[bytes]) -> tuple[Array, Array]:
        """The positions that get a decision, and for each the candidate of its type to keep."""
        batch, positions = decoded.batch, decoded.batch.positions
        first = self._types.columns.first[text.tokens[positions]]
        candidates = first + decoded.answers
        if not (self._min_confidence or self._trace or self._before_rules):
            return positions, candidates
        probabilities, order = decoded.probabilities(), self._decoder.order
        confident = probabilities[decoded.choices] >= self._min_confidence
        if self._before_rules:
            confident &= order.overrules(batch, decoded.choices) if order else False
        if self._trace:
            places = self._types.candidates.place
            for unit, (low, high) in enumerate(pairwise(batch.offsets.tolist())):
                source, *offered = self._decoder.readings(units[positions[unit]])
                shares = np.zeros(len(offered))
                shares[places[first[unit] : first[unit] + high - low]] = probabilities[low:high]
                choice = int(places[candidates[unit]]) if confident[unit] else None
                self._trace(Decision(source, tuple(offered), tuple(shares.tolist()), choice))
        return positions[confident], candidates[confident]
