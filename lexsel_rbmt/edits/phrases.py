"""The road of a learned phrase: it is proposed, checked, shaped, tried and accepted.

Phrases are learned last, from the places where the finished model still differs from the bitext.
"""

from collections.abc import Sequence
from itertools import compress, islice, pairwise
from typing import NamedTuple

import numpy as np
from msgspec import structs

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import Array, Mask, evenly, joined
from lexsel_rbmt.edits.propose.phrases.counting import Layout, PhraseTranslation, count_phrases
from lexsel_rbmt.edits.propose.phrases.links import PhraseLinks
from lexsel_rbmt.edits.propose.phrases.proposer import PhraseProposal, PhraseProposer
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.edits.trials.acceptance import CHANGE_COST, WORD_GAIN, Totals, cautious
from lexsel_rbmt.edits.trials.chrf_gain import BALANCED_LENGTH_COST
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.edits.trials.runner import Outcome, TrialRunner
from lexsel_rbmt.edits.witnesses import Sightings
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Condition, Edit, Evidence, Force, Origin, PatternUnit

# Phrases of three words come in a second round, so they must improve on those of two as well.
ROUNDS = ([Layout(2), Layout(2, has_gap=True)], [Layout(3)])
# This many proposals are tried in a round: those that would mend the most. It bounds the time that
# a large corpus takes.
MAX_PROPOSALS = 12_000
# Each way to write a proposal is first tried in this many of the occurrences that it should mend.
FIRST_TRIALS = 2
# It is then tried in occurrences of any kind, up to each of these numbers in turn.
TRIAL_COUNTS = (8, 32, 96)
# It gets the next number of trials while its z-score is in this range.
UNDECIDED_Z_SCORES = (-1.0, 2.5)
# This many of its best trials are ignored, since occurrences like those are why it was proposed.
DISCOUNTED_TRIALS = 2
# A phrase must gain by this many standard errors. It overrules the scorers wherever it matches, so
# it must be surer than a new candidate, which they can still pass over.
MIN_Z_SCORE = 1.2


class _Contender(NamedTuple):
    """A phrase, its occurrences, and its trials so far."""

    edit: Edit
    counted: PhraseTranslation
    outcomes: list[Outcome]

    def sightings(self) -> Sightings:
        occurrences, agreeing = self.counted.occurrences[:, 0], self.counted.agreeing[:, 0]
        return Sightings(occurrences, agreeing, with_default=agreeing[:0])

    def with_evidence(self) -> Edit:
        gains = np.array([each.gain for each in self.outcomes])
        evidence = Evidence(
            occurrences=len(self.counted.occurrences),
            links=len(self.counted.agreeing),
            trials=len(gains),
            gain=round(float(gains.mean()), 1),
            confidence=round(float((gains > 0).sum() + 1) / (len(gains) + 2), 2),
        )
        return structs.replace(self.edit, evidence=evidence)


def learn_phrases(
    stage: Stage, text: TrainingText, runner: TrialRunner, lines: Mask, workers: Workers
) -> list[Edit]:
    """The phrases that improve on this stage's translation of these lines."""
    decided = DecidedText(text.pair.source, lines, stage, text.pair.runner.mode, workers)
    links = PhraseLinks(text.bitext, decided)
    proposer, phrases = PhraseProposer(links, text.meaning, text.lexicons), []
    unjudged = runner.without_judge()
    for layouts in ROUNDS:
        is_wrong = links.is_wrong()
        counted = [each for layout in layouts for each in count_phrases(links, layout, is_wrong)]
        counted.sort(key=lambda each: -len(each.mended))
        proposals = filter(None, (proposer.proposal(each, is_wrong) for each in counted))
        tried = _shaped(list(islice(proposals, MAX_PROPOSALS)), text, decided)
        passed = _passing(_promising(tried, decided, unjudged), decided, unjudged)
        if runner.judge:
            # Most proposals fail by chrF alone, so the judge's time is spent only on the others.
            passed = _passing([each._replace(outcomes=[]) for each in passed], decided, runner)
        for accepted in _best_ways(passed):
            edit = text.witnesses.heard(accepted.with_evidence(), accepted.sightings())
            phrases += [edit] if edit.applies_anywhere else []
            if layouts is not ROUNDS[-1] and edit.condition.near is None:
                decided.apply(accepted.edit, accepted.counted.occurrences)
    return phrases


def _shaped(
    proposals: Sequence[PhraseProposal], text: TrainingText, decided: DecidedText
) -> list[_Contender]:
    """An edit for each way to write a proposal that the pair can generate, in its standard."""
    shaper = text.shaper
    wanted = [choice for each in proposals for way in each.ways for choice in way if choice]
    foreign = text.standard.foreign_choices(wanted)
    shaped = shaper.shaped(choice for choice in wanted if choice not in foreign)
    edits: dict[Edit, PhraseTranslation] = {}
    for counted, words, ways in proposals:
        for way in ways:
            choices = [choice for choice in way if choice]
            dropped = (choice.word for choice in choices if not choice.target.lemma)
            if all(map(shaped.get, choices)) and all(map(decided.survives_dropping, dropped)):
                pattern = tuple(
                    shaper.pattern_unit(word) if choice else PatternUnit((word,))
                    for word, choice in zip(words, way, strict=True)
                )
                outputs = tuple(choice and shaped[choice] for choice in way)
                condition = Condition(counted.has_gap)
                edit = Edit(Force.SETTLE, Origin.CORPUS, pattern, outputs, condition=condition)
                edits.setdefault(edit, counted)
    return [_Contender(edit, counted, []) for edit, counted in edits.items()]


def _promising(
    tried: list[_Contender], decided: DecidedText, runner: TrialRunner
) -> list[_Contender]:
    """Keep those that gain in the occurrences that they should mend. Only those get more trials."""
    occurrences = [evenly(each.counted.mended, FIRST_TRIALS) for each in tried]
    _try(tried, occurrences, decided, runner)
    return [
        each._replace(outcomes=[])
        for each in tried
        if sum(gain - CHANGE_COST - WORD_GAIN * broke for gain, broke, _ in each.outcomes) > 0
        and not any(outcome.crashed for outcome in each.outcomes)
    ]


def _passing(
    tried: list[_Contender], decided: DecidedText, runner: TrialRunner
) -> list[_Contender]:
    """Those that surely gain in occurrences of any kind."""
    (low, high), undecided = UNDECIDED_Z_SCORES, tried
    for start, end in pairwise((0, *TRIAL_COUNTS)):
        # The ways to write one phrase get the same order, and so are compared in the same places.
        orders = (np.random.default_rng(0).permutation(x.counted.occurrences) for x in undecided)
        _try(undecided, [rows[start:end] for rows in orders], decided, runner)
        scores = _totals(undecided).z_scores(CHANGE_COST)
        undecided = [each for each, z in zip(undecided, scores, strict=True) if low < z < high]
    passed = compress(tried, _totals(tried).passes(MIN_Z_SCORE))
    return [each for each in passed if not any(outcome.crashed for outcome in each.outcomes)]


def _best_ways(passed: list[_Contender]) -> list[_Contender]:
    """The best way to write each phrase. The least gain comes first, and is overwritten."""
    # A cautious gain, which only ranks the ways to write one phrase.
    gains = [
        each.with_evidence().evidence.gain * (1 - 1 / z_score)
        for each, z_score in zip(passed, _totals(passed).z_scores(CHANGE_COST), strict=True)
    ]
    # The best way to write a phrase sorts last, and so stays.
    best = {passed[n].edit.name: passed[n] for n in np.argsort(gains, kind="stable").tolist()}
    return sorted(best.values(), key=lambda each: each.with_evidence().evidence.gain)


def _totals(tried: Sequence[_Contender]) -> Totals:
    """Of each phrase's trials less its best ones, which still count if they break a line."""
    ranked = [sorted(each.outcomes) for each in tried]
    numbers = np.repeat(np.arange(len(tried)), [len(own) for own in ranked])
    gains = joined(([each.gain for each in own] for own in ranked), float)
    broke = joined(([each.broke for each in own] for own in ranked), bool)
    is_counted = joined((np.arange(len(own))[::-1] >= DISCOUNTED_TRIALS for own in ranked), bool)
    totals = Totals.of(
        numbers[is_counted], cautious(gains[is_counted]), broke[is_counted], len(tried)
    )
    return totals._replace(broken=np.bincount(numbers, broke, len(tried)))


def _try(
    tried: Sequence[_Contender],
    occurrences: Sequence[Array],
    decided: DecidedText,
    runner: TrialRunner,
) -> None:
    """Try each phrase at its given occurrences, and append the outcomes."""
    asked = [(x, row) for x, own in zip(tried, occurrences, strict=True) for row in own.tolist()]
    trials = [decided.trial(each.edit, row) for each, row in asked]
    numbers = np.repeat(np.arange(len(tried)), list(map(len, occurrences)))
    outcomes = runner.run(trials, BALANCED_LENGTH_COST, numbers)
    for (each, _), outcome in zip(asked, outcomes, strict=True):
        if outcome:
            each.outcomes.append(outcome)
