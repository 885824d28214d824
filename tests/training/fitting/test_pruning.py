import numpy as np
import pytest
from support import SENTENCES, fitted, scores, toy_examples

from lexsel_rbmt.evaluation.explanation.question_trees import QuestionTrees
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.training import shrinking
from lexsel_rbmt.training.fitting import vectors
from lexsel_rbmt.training.fitting.pruning import prunable, pruned, quantised, without_scratch
from lexsel_rbmt.training.folds import Fold

TEXT = "the river bank old is here . the sea seal is here . the ball bat"


@pytest.fixture
def maxent(monkeypatch):
    monkeypatch.setattr(vectors, "MIN_TOKENS", 0)
    monkeypatch.setattr(vectors, "DIMENSIONS", 4)
    return fitted(toy_examples(), ["maxent"])


def test_a_byte_for_each_weight_changes_no_score_by_much(maxent):
    small = quantised(maxent)
    assert small.arrays["maxent.weights.values"].itemsize == 1
    assert small.arrays["maxent.classes.vectors"].itemsize == 1
    assert scores(small, "maxent", TEXT) == pytest.approx(scores(maxent, "maxent", TEXT), abs=0.05)


def test_the_rows_of_most_worth_stay(maxent):
    small = pruned(maxent, {"maxent.weights": 0.25, "vectors": 0.5})
    whole, kept = (np.sort(m.arrays["maxent.weights.worth"]) for m in (maxent, small))
    assert kept.tolist() == whole[-(len(whole) // 4) :].tolist()
    assert small.arrays["vectors.words"].shape[1] == 2
    assert np.diff(scores(small, "maxent", "the river bank is here .")) < 0
    assert np.diff(scores(small, "maxent", "the money bank is here .")) > 0


def test_a_pruned_hmm_hands_the_mass_of_its_lost_ngrams_to_their_histories():
    model = fitted(toy_examples(SENTENCES), ["hmm2"])
    small = pruned(model, {"hmm.bigrams": 0.3, "hmm.trigrams": 0.3})
    assert len(small.arrays["hmm.bigrams.keys"]) < len(model.arrays["hmm.bigrams.keys"])
    bigrams, backoff = Table(small.section("hmm.bigrams")), small.arrays["hmm.backoff"]
    own = np.bincount(bigrams.keys >> 32, bigrams["mass"], len(backoff))
    assert own + backoff == pytest.approx(1, abs=0.002)
    histories = small.arrays["hmm.histories.backoff"].astype(float)
    total = histories.sum() + small.arrays["hmm.trigrams.mass"].sum()
    assert total == pytest.approx(len(histories), abs=0.02)


def test_a_table_keeps_what_pays_on_held_out_lines(monkeypatch):
    examples = toy_examples()
    lines = np.arange(len(examples.paired)) % 4 == 0
    folds = [Fold(examples.only(lines), fitted(examples.only(~lines), ["maxent", "hmm1"]), lines)]
    monkeypatch.setattr(shrinking, "MIN_BYTES", 1)
    shares = shrinking.choose_shares(folds, ["maxent"], [], 100, 5)
    assert shares["hmm.bigrams"] == min(shrinking.SHARES)
    assert "maxent.weights" in prunable(folds[0].model)
    assert shares.get("maxent.weights", 1) >= 0.5
    named = shrinking.choose_shares(folds, ["maxent"], [], 100, 5, named=["maxent", "hmm1"])
    assert named["hmm.bigrams"] == shrinking.LEAST_NAMED_SHARE


def test_no_stored_model_has_the_columns_that_pruning_reads(maxent, model):
    assert "maxent.weights" in prunable(maxent)
    assert "maxent.weights" not in prunable(without_scratch(maxent))
    assert not [name for name in read_model(model).arrays if name.endswith((".worth", ".mass"))]


def test_a_question_without_values_is_not_shown():
    model = fitted(toy_examples(), ["questions"])
    words = Vocabularies.of(model).words
    trees = [
        [QuestionTrees(each).describe(words.id(f"{word}<n>")) for word in ("bank", "bat", "seal")]
        for each in (model, pruned(model, {"questions.answers": 0}))
    ]
    assert all(trees[0]) and sum(map(bool, trees[1])) == 1
    assert all(side.translations for tree in filter(None, trees[1]) for side in tree.sides)
