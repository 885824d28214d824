"""The stream filter: holds text until its context is whole, then writes the decider's choices."""

from collections.abc import Callable
from typing import Any

from lexsel_rbmt.buffers import piece
from lexsel_rbmt.stage.decider import Decider, Decisions
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.features.sentences import last_up_to
from lexsel_rbmt.stage.matching.code_spans import MAX_SPAN
from lexsel_rbmt.stage.matching.verbatim import TOUCHING_UNITS
from lexsel_rbmt.stage.mismatch import MismatchCheck
from lexsel_rbmt.stage.trace import Decision, traced
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.span_columns import END, START


class Filter:
    """One stream's state. All that `feed` and `close` return, joined, is the output."""

    _decider: Decider
    _trace: Callable[[Decision], None] | None
    _mismatch: Any
    # How many sentences before and after a unit's own the scorers read.
    _sentences_before: int
    _sentences_after: int
    _scanner: Scanner
    # The scanner keeps some tokens that have been written, as later ones still need them. These
    # are the first that scorers read, and the first that is still to be written.
    _context: int
    _unwritten: int

    def __init__(
        self,
        decoder: Decoder,
        min_confidence: float,
        trace: Callable[[Decision], None] | None = None,
        before_rules: bool = False,
        notes: bool = False,
    ) -> None:
        self._decider = Decider(decoder, min_confidence, before_rules, trace is not None, notes)
        # The second stage of the same pipeline does the warning.
        self._mismatch = None if before_rules else MismatchCheck(decoder.model)
        self._sentences_before = decoder.mix.sentences_before
        self._sentences_after = decoder.mix.sentences_after
        self._trace, self._scanner, self._context, self._unwritten = trace, Scanner(), 0, 0

    def feed(self, data: bytes) -> bytes:
        self._scanner.feed(data)
        return self._write_ready()

    def close(self) -> bytes:
        self._scanner.close()
        return self._write_ready()

    def _write_ready(self) -> bytes:
        if self._unwritten == self._scanner.spans.size:
            return b""
        window = self._decider.read(self._scanner, self._context)
        text = window.text
        # All that lies before the last NUL is ready. After it, a sentence must wait until enough
        # units follow it to show whether it is in code, and until those that its scorers read do.
        start, passage = self._unwritten - self._context, text.passages[len(text.passages) - 2]
        waiting = last_up_to(text.sentences, len(window.numbers) - MAX_SPAN - 1)
        waiting = min(waiting, len(text.sentences) - 2) - self._sentences_after
        end = max(text.sentences[max(waiting, 0)], passage, start)
        if self._mismatch is not None and self._mismatch.left:
            self._mismatch.see(text, start, end)
        decisions = self._decider.decide(window, start, end)
        output = self._output(decisions, start, end)
        if self._trace is not None:
            for decision in traced(decisions):
                self._trace(decision)

        needed = text.sentences[max(waiting - self._sentences_before, 0)]
        context = self._context + min(max(needed, passage), end)
        forgotten = max(context - TOUCHING_UNITS, 0)
        self._scanner.drop(forgotten)
        self._context, self._unwritten = context - forgotten, self._context + end - forgotten
        return output

    def _output(self, decisions: Decisions, start: int, end: int) -> bytes:
        """The text of the tokens between these positions, with each decided unit in its place."""
        scanner, text, pieces = self._scanner, self._scanner.text(), []
        copied = scanner.start_of_blank(self._context + start)
        has_marks = len(decisions.marks) > 0
        for position in range(start, end):
            token, unit = self._context + position, decisions.units[position]
            if has_marks and position in decisions.marks:
                blank = max(scanner.start_of_blank(token), copied)
                pieces += [piece(text, copied, blank), decisions.marks[position]]
                copied = blank
            if unit is not None and scanner.spans.at(token, START) >= copied:
                size: int = 1
                if decisions.joined and position in decisions.joined:
                    unit, size = decisions.joined[position]
                pieces.append(piece(text, copied, scanner.spans.at(token, START)))
                pieces.append(unit)
                copied = scanner.spans.at(token + size - 1, END)
        pieces.append(piece(text, copied, scanner.start_of_blank(self._context + end)))
        return b"".join(pieces)
