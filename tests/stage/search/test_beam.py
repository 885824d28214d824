import random
from itertools import product

import numpy as np
import pytest
from support import stream

from lexsel_rbmt import Selector
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabularies
from lexsel_rbmt.stage.scorers.base import SequenceScorer, Step
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.decoding import Decoded, ScoredBatch
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes


def random_case(model, seed):
    words = random.Random(seed).choices(["bank", "old", "seal", "river", "money", "."], k=9)
    types = UnitTypes(Vocabularies.of(model))
    text = Text.segment(types, types.number(stream(" ".join(["bat", *words])).encode().split()))
    return text, TextBatch(text, text.ambiguous())


def all_paths(batch):
    return product(*map(range, batch.offsets[:-1], batch.offsets[1:]))


def histories(text, batch, path):
    """The two labels before each ambiguous unit, read off the whole labelled text."""
    labels = text.types.columns.label[text.tokens]
    labels[text.ambiguous()] = batch.labels[list(path)]
    for position in text.ambiguous():
        start = max(s for s in text.sentences if s <= position)
        yield [BOUNDARY, BOUNDARY, *labels[start:position].tolist()][-2:]


class ByTable(SequenceScorer):
    """Scores from a table by candidate and history."""

    name = "table"

    def __init__(self, table):
        self.table = table

    def fill(self, cursor, scores):
        pass

    def score_step(self, cursor, step):
        for own in range(step.size):
            step.scores[own] = self.table[step.candidates[own], step.before_previous, step.previous]


def search(model, batch, table, width):
    mix = Mix(model, {"hmm1": [1.0] * 4})
    mix.scorers = [ByTable(table)]
    return ScoredBatch(mix, batch).decide(mix.weights, width)


@pytest.mark.parametrize("seed", range(40))
def test_a_wide_beam_finds_what_exhaustive_search_finds(model, seed):
    model = read_model(model)
    text, batch = random_case(model, seed)
    size = len(text.types.vocabularies.labels)
    table = np.random.default_rng(seed).normal(size=(len(batch.labels), size, size))

    def total(path):
        pairs = zip(path, histories(text, batch, path), strict=True)
        return sum(table[candidate, first, second] for candidate, (first, second) in pairs)

    # Nine is the most states that two three-way units can have.
    assert tuple(search(model, batch, table, 9)) == max(all_paths(batch), key=total)

    greedy = list(batch.offsets[:-1])
    for unit, (low, high) in enumerate(zip(batch.offsets, batch.offsets[1:], strict=False)):
        first, second = list(histories(text, batch, greedy))[unit]
        greedy[unit] = low + table[low:high, first, second].argmax()
    assert list(search(model, batch, table, 1)) == greedy


@pytest.mark.parametrize("seed", range(6))
def test_the_real_mix_and_its_probabilities_agree_with_exhaustive_search(model, seed):
    model = read_model(model)
    text, batch = random_case(model, seed)
    mix = Mix(model, {"frequency": [0.3] * 4, "hmm2": [0.7] * 4, "memm": [0.9] * 4})
    cursor, step = batch.cursor, Step(batch.cursor)

    def total(path):
        found = 0.0
        for number, history in enumerate(histories(text, batch, path)):
            for scorer, weight in zip(mix.scorers, mix.weights[::4], strict=True):
                scores = scorer.scores_in(cursor).values
                cursor.visit(number)
                step.take_all(cursor)
                step.read(scores)
                step.before_previous, step.previous = history
                if isinstance(scorer, SequenceScorer):
                    scorer.score_step(cursor, step)
                found += weight * step.scores[path[number] - cursor.first]
        return found

    scored = ScoredBatch(mix, batch)
    choices = scored.decide(mix.weights, 9)
    assert total(choices) == pytest.approx(max(map(total, all_paths(batch))))

    odds = np.zeros(len(batch.owners))
    for candidate, unit in enumerate(batch.owners):
        odds[candidate] = np.exp(total([*choices[:unit], candidate, *choices[unit + 1 :]]))
    expected = odds / np.bincount(batch.owners, odds)[batch.owners]
    assert Decoded(scored, mix.weights, choices).probabilities() == pytest.approx(expected)


def test_ties_go_to_the_first_candidate(model):
    _, batch = random_case(model := read_model(model), 0)
    choices = search(model, batch, np.zeros((len(batch.labels), 99, 99)), 4)
    assert list(choices) == list(batch.offsets[:-1])


def test_a_beam_may_be_wider_than_any_machine_number(model):
    data = stream("river bank old").encode()
    assert Selector(model, beam=10**30).select(data) == Selector(model, beam=9).select(data)
