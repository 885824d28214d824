"""Learns a model's phrases: proposes them, tries them, and keeps those that surely gain."""

from collections.abc import Sequence
from itertools import islice, pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import Array, Mask
from lexsel_rbmt.edits.offers import Learning
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.propose.phrases.counting import Counted, Pattern, count_phrases
from lexsel_rbmt.edits.propose.phrases.linked_words import LinkedWords
from lexsel_rbmt.edits.propose.phrases.proposer import PhraseProposal, PhraseProposer, evenly
from lexsel_rbmt.edits.shape.parts import PartMaker
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.edits.trials.phrase_trials import Outcome, PhraseTrials
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.properties import ENCODED
from lexsel_rbmt.training.folds import spread
from lexsel_rbmt.training.guarding.margins import CHANGE_COST, MAX_BROKEN
from lexsel_rbmt.training.guarding.trials import WORD_GAIN

# Longer phrases come in a later round, and must improve on the shorter ones too.
ROUNDS = ([Pattern(2), Pattern(2, has_gap=True)], [Pattern(3)])
# Phrases are learned from about so many tokens at most,
MAX_TOKENS = 12_000_000
# and from so many if the model has an encoder, which is slow to read them.
MAX_ENCODED_TOKENS = 100_000
# So many proposals are tried in a round: those that would mend the most.
MAX_PROPOSALS = 12_000
# Each way to write a proposal is tried in so many of the occurrences that it should mend.
FIRST_TRIALS = 2
# It is then tried in so many occurrences of any kind, and in more while it is in doubt.
TRIALS = (8, 32, 96)
# Its best so many trials do not count, since such occurrences are why it was proposed.
DISCOUNTED = 2
# The standard errors by which a phrase must gain.
CERTAINTY = 1.2
# Between these it is in doubt.
DOUBTFUL = (-1.0, 2.5)


class _Tried(NamedTuple):
    """A phrase, its occurrences, and its trials so far."""

    phrase: Phrase
    counted: Counted
    outcomes: list[Outcome]

    @property
    def certainty(self) -> float:
        """Its gain in standard errors, less the cost of any change."""
        gains = sorted(each.gain - CHANGE_COST for each in self.outcomes)[:-DISCOUNTED]
        return sum(gains) / sqrt(sum(gain**2 for gain in gains) + 1e-9)

    @property
    def is_broken(self) -> bool:
        is_often = sum(each.broke for each in self.outcomes) > MAX_BROKEN * len(self.outcomes)
        return is_often or self.has_crashed

    @property
    def has_crashed(self) -> bool:
        return any(each.crashed for each in self.outcomes)

    def with_evidence(self) -> Phrase:
        gains = np.array([each.gain for each in self.outcomes])
        return self.phrase._replace(
            occurrences=len(self.counted.occurrences),
            links=len(self.counted.agreeing),
            trials=len(gains),
            gain=round(float(gains.mean()), 1),
            confidence=round(float((gains > 0).sum() + 1) / (len(gains) + 2), 2),
        )


def learn_phrases(
    model: Model, learning: Learning, pair: AskedPair, lines: Mask, workers: Workers
) -> list[Phrase]:
    """The phrases that improve on this model's translation of these lines."""
    stage = Stage(model, extend=True)
    weights = model.metadata["methods"][model.metadata["settings"]["method"]]
    is_slow = any(all_scorers()[name].needs in ENCODED for name in weights)
    share = (MAX_ENCODED_TOKENS if is_slow else MAX_TOKENS) / max(len(pair.source.tokens), 1)
    lines = spread(lines, int(min(share, 1) * lines.sum()))
    # An encoder is loaded here already, and remembers its vectors.
    workers = Workers(1) if is_slow else workers
    text = DecidedText(pair.source, lines, stage, pair.runner.mode, workers)
    linked = LinkedWords(learning.whole, text)
    proposer, maker = PhraseProposer(linked, learning.unfit), PartMaker(learning, pair)
    trials, phrases = PhraseTrials(text, linked, pair), []
    for patterns in ROUNDS:
        is_wrong = linked.is_wrong()
        counted = [each for one in patterns for each in count_phrases(linked, one, is_wrong)]
        counted.sort(key=lambda each: -len(each.mended))
        proposals = filter(None, (proposer.proposal(each, is_wrong) for each in counted))
        tried = _working(list(islice(proposals, MAX_PROPOSALS)), maker, trials)
        for phrase, occurrences in _passed(tried, trials):
            phrases.append(phrase)
            if patterns is not ROUNDS[-1]:
                text.apply(phrase, occurrences)
    return phrases


def _working(
    proposals: Sequence[PhraseProposal], maker: PartMaker, trials: PhraseTrials
) -> list[_Tried]:
    """The ways that the pair can write, and that gain at least where the bitext has them."""
    parts = maker.parts(c for each in proposals for way in each.ways for c in way if c)
    phrases: dict[Phrase, Counted] = {}
    for counted, words, ways in proposals:
        for way in ways:
            choices = [choice for choice in way if choice]
            if all(parts[c] and (c.target.lemma or trials.bears_dropping(c.word)) for c in choices):
                own = tuple(choice and parts[choice] for choice in way)
                phrases.setdefault(Phrase(words, counted.has_gap, own), counted)
    tried = [_Tried(phrase, counted, []) for phrase, counted in phrases.items()]
    _try(tried, [evenly(each.counted.mended, FIRST_TRIALS) for each in tried], trials)
    return [
        each._replace(outcomes=[])
        for each in tried
        if sum(gain - CHANGE_COST - WORD_GAIN * broke for gain, broke, _ in each.outcomes) > 0
        and not each.has_crashed
    ]


def _passed(tried: Sequence[_Tried], trials: PhraseTrials) -> list[tuple[Phrase, Array]]:
    """The best translation of each phrase that has one, with its occurrences, the least first."""
    low, high = DOUBTFUL
    doubtful = tried
    for start, end in pairwise((0, *TRIALS)):
        rows = [_shuffled(each.counted.occurrences)[start:end] for each in doubtful]
        _try(doubtful, rows, trials)
        doubtful = [each for each in doubtful if low < each.certainty < high]
    passed = [each for each in tried if each.certainty > CERTAINTY and not each.is_broken]
    # By the mean gain less its standard error, so that the best of a phrase's comes last.
    passed.sort(key=lambda each: each.with_evidence().gain * (1 - 1 / each.certainty))
    best = {each.phrase.name: (each.with_evidence(), each.counted.occurrences) for each in passed}
    return sorted(best.values(), key=lambda found: found[0].rank)


def _shuffled(rows: Array) -> Array:
    """Ways to write one phrase get the same order, and so are compared in the same places."""
    return np.random.default_rng(0).permutation(rows)


def _try(tried: Sequence[_Tried], occurrences: Sequence[Array], trials: PhraseTrials) -> None:
    """Add to each phrase's outcomes those in its rows of positions."""
    asked = [
        (each, row) for each, own in zip(tried, occurrences, strict=True) for row in own.tolist()
    ]
    outcomes = trials.run([(each.phrase, row) for each, row in asked])
    for (each, _), found in zip(asked, outcomes, strict=True):
        if found:
            each.outcomes.append(found)
