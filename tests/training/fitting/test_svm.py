import numpy as np
import pytest
from scipy.sparse import csr_array
from support import fitted, scores, toy_examples

from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.svm import TEMPLATES
from lexsel_rbmt.training.fitting.svm import COST, separate


def test_weights_on_a_case_solved_by_hand():
    # By symmetry the bias is 0, and w minimises w² + 2·5·C·(1 - w)².
    features = csr_array(np.array([[1, 1, 0]] * 5 + [[1, 0, 1]] * 5, float))
    w = 10 * COST / (1 + 10 * COST)
    weights = separate(features, np.repeat([0, 1], 5), 2, 0)
    assert weights == pytest.approx(np.array([[0, 0], [w, -w], [-w, w]]), abs=0.01)


def test_the_papers_thresholds():
    sentences = ["sea seal=foca ."] * 6 + ["letter seal=sello ."] * 4 + ["seal=precinto ."]
    sentences += ["cave cave cave seal=foca ."] * 2 + [
        "river bank=orilla .",
        "money bank=banco .",
    ] * 4
    # Empty sentences keep each example's surrounding words its own.
    model = fitted(toy_examples([f"is . {s} is ." for s in sentences], 1), ["svm"])
    strings = Vocabularies.of(model)
    classes = model.arrays["svm.classes.keys"].tolist()
    assert {strings.labels.string(key & 0xFFFFFFFF) for key in classes} == {"foca<n>", "sello<n>"}
    keys = model.arrays["svm.weights.keys"]
    surrounding = keys[keys >> 32 & 0xFF == TEMPLATES.index("sentences1")] & 0xFFFFFFFF
    assert {strings.words.string(word) for word in surrounding.tolist()} == {"sea<n>", "letter<n>"}


def test_a_word_whose_few_usable_examples_all_fall_in_one_fold():
    """Ten examples let it in, but six are of translations that are seen once."""
    word = f"x:{','.join('abcdefgh')}"
    model = fitted(toy_examples([f"the {word}={label} ." for label in "aabbcdefgh"], 1), ["svm"])
    assert len(model.arrays["svm.classes.keys"]) == 2
    assert np.exp(scores(model, "svm", word)).sum() == pytest.approx(1)


def test_probabilities_are_calibrated_and_use_the_next_sentence():
    sentences = ["bank=orilla . river"] * 4 + ["bank=banco . river", "bank=orilla . money"]
    sentences += ["bank=banco . money"] * 4
    model = fitted(toy_examples([f"is . {s} ." for s in sentences], 60), ["svm"])
    assert np.exp(scores(model, "svm", "bank . river .")) == pytest.approx([0.8, 0.2], abs=0.03)
    assert np.exp(scores(model, "svm", "bank . money .")) == pytest.approx([0.2, 0.8], abs=0.03)
