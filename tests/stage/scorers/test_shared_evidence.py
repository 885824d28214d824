"""The scorers that share what they know between words."""

from math import log

import numpy as np
import pytest
from support import batch_of, fitted, scores, toy_examples

from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.cooccurrence import NEAR_WEIGHT
from lexsel_rbmt.stage.scorers.vectors import QUANTUM, ContextVectors
from lexsel_rbmt.training.fitting import vectors

PAIRS = ["river bank=orilla"] * 3 + ["money bank=banco"]


def test_cooccurrence_by_hand():
    model = fitted(toy_examples(PAIRS, 1), ["cooccurrence"])
    # Of 16 pairs in a line, 6 have río for context. orilla has 3 with other words, and banco 1.
    expected = np.array([log((3 + 1) / (3 * 6 / 16 + 1)), log((0 + 1) / (6 / 16 + 1))])
    near, far = (scores(model, "cooccurrence", s) for s in ("river bank", "river of of of bank"))
    assert far == pytest.approx(expected, abs=1e-3)
    assert near == pytest.approx(far * NEAR_WEIGHT)


def test_association_by_hand():
    model = fitted(toy_examples(PAIRS, 1), ["association"])
    expected = [log((3 + 1) / (6 * 6 / 16 + 1)), log((0 + 1) / (2 * 6 / 16 + 1))]
    # The evidence is the target word's, so it serves a source word never seen.
    found = scores(model, "association", "river of of of shore:orilla,banco")
    assert found == pytest.approx(expected, abs=1e-3)


def test_neighbours_by_hand():
    model = fitted(toy_examples(PAIRS, 1), ["neighbours"])
    expected = np.array([log((3 + 1) / (3 * 3 / 8 + 1)), log((0 + 1) / (3 / 8 + 1))])
    assert scores(model, "neighbours", "bank river") == pytest.approx(expected, abs=1e-3)
    assert scores(model, "neighbours", "river zz bank") == pytest.approx(
        expected / 2**0.5, abs=1e-3
    )


@pytest.mark.parametrize("is_of_first_release", [False, True])
def test_the_context_vector_by_hand(full_model, tmp_path, is_of_first_release):
    model = read_model(full_model)
    if is_of_first_release:
        del model.metadata["parts"]["vectors"]["earlier"]
        write_model(model, tmp_path / "m")
        model = read_model(tmp_path / "m")
    table, words = model.arrays["vectors.words"] / QUANTUM, Vocabularies.of(model).words

    def view(*lemmas):
        total = sum(table[words.id(f"{lemma}<n>")] for lemma in lemmas)
        return total / np.sqrt(total @ total + 2)

    batch = batch_of(model, f"ball . cave {'. ' * 10} sea of of of bank river . money .")
    expected = 0.7 * view("river") + view("sea", "river")
    if is_of_first_release:
        expected += 0.7 * view("cave", "sea", "river")
    assert ContextVectors(model)(batch)[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("scorer", ["maxent", "topic"])
def test_a_word_never_seen_beside_the_unit_is_evidence(monkeypatch, scorer):
    monkeypatch.setattr(vectors, "MIN_TOKENS", 0)
    monkeypatch.setattr(vectors, "DIMENSIONS", 2)
    sentences = ["river bank=orilla", "money bank=banco", "river sea cave", "money letter ball"]
    model = fitted(toy_examples([f"{s}{' .' * 11}" for s in sentences], 30), [scorer])
    assert scores(model, scorer, "sea bank").argmax() == 0
    assert scores(model, scorer, "letter bank").argmax() == 1
