from math import log, sqrt

import numpy as np
import pytest
from scipy.sparse import csr_array
from support import fitted, scores, toy_examples

from lexsel_rbmt.arrays import pair_key
from lexsel_rbmt.examples.alignment.ibm1 import Ibm1, lexical_probabilities
from lexsel_rbmt.examples.alignment.sense_similarity import log_ibm, log_mapped_cosine, weigh
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.training.fitting import similarity


def matrix(*rows):
    return csr_array(np.array(rows, float))


LEXICON = Ibm1(matrix([0.5, 0.2, 0.3], [0.1, 0.9, 0]), matrix([0.8, 0.2], [0.4, 0.6], [1, 0]))


def test_context_weights():
    weights = weigh(matrix([3, 1, 0, 2]), np.array([10, 1, 5, 40]), 4, 2)
    assert weights.toarray()[0] == pytest.approx([3.5 / 12, 1.5 / 3, 0, 0])


def test_the_ibm_function():
    source_given_target = (1 - 0.5 * 0.9) * (1 - 0.8 * 0.1)
    target_given_source = (1 - 0.2 * 0.6) * (1 - 0.8 * 0.4)
    (found,) = log_ibm(matrix([0.3, 0.7, 0]), matrix([0.1, 0.2]), LEXICON)
    assert found == pytest.approx(log(sqrt(source_given_target * target_given_source)))


def test_the_cosine_function():
    mapped = [0.5 * 1 + 0.1 * 2, 0.2 * 1 + 0.9 * 2, 0.3]
    cosine = (3 * mapped[0] + 4 * mapped[1]) / 5 / sqrt(sum(w * w for w in mapped))
    assert log_mapped_cosine(matrix([3, 4, 0]), matrix([1, 2]), LEXICON) == pytest.approx(
        [log(cosine)]
    )


def test_alg2_compares_each_side_with_itself_and_flags_pairs_without_context():
    examples = toy_examples(["river seal=foca", "money seal=sello", "money seal=sello"], 1)
    words, labels = examples.vocabularies.words, examples.vocabularies.labels
    targets = [labels.id(f"{name}<n>") for name in ("foca", "sello", "precinto")]
    pairs = pair_key(np.array(words.id("seal<n>")), np.array(targets))
    sizes = len(words), len(labels)
    source, target = examples.source(), examples.target()
    lexicon = Ibm1(
        lexical_probabilities(target, source, sizes[::-1]),
        lexical_probabilities(source, target, sizes),
    )
    factors = similarity._factors("similarity-alg2-cos", examples, np.sort(pairs), lexicon)
    foca, sello, precinto = factors[np.argsort(np.argsort(pairs))]
    # Three source words: river weighs 1.5 / 2.5 beside seal, and money 2.5 / 3.5.
    river, money = 1.5 / 2.5, 2.5 / 3.5
    assert np.exp([foca[0], sello[0]]) == pytest.approx(
        np.array([river, money]) / np.hypot(river, money)
    )
    assert (foca[2], foca[3], sello[2], sello[3]) == pytest.approx((0, 0, 0, 0))
    assert list(precinto) == [0, 0, 0, 1]


@pytest.mark.parametrize(
    "variant", [name for name in all_scorers() if name.startswith("similarity")]
)
def test_the_translation_that_keeps_the_same_company_wins(variant):
    sentences = ["money letter bank=banco .", "money bank=banco .", "sea cave x:orilla,y=orilla ."]
    model = fitted(toy_examples([*sentences, "money ball .", "letter sea ."]), [variant])
    assert scores(model, variant, "bank").argmax() == 1
