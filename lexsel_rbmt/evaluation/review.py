"""A model's learned edits as a table for a maintainer to review, with the riskiest first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from math import exp, log2
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.edits.evidence import AS_USUAL, reach_in_words
from lexsel_rbmt.edits.trials.acceptance import WORD_GAIN
from lexsel_rbmt.evaluation.changes import marked, pieces_of
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Origin, Witness
from lexsel_rbmt.readers.corrections.review_file import COLUMNS
from lexsel_rbmt.stage.decider import Decider
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stream.scanner import Tokens, scan
from lexsel_rbmt.stream.units import NOTHING, keep_candidate, parse_unit, split_word

HEADINGS = (
    *COLUMNS,
    *("instead of", "applies", "uses", "sentence", "before", "after", "more examples"),
    *("witnesses", "links", "occurrences", "trials", "gain"),
)
# An edit gets one more example each time that its uses double, up to this many. One sentence
# cannot show that an edit which is used a hundred times goes wrong in thirty.
MAX_EXAMPLES = 8
# Sentences of about this many units make the best examples.
EXAMPLE_UNITS = 12
# By how much each sign lowers the log odds that a review rejects an edit, from even. They are
# a logistic regression's, on 2,867 model-labelled rows of four modes. On a mode that it was not
# fitted to, the first third of the table had half of the rejections, and three quarters by uses.
_TRUST_IN = {Witness.REVERSE_BIDIX: 0.6, Witness.LEXICON: 1.0, Witness.SECOND_CORPUS: 1.0}
_TRUST_IF_NOTHING_IS_DISPLACED = 0.9
_TRUST_IN_PHRASE = 0.9
# For each right word's worth that its trials gain, up to two. A judge's verdicts count here.
_TRUST_IN_GAIN = 1.0


class Use(NamedTuple):
    """One place where an edit has changed a line."""

    line: int
    # The line as the stage leaves it, and the pair's own choices for the edit's units.
    tokens: Tokens
    replaced: Mapping[int, bytes]

    def streams(self) -> tuple[bytes, bytes]:
        """The line without this use of the edit, and with it."""
        units = [self.replaced.get(place, unit) for place, unit in enumerate(self.tokens.units)]
        return bytes(Tokens(self.tokens.blanks, units)), bytes(self.tokens)


class Example(NamedTuple):
    """A source sentence, and its translation without one use of an edit and with it."""

    sentence: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.sentence} → {marked(pieces_of(self.before, self.after))}"


class ReviewRow(NamedTuple):
    """An edit that awaits a verdict. If the text has no use of it, it has no examples."""

    edit: Edit
    uses: int
    examples: Sequence[Example] = ()

    @property
    def risk(self) -> float:
        """Rare words make most of the false sentences, so uses count only by their logarithm."""
        edit, evidence = self.edit, self.edit.evidence
        trust = sum(_TRUST_IN.get(witness, 0.0) for witness in evidence.witnesses)
        trust += _TRUST_IF_NOTHING_IS_DISPLACED * (not edit.displaces_word)
        trust += _TRUST_IN_PHRASE * (len(edit.pattern) > 1)
        trust += _TRUST_IN_GAIN * min(evidence.gain / WORD_GAIN, 2)
        return log2(2 + self.uses) / (1 + exp(trust))

    @property
    def writes(self) -> str:
        return " ".join(AS_USUAL if each is None else each or NOTHING for each in self.edit.labels)

    def cells(self) -> list[object]:
        """One for each of HEADINGS. The verdict is empty."""
        edit, evidence = self.edit, self.edit.evidence
        firsts = (
            unit.in_dictionary[0] if unit.in_dictionary else AS_USUAL for unit in edit.pattern
        )
        displaced = edit.candidate or " ".join(split_word(x).lemma or NOTHING for x in firsts)
        first, *more = self.examples or [Example("", "", "")]
        return [
            *("", edit.name, self.writes, displaced, reach_in_words(edit.condition.near)),
            *(self.uses, *first, "\n".join(map(str, more)), ", ".join(evidence.witnesses)),
            *(evidence.links, evidence.occurrences, evidence.trials, evidence.gain),
        ]


def review_rows(stage: Stage, runner: PairRunner, lines: Sequence[str]) -> list[ReviewRow]:
    """A row for each learned edit that has no verdict and no ban. `lines` give the examples."""
    assert stage.model
    table = EditTable(stage.model)
    reviewed = {edit.subject for edit in table.select(origin=Origin.REVIEW)}
    learned = (table.allowed(force, Origin.CORPUS) for force in (Force.OFFER, Force.SETTLE))
    waiting = [edit for own in learned for edit in own if edit.subject not in reviewed]
    streams = stage.run(runner.streams(lines), runner.apply_rules).after_rules
    uses: dict[Edit, list[Use]] = defaultdict(list)
    for edit, use in _uses(Decoder(stage.model, join_terms=True), streams):
        uses[edit].append(use)
    # A lexicon's words are too many to read, so only those that the text uses are listed.
    waiting += [x for x in uses if x.origin is Origin.LEXICON and x.subject not in reviewed]
    shown = {edit: _examples_among(uses[edit]) for edit in waiting}
    asked = [stream for own in shown.values() for use in own for stream in use.streams()]
    texts = iter(runner.finish(asked, marks=False))
    rows = [
        ReviewRow(
            edit, len(uses[edit]), [Example(lines[x.line], next(texts), next(texts)) for x in own]
        )
        for edit, own in shown.items()
    ]
    return sorted(rows, key=lambda row: -row.risk)


def _examples_among(uses: Sequence[Use]) -> list[Use]:
    """One from each stretch of the text, so that a long document does not give them all."""
    in_lines = list({use.line: use for use in uses}.values())
    count = min(len(in_lines).bit_length(), MAX_EXAMPLES)
    bounds = [len(in_lines) * number // count for number in range(count)] + [len(in_lines)]
    return [
        min(in_lines[start:end], key=lambda use: abs(len(use.tokens.units) - EXAMPLE_UNITS))
        for start, end in pairwise(bounds)
    ]


def _uses(decoder: Decoder, streams: Sequence[bytes]) -> Iterator[tuple[Edit, Use]]:
    decider, offers = Decider(decoder, leaves_notes=True), decoder.offers
    assert offers

    @cache
    def offering(unit: bytes, decided: bytes) -> Edit | None:
        """The edit whose candidate has been chosen for the unit, if it is an edit's."""
        chosen, edits = (
            parse_unit(decided).readings[-1],
            offers.by_place(parsed := parse_unit(unit)),
        )
        own = offers.extended(parsed).readings
        # An unknown word's translation gets other tags on its way to transfer.
        found = (n for n in edits if own[n + 1].word == chosen.word)
        return next((edits[n] for n in found if own[n + 1] == chosen or not own[0].tags), None)

    for line, stream in enumerate(streams):
        tokens, decisions = scan(stream), decider.decide_whole(stream)
        offered = tokens.units
        units = [decisions.units[place] or unit for place, unit in enumerate(offered)]
        found = decisions.settled()
        settled = {place for _, places in found for place in places}
        for place in (n for n, unit in enumerate(offered) if unit != units[n] and n not in settled):
            found += [(edit, [place])] if (edit := offering(offered[place], units[place])) else []
        for edit, places in found:
            replaced = {n: keep_candidate(parse_unit(offered[n]).texts, 0) for n in places}
            if any(units[place] != unit for place, unit in replaced.items()):
                yield edit, Use(line, Tokens(tokens.blanks, units), replaced)
