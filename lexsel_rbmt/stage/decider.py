"""Decides the units of a text. `lexsel-proc`, `explain` and training all get their choices here.

1. Edits offer more candidates, as each distinct unit is first read (matching/offers.py).
2. Phrases and terms settle the units that they match (matching/matcher.py).
3. The scorers and the search choose among the candidates of the other units (search/).
4. The vetoes put the pair's own choice back where another would do harm (matching/vetoes.py).
5. Words are made to agree with what edits have written (matching/finishing.py).
6. The words that the pair lacks get a lexicon's translations, and become known words for transfer
   (matching/unknown_words.py).

Fitting and tuning need only step 3, and call search/decoding.py for its scores.
"""

from typing import Any, NamedTuple

from lexsel_rbmt.buffers import ABSENT, Floats, Ints, to_numpy
from lexsel_rbmt.model.edits import Edit, Force, Origin
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.features import sentences
from lexsel_rbmt.stage.features.columns import DEFAULT, PLACE, RISK, RISK_IN_CODE
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.matching.code_spans import CodeSpans
from lexsel_rbmt.stage.matching.finishing import Written, finish, mark_dropped
from lexsel_rbmt.stage.matching.matcher import Matcher, Rewrite
from lexsel_rbmt.stage.matching.unknown_words import UnknownWords
from lexsel_rbmt.stage.matching.vetoes import Veto
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stage.search.scored_units import ScoredUnits
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stage.window import Window
from lexsel_rbmt.stream.scanner import Scanner
from lexsel_rbmt.stream.units import keep_candidate, parse_unit

# Parsed units are forgotten when they take more memory than this. It keeps the stage under 60 MB.
CACHE_BYTES = 24 << 20


class ScoredChoice(NamedTuple):
    """What the scorers and the vetoes made of one ambiguous unit."""

    # The unit's source and then all its candidates, and the probability of each candidate.
    texts: list[str]
    probabilities: list[float]
    # The chosen one's place among the candidates, or None if the unit was left undecided.
    place: int | None
    veto: Veto | None


class Decisions:
    """What has become of the units of a window."""

    window: Window
    # For each position: its unit once that is decided, or None if it stays as it came.
    units: list[bytes | None]
    # The position and the `Rewrite` of each phrase and term.
    matches: list[Any]
    # By the first position of units that become one: its text, and how many units it replaces.
    joined: dict[int, tuple[bytes, int]]
    # By position: the marks of dropped words that go at the start of its blank.
    marks: dict[int, bytes]
    # By position: the `Entry` of a lexicon that has translated the unit.
    entries: dict[int, Any]
    # By position, if the decider was asked for its reasons.
    choices: dict[int, ScoredChoice]

    def __init__(self, window: Window) -> None:
        self.window, self.units = window, [None] * len(window.numbers)
        self.matches, self.joined, self.marks = [], {}, {}
        self.entries, self.choices = {}, {}

    def settled(self) -> list[tuple[Edit, list[int]]]:
        """Each phrase, term and entry that has been applied, with the positions that it writes."""
        found = [(entry.as_edit(), [position]) for position, entry in self.entries.items()]
        for first, rewrite in self.matches:
            written = zip(rewrite.offsets, rewrite.edit.outputs, strict=True)
            found.append((rewrite.edit, [first + offset for offset, output in written if output]))
        return found


class Decider:
    """One stream's decider. It remembers the units that it has parsed, and any open code."""

    _decoder: Any
    _min_confidence: float
    # Only if the stage runs before the pair's rules: the guard that says which choices beat those.
    _guard_before_rules: Order | None
    _matcher: Matcher | None
    _unknown_words: UnknownWords | None
    _code_spans: CodeSpans
    _types: UnitTypes
    _keeps_reasons: bool
    _leaves_notes: bool
    # Whether a user has added translations, and the words of the window that need finishing.
    _has_additions: bool
    _unfinished: list[Written]

    def __init__(
        self,
        decoder: Decoder,
        min_confidence: float = 0.0,
        before_rules: bool = False,
        keeps_reasons: bool = False,
        leaves_notes: bool = False,
    ) -> None:
        self._decoder, self._min_confidence = decoder, min_confidence
        self._keeps_reasons, self._leaves_notes = keeps_reasons, leaves_notes
        self._guard_before_rules, self._matcher = decoder.order if before_rules else None, None
        if decoder.offers and not before_rules and decoder.edits.has(Force.SETTLE):
            self._matcher = Matcher(
                decoder.model, decoder.vetoes, decoder.join_terms, min_confidence
            )
        self._unknown_words = None
        if decoder.offers and not before_rules:
            self._unknown_words = UnknownWords(
                decoder.model, decoder.vetoes, decoder.join_terms, leaves_notes, min_confidence
            )
        self._has_additions = bool(decoder.offers) and decoder.edits.has(Force.OFFER, Origin.USER)
        self._code_spans, self._types = CodeSpans(), decoder.unit_types()

    def read(self, scanner: Scanner, first: int) -> Window:
        """Parse the scanner's tokens from this one on."""
        if self._types.size_in_bytes > CACHE_BYTES:
            self._types = self._decoder.unit_types()
        self._code_spans.mark(scanner)
        return Window(scanner, first, self._types)

    def decide(self, window: Window, start: int, end: int) -> Decisions:
        """Decide the sentences between these positions. The rest of the window is their context."""
        decisions, self._unfinished = Decisions(window), []
        if self._matcher is not None:
            self._write_matches(decisions, self._matcher.settle(window), start, end)
        positions = window.text.ambiguous(start, end)
        # The compiled scorers need far less memory for each candidate.
        size = sentences.BATCH_CANDIDATES * (1 if self._decoder.mix.needs_numpy else 4)
        for part in window.text.batches(positions, size):
            self._choose(decisions, self._scored(window, positions[part]))
        for written in self._unfinished:
            finish(written, decisions, self._leaves_notes)
        if self._unknown_words is not None:
            finished = {position for each in self._unfinished for position in each.positions}
            self._unknown_words.translate(decisions, start, end, finished)
        return decisions

    def decide_whole(self, stream: bytes) -> Decisions:
        """Decide all of a new stream at once. A position is then the number of a token."""
        scanner, self._code_spans = Scanner(), CodeSpans()
        scanner.feed(stream)
        scanner.close()
        return self.decide(self.read(scanner, 0), 0, scanner.spans.size)

    def _write_matches(
        self, decisions: Decisions, matches: list[Any], start: int, end: int
    ) -> None:
        rewrite: Rewrite
        first: int
        for first, rewrite in matches:
            if not start <= first < end:
                continue
            decisions.matches.append((first, rewrite))
            if self._leaves_notes and rewrite.merged is not None:
                decisions.joined[first + rewrite.merged[0]] = rewrite.merged[1], 2
            for index in range(len(rewrite.offsets)):
                if rewrite.types[index] != ABSENT:
                    position: int = first + rewrite.offsets[index]
                    unit: bytes = self._types.written[rewrite.types[index]]
                    decisions.units[position] = unit
                    if self._leaves_notes and unit.endswith(b"/$") and not rewrite.joins:
                        mark_dropped(position, decisions)
            if rewrite.edit.term or rewrite.hidden_noun != ABSENT:
                positions = [first + offset for offset in rewrite.offsets]
                noun = None if rewrite.hidden_noun == ABSENT else positions[rewrite.hidden_noun]
                self._unfinished.append(Written(rewrite.edit, positions, noun, rewrite.joins))

    def _scored(self, window: Window, positions: Any) -> ScoredUnits:
        mix = self._decoder.mix
        if not mix.needs_numpy:
            return ScoredUnits(mix, Cursor(window.text, positions))
        # Imported late, as most models need no numpy.
        from lexsel_rbmt.stage.search.batch import TextBatch
        from lexsel_rbmt.stage.search.text import Text

        batch = TextBatch(Text.of(window.types, window.text), to_numpy(positions))
        return ScoredUnits(mix, batch.cursor, batch)

    def _choose(self, decisions: Decisions, scored: ScoredUnits) -> None:
        cursor, weights = scored.cursor, self._decoder.mix.weights
        choices: Ints = scored.decide(weights, self._decoder.beam)
        needs_shares = self._min_confidence > 0 or self._keeps_reasons
        # Without that need they are never read, and any numbers can stand in.
        shares: Floats = scored.probabilities(weights, choices) if needs_shares else weights
        for number in range(cursor.size):
            cursor.visit(number)
            candidate, veto = choices[number] - cursor.first, None
            is_decided = not needs_shares or shares[choices[number]] >= self._min_confidence
            if is_decided and self._guard_before_rules is not None:
                is_decided = self._guard_before_rules.overrules(cursor, candidate)
            place = cursor.candidate(candidate, PLACE)
            if is_decided:
                veto = self._write_choice(decisions, cursor, candidate)
            if veto is not None:
                place = cursor.at(cursor.position, DEFAULT)
                # The pair's rules are still to come, and then they decide.
                if self._guard_before_rules is not None:
                    decisions.units[cursor.position], is_decided = None, False
            if self._keeps_reasons:
                texts = self._types.offered(cursor.row)
                probabilities = [0.0] * (len(texts) - 1)
                for each in range(cursor.count):
                    probabilities[cursor.candidate(each, PLACE)] = shares[cursor.first + each]
                choice = ScoredChoice(texts, probabilities, place if is_decided else None, veto)
                decisions.choices[cursor.position] = choice

    def _write_choice(self, decisions: Decisions, cursor: Cursor, candidate: int) -> Veto | None:
        """Write this candidate for the visited unit, or else its default. Return any veto."""
        position, window = cursor.position, decisions.window
        chosen, risk = self._types.chosen(cursor.row + candidate), cursor.candidate(candidate, RISK)
        decisions.units[position] = chosen
        if risk and not (risk == RISK_IN_CODE and window.is_plain_prose(position, position)):
            veto = self._ask_vetoes(decisions, cursor, chosen)
            if veto is not None:
                return veto
        if risk and self._has_additions:
            unit = parse_unit(window.unit(position))
            edit = self._decoder.offers.by_place(unit).get(cursor.candidate(candidate, PLACE))
            if edit is not None and edit.origin is Origin.USER:
                noun = None if unit.readings[0].tags else position
                self._unfinished.append(Written(edit, [position], noun, False))
        return None

    def _ask_vetoes(self, decisions: Decisions, cursor: Cursor, chosen: bytes) -> Veto | None:
        position, default = cursor.position, cursor.at(cursor.position, DEFAULT)
        site = decisions.window.site(position, position, cursor.start)
        texts, readings = parse_unit(site.tokens.units[site.first])
        (_, text), (_, choice) = parse_unit(chosen)
        veto: Veto | None = self._decoder.vetoes.of_choice(
            site, readings[default + 1], choice, text not in texts
        )
        if veto is not None:
            decisions.units[position] = keep_candidate(texts, default)
        return veto
