import random
from itertools import product

import numpy as np
import pytest
from support import stream

from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabularies
from lexsel_rbmt.scorers.base import SequenceScorer, Step
from lexsel_rbmt.selection.beam import Lattice, search
from lexsel_rbmt.selection.decoding import Decoded
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.mix import Mix, ScoredBatch
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import UnitTypes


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
        yield [BOUNDARY, BOUNDARY, *labels[start:position]][-2:]


@pytest.mark.parametrize("seed", range(40))
def test_a_wide_beam_finds_what_exhaustive_search_finds(model, seed):
    model = read_model(model)
    text, batch = random_case(model, seed)
    size = len(text.types.vocabularies.labels)
    table = np.random.default_rng(seed).normal(size=(len(batch.labels), size, size))

    def total(path):
        pairs = zip(path, histories(text, batch, path), strict=True)
        return sum(table[candidate, first, second] for candidate, (first, second) in pairs)

    def score(step):
        return table[step.candidates, step.before_previous, step.previous]

    # Nine is the most states that two three-way units can have.
    assert tuple(search(Lattice(batch), score, 9)) == max(all_paths(batch), key=total)

    greedy = list(batch.offsets[:-1])
    for unit, (low, high) in enumerate(zip(batch.offsets, batch.offsets[1:], strict=False)):
        first, second = list(histories(text, batch, greedy))[unit]
        greedy[unit] = low + table[low:high, first, second].argmax()
    assert list(search(Lattice(batch), score, 1)) == greedy


@pytest.mark.parametrize("seed", range(6))
def test_the_real_mix_and_its_probabilities_agree_with_exhaustive_search(model, seed):
    model = read_model(model)
    text, batch = random_case(model, seed)
    mix = Mix(model, {"frequency": [0.3] * 4, "hmm2": [0.7] * 4, "memm": [0.9] * 4})
    fixed = [scorer.score(batch) for scorer in mix.scorers]

    def total(path):
        first, second = np.array(list(histories(text, batch, path))).T[:, batch.owners]
        step = Step(batch.owners, batch.offsets, np.arange(len(batch.owners)), second, first)
        return sum(
            weight[0] * (s.score_step(batch, f, step) if isinstance(s, SequenceScorer) else f)
            for s, f, weight in zip(mix.scorers, fixed, mix.weights, strict=True)
        )[list(path)].sum()

    scored = ScoredBatch(mix, batch)
    choices = scored.decide(mix.weights, 9)
    assert total(choices) == pytest.approx(max(map(total, all_paths(batch))))

    odds = np.zeros(len(batch.owners))
    for candidate, unit in enumerate(batch.owners):
        odds[candidate] = np.exp(total([*choices[:unit], candidate, *choices[unit + 1 :]]))
    expected = odds / np.bincount(batch.owners, odds)[batch.owners]
    assert Decoded(scored, mix.weights, choices).probabilities() == pytest.approx(expected)


def test_ties_go_to_the_first_candidate(model):
    _, batch = random_case(read_model(model), 0)
    choices = search(Lattice(batch), lambda step: np.zeros(len(step.rows)), 4)
    assert list(choices) == list(batch.offsets[:-1])
