"""The stream filter: holds text until its context is whole, then drops rejected candidates."""

from collections.abc import Callable, Container, Iterable
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.decoding import Decoded, decode
from lexsel_rbmt.selection.extension import read_unit
from lexsel_rbmt.selection.mismatch import MismatchCheck
from lexsel_rbmt.selection.short_search import CloseCall, decide_units
from lexsel_rbmt.selection.short_text import short_units
from lexsel_rbmt.selection.text import MAX_SENTENCE, Text
from lexsel_rbmt.selection.unit_types import EDGE
from lexsel_rbmt.selection.verbatim import AHEAD, BEHIND
from lexsel_rbmt.stream.scanner import BREAK, NUL, Scanner, Tokens

# Parsed units are forgotten when they take more memory than this.
CACHE_BYTES = 16 << 20
# With learned candidates they get this many times the room.
EXTENDED_ROOM = 1.5
# With more candidates than this in a passage, numpy is the quicker.
SHORT_CANDIDATES = 200


class Decision(NamedTuple):
    """What became of one ambiguous unit. Readings are as the stream wrote them."""

    source: str
    candidates: tuple[str, ...]
    probabilities: tuple[float, ...]
    # An index into `candidates`, or None if the unit was left unchanged for lack of confidence.
    choice: int | None


# A unit's index among the tokens not yet written, its best candidate's row, whether that is sure
# enough to be kept, and the decision if one is traced.
_Choice = tuple[int, int, bool, Decision | None]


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
        # The last few that were written, with their blanks, for the vetoes.
        self._written = Tokens()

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
        # A full stop may turn out to be the dot of a file's name.
        waiting = min(waiting, int(text.sentence_of(np.array(len(units) - AHEAD))))
        end = max(int(text.sentences[max(waiting, 0)]), passage, start)
        needed = int(text.sentences[max(waiting - self._mix.sentences_before, 0)])
        self._behind = units[max(needed, passage) : end]

        # The second stage of the same pipeline does the warning.
        if not self._before_rules:
            self._mismatch.see(self._types, text.tokens[start:end])
        choices = [
            choice
            for decoded in decode(self._mix, text, text.ambiguous(start, end), self._beam)
            for choice in self._choices(text, decoded, units, start)
        ]
        return self._write(end - start, choices, set((text.sentences - start).tolist()))

    def _is_short(self) -> bool:
        """Whether what has come is whole passages, and few enough words to take one by one."""
        units = self._scanner.tokens.units
        is_whole = not self._behind and units[-1] in (NUL, BREAK)
        return self._takes_short and is_whole and len(units) <= MAX_SENTENCE

    def _write_short(self) -> bytes | None:
        """None if a batch would be quicker after all, or must settle a close call."""
        types, pending = self._types, self._scanner.tokens
        tokens = list(map(types.__getitem__, pending.units))
        choices: list[_Choice] = []
        start = 0
        while start < len(tokens):
            end = tokens.index(EDGE, start) + 1
            units = short_units(types, tokens[start:end]) if end > start + 1 else []
            if sum([len(unit.labels) for unit in units]) > SHORT_CANDIDATES:
                return None
            try:
                pairs = zip(units, decide_units(self._mix, units, self._beam), strict=True)
            except CloseCall:
                return None
            choices += [(start + unit.position, unit.first + n, True, None) for unit, n in pairs]
            start = end
        if self._mismatch.is_watching:
            self._mismatch.see(types, types.number(pending.units))
        starts = {0, *(n for n, token in enumerate(tokens, 1) if types.ends_sentence(token))}
        return self._write(len(tokens), choices, starts)

    def _choices(
        self, text: Text, decoded: Decoded, units: list[bytes], start: int
    ) -> Iterable[_Choice]:
        """`start` is the position in `text` of the first unit that is not yet written."""
        batch, positions = decoded.batch, decoded.batch.positions
        first = self._types.columns.first[text.tokens[positions]]
        candidates = first + decoded.answers
        indices = (positions - start).tolist()
        if not (self._min_confidence or self._trace or self._before_rules):
            return zip(indices, candidates.tolist(), repeat(True), repeat(None))
        probabilities, order = decoded.probabilities(), self._decoder.order
        confident = probabilities[decoded.choices] >= self._min_confidence
        if self._before_rules:
            confident &= order.overrules(batch, decoded.choices) if order else False
        decisions: list[Decision | None] = [None] * len(indices)
        if self._trace:
            places = self._types.candidates.place
            for unit, (low, high) in enumerate(pairwise(batch.offsets.tolist())):
                source, *offered = read_unit(units[positions[unit]], self._decoder.extension).texts
                shares = np.zeros(len(offered))
                shares[places[first[unit] : first[unit] + high - low]] = probabilities[low:high]
                choice = int(places[candidates[unit]]) if confident[unit] else None
                decisions[unit] = Decision(source, tuple(offered), tuple(shares.tolist()), choice)
        return zip(indices, candidates.tolist(), confident.tolist(), decisions, strict=True)

    def _write(self, count: int, choices: Iterable[_Choice], starts: Container[int]) -> bytes:
        """The next `count` tokens, decided. `starts` are the indices that begin a sentence."""
        pending, behind = self._scanner.tokens, len(self._written.units)
        tokens = Tokens(
            self._written.blanks + pending.blanks[: count + AHEAD],
            self._written.units + pending.units[: count + AHEAD],
        )
        units, chosen, decide = tokens.units, self._types.chosen, self._decoder.vetoes.decide
        for index, candidate, is_confident, decision in choices:
            if is_confident and decide(tokens, behind + index, chosen[candidate], index in starts):
                decision = decision and decision._replace(choice=None if self._before_rules else 0)
                if self._before_rules:
                    units[behind + index] = pending.units[index]
            if decision and self._trace:
                self._trace(decision)
        ready = pending.take(count)
        ready.units = units[behind : behind + count]
        last = slice(max(behind + count - BEHIND, 0), behind + count)
        self._written = Tokens(tokens.blanks[last], units[last])
        return bytes(ready)
