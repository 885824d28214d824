from dataclasses import replace

import numpy as np
import pytest
from support import fitted, scores, toy_examples

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.examples.examples import LabelOrigin
from lexsel_rbmt.model.file import prefixed
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.training.fitting.linear import without_classes
from lexsel_rbmt.training.folds import fair_test

SENTENCES = ["river bank=orilla .", "river bank=banco .", "money bank=banco ."]


@pytest.mark.parametrize("scorer", ["frequency", "maxent"])
def test_an_example_of_weight_three_counts_as_three(scorer):
    examples = toy_examples(SENTENCES)
    weights = np.where(examples.answers == 0, 3, 1).astype(np.float32)
    weighted = replace(examples, units=examples.units._replace(weights=weights))
    repeated = toy_examples([*SENTENCES, *SENTENCES[:1] * 2])
    plain, heavy, many = (
        np.diff(scores(fitted(each, [scorer]), scorer, "river bank ."))[0]
        for each in (examples, weighted, repeated)
    )
    assert heavy == pytest.approx(many, abs=0.05)
    assert heavy < plain - 0.5


def test_a_teachers_labels_are_never_held_out():
    examples = toy_examples()
    origins = np.where(examples.answers == 0, LabelOrigin.TEACHER, LabelOrigin.BITEXT)
    examples = replace(examples, units=examples.units._replace(origins=origins))
    assert set(fair_test(examples, examples.used).answers) == {ABSENT, 1}


def test_removing_a_label_from_the_classifiers_changes_no_other_score():
    sentences = ["sea seal=foca .", "letter seal=sello .", "ball seal=precinto .", *SENTENCES]
    model = fitted(toy_examples(sentences), ["maxent"])
    strings, text = Vocabularies.of(model), "sea seal:sello,precinto . letter seal:sello,precinto"
    before, size = scores(model, "maxent", text), len(model.arrays["maxent.weights.keys"])
    unwanted = np.array([strings.words.id("seal<n>") << 32 | strings.labels.id("foca<n>")])
    model.arrays |= prefixed("maxent", without_classes(model.section("maxent"), unwanted))
    assert len(model.arrays["maxent.weights.keys"]) < size
    assert scores(model, "maxent", text) == pytest.approx(before) and before[2] > before[3] + 1
