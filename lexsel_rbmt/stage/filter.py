"""The stream filter: holds text until its context is whole, then drops rejected candidates."""

from collections.abc import Callable
from typing import Any, NamedTuple, final

from lexsel_rbmt.buffers import ABSENT, FloatArray, Floats, Ints, ints, piece, to_numpy
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.features import sentences
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.sentences import SegmentedText, last_up_to, segment
from lexsel_rbmt.stage.features.type_table import (
    DEFAULT,
    PLACE,
    RISK,
    RISK_IN_CODE,
    RISK_TO_NEGATION,
)
from lexsel_rbmt.stage.matching.matcher import Fit, PhraseFinder
from lexsel_rbmt.stage.matching.negation import REACH
from lexsel_rbmt.stage.matching.term_units import noun_of
from lexsel_rbmt.stage.matching.terms import TermFinder
from lexsel_rbmt.stage.matching.verbatim import AHEAD, BEHIND
from lexsel_rbmt.stage.matching.vetoes import Vetoes
from lexsel_rbmt.stage.mismatch import MismatchCheck
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stage.search.scored_units import ScoredUnits
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import END, START, Scanner
from lexsel_rbmt.stream.units import split_unit

# Parsed units are forgotten when they take more memory than this.
CACHE_BYTES = 24 << 20
# In a stream, a new line begins no sentence.
_NO_LINES = ints(0)


class Decision(NamedTuple):
    """What became of one ambiguous unit. Readings are as the stream wrote them."""

    source: str
    candidates: tuple[str, ...]
    probabilities: tuple[float, ...]
    # An index into `candidates`, or None if the unit was left unchanged for lack of confidence.
    choice: int | None


@final
class Filter:
    """One stream's state. All that `feed` and `close` return, joined, is the output."""

    _decoder: Decoder
    _min_confidence: float
    _trace: Callable[[Decision], None] | None
    # If the stage runs before the pair's rules: the guard that says which choices beat those.
    _order: Order | None
    _mismatch: MismatchCheck | None
    _vetoes: Vetoes
    _phrases: PhraseFinder | None
    _terms: TermFinder | None
    _types: UnitTypes
    _memos: dict[object, FloatArray]
    _scanner: Scanner
    # The scanner keeps some tokens that have been written, as later ones still need them. These
    # are the first that scorers read, and the first that is still to be written.
    _context: int
    _unwritten: int
    # For each token from `_context` on: its unit once that has been decided.
    _decided: list[bytes | None]
    # By position: the `Joined` text of a term that begins there.
    _joined: dict[int, Any]
    # For the trace, by position.
    _decisions: dict[int, Decision]

    def __init__(
        self,
        decoder: Decoder,
        min_confidence: float,
        trace: Callable[[Decision], None] | None = None,
        before_rules: bool = False,
    ) -> None:
        self._decoder, self._min_confidence, self._trace = decoder, min_confidence, trace
        self._order = decoder.order if before_rules else None
        # The second stage of the same pipeline does the warning.
        self._mismatch = None if before_rules else MismatchCheck(decoder.model)
        self._phrases = None if before_rules else decoder.phrase_finder(min_confidence)
        self._terms = None if before_rules else decoder.term_finder()
        self._vetoes, self._types = decoder.vetoes, decoder.unit_types()
        self._scanner, self._memos, self._context, self._unwritten = Scanner(), {}, 0, 0

    def feed(self, data: bytes) -> bytes:
        self._scanner.feed(data)
        return self._write_ready()

    def close(self) -> bytes:
        self._scanner.close()
        return self._write_ready()

    def _write_ready(self) -> bytes:
        if self._unwritten == self._scanner.spans.size:
            return b""
        if self._types.size_in_bytes > CACHE_BYTES:
            self._types, self._memos = self._decoder.unit_types(), {}
        table, mix = self._types.table, self._decoder.mix
        numbers = self._types.number_scanned(self._scanner, self._context)
        text = SegmentedText(table, numbers, *segment(table, numbers, _NO_LINES))
        text.memos = self._memos
        # The last sentence may go on, and those before it may need to see it whole.
        start, passage = self._unwritten - self._context, text.passages[len(text.passages) - 2]
        waiting: int = len(text.sentences) - 2
        # A full stop may turn out to be the dot of a file's name.
        waiting = (
            min(waiting, last_up_to(text.sentences, len(numbers) - AHEAD)) - mix.sentences_after
        )
        end = max(text.sentences[max(waiting, 0)], passage, start)
        if self._mismatch is not None and self._mismatch.left:
            self._mismatch.see(text, start, end)

        self._decided, self._joined, self._decisions = [None] * len(numbers), {}, {}
        terms: list[Any] = []
        if self._terms is not None:
            terms = self._terms.settle(text, numbers, self._types, self._scanner, self._context)
        for first, use in terms:
            self._note_term(first, use)
        if self._phrases is not None:
            settled = self._phrases.settle(
                text, numbers, self._types, self._scanner, self._context, terms
            )
            self._note_phrases(settled, start, end)
        positions = text.ambiguous(start, end)
        # The core's scorers need far less memory for each candidate.
        size = sentences.BATCH_CANDIDATES * (1 if mix.needs_numpy else 4)
        for part in text.batches(positions, size):
            self._decide(self._scored(text, positions[part]))
        for first, use in terms:
            if use.term.agreeing:
                self._note_term(first, self._agreeing(text, first, use))
            if self._trace is not None and start <= first < end:
                self._trace_settled(first + use.term.head, 1.0)
        output = self._output(start, end)
        if self._trace is not None:
            for position in sorted(self._decisions):
                self._trace(self._decisions[position])

        before: int = mix.sentences_before
        context = self._context + min(max(text.sentences[max(waiting - before, 0)], passage), end)
        spare = max(context - BEHIND, 0)
        self._scanner.drop(spare)
        self._context, self._unwritten = context - spare, self._context + end - spare
        return output

    def _note_term(self, first: int, use: Any) -> None:
        self._decided[first : first + len(use.units)] = use.units
        if use.joined:
            self._joined[first] = use.joined

    def _agreeing(self, text: SegmentedText, first: int, use: Any) -> Any:
        """An adjective's use once more, now that its noun has been decided."""
        start, end = text.reach(first, 0), text.reach(first, 1)
        units = [self._decided[n] or self._types.written[text.tokens[n]] for n in range(start, end)]
        noun = noun_of(use.term, units[: first - start], units[first - start + len(use.units) :])
        assert self._terms is not None
        return self._terms.use(use.term, self._scanner, self._context + first, noun)

    def _note_phrases(self, settled: list[Any], start: int, end: int) -> None:
        fit: Fit
        first: int
        for first, fit in settled:
            for index in range(len(fit.offsets)):
                position: int = first + fit.offsets[index]
                if fit.types[index] != ABSENT:
                    self._decided[position] = self._types.written[fit.types[index]]
                    if self._trace is not None and start <= position < end:
                        self._trace_settled(position, fit.phrase.confidence)

    def _trace_settled(self, position: int, confidence: float) -> None:
        """The settled translation has this confidence, and the others share the rest."""
        token = self._context + position
        source, *offered = split_unit(self._scanner.tokens(token, token + 1).units[0]) or []
        chosen = (split_unit(self._decided[position] or b"") or [])[1]
        candidates = tuple(dict.fromkeys([*offered, chosen]))
        if len(candidates) > 1:
            rest = (1 - confidence) / (len(candidates) - 1)
            shares = tuple([confidence if each == chosen else rest for each in candidates])
            choice = candidates.index(chosen)
            self._decisions[position] = Decision(source, candidates, shares, choice)

    def _scored(self, text: SegmentedText, positions: Any) -> ScoredUnits:
        mix = self._decoder.mix
        if not mix.needs_numpy:
            return ScoredUnits(mix, Cursor(text, positions))
        from lexsel_rbmt.stage.search.batch import TextBatch
        from lexsel_rbmt.stage.search.text import Text

        arrays = map(to_numpy, (text.tokens, text.sentences, text.passages))
        batch = TextBatch(Text(self._types, *arrays), to_numpy(positions))
        return ScoredUnits(mix, batch.cursor, batch)

    def _decide(self, scored: ScoredUnits) -> None:
        cursor, weights = scored.cursor, self._decoder.mix.weights
        choices: Ints = scored.decide(weights, self._decoder.beam)
        needs_shares = self._min_confidence > 0 or self._trace is not None
        # Without that need they are never read, and any numbers can stand in.
        shares: Floats = scored.probabilities(weights, choices) if needs_shares else weights
        for number in range(cursor.size):
            cursor.visit(number)
            own = choices[number] - cursor.first
            is_kept = not needs_shares or shares[choices[number]] >= self._min_confidence
            is_kept = is_kept and (self._order is None or self._order.overrules(cursor, own))
            place = cursor.candidate(own, PLACE)
            if is_kept and not self._narrow(cursor, own):
                place = cursor.at(cursor.position, DEFAULT)
                if self._order is not None:
                    self._decided[cursor.position], is_kept = None, False
            if self._trace is not None:
                decision = self._decision(cursor, shares, place if is_kept else None)
                self._decisions[cursor.position] = decision

    def _narrow(self, cursor: Cursor, own: int) -> bool:
        """Decide the visited unit, and return whether the choice got past the vetoes."""
        position, token = cursor.position, self._context + cursor.position
        chosen, risk = self._types.chosen(cursor.row + own), cursor.candidate(own, RISK)
        if not risk or (risk == RISK_IN_CODE and self._scanner.stands_apart(token)):
            self._decided[position] = chosen
            return True
        behind: int = REACH if risk == RISK_TO_NEGATION else BEHIND
        index, is_first = min(token, behind), position == cursor.start
        tokens = self._scanner.tokens(token - index, token + AHEAD + 1)
        if not is_first:
            tokens.units[index - 1] = self._decided[position - 1] or tokens.units[index - 1]
        start = index - (position - cursor.start)
        veto = self._vetoes.decide(tokens, index, chosen, start, cursor.at(position, DEFAULT))
        self._decided[position] = tokens.units[index]
        if not is_first:
            self._decided[position - 1] = tokens.units[index - 1]
        return veto is None

    def _output(self, start: int, end: int) -> bytes:
        """The text of the tokens between these positions, with each decided unit in its place."""
        scanner, text, pieces = self._scanner, self._scanner.text(), []
        copied = scanner.start_of_blank(self._context + start)
        for token in range(self._context + start, self._context + end):
            unit = self._decided[token - self._context]
            if unit is not None and scanner.spans.at(token, START) >= copied:
                size, bound = 1, 0
                if self._joined and token - self._context in self._joined:
                    unit, size, bound = self._joined[token - self._context]
                pieces.append(piece(text, copied, scanner.spans.at(token, START) - bound))
                pieces.append(unit)
                copied = scanner.spans.at(token + size - 1, END)
        pieces.append(piece(text, copied, scanner.start_of_blank(self._context + end)))
        return b"".join(pieces)

    def _decision(self, cursor: Cursor, shares: Floats, choice: int | None) -> Decision:
        source, *offered = self._types.offered(cursor.row)
        probabilities = [0.0] * len(offered)
        for own in range(cursor.count):
            probabilities[cursor.candidate(own, PLACE)] = shares[cursor.first + own]
        return Decision(source, tuple(offered), tuple(probabilities), choice)
