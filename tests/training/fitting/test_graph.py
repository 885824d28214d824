from math import exp, log

import numpy as np
import pytest
from scipy.sparse import csr_array
from support import fitted, scores, side, stream, toy_examples, toy_resources

from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.model.file import Model, prefixed, read_model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.readers.lexicons.wordnet import Wordnet
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.graph import rank_matrix
from lexsel_rbmt.training.fitting.graph import (
    document_pmi,
    gloss_overlap,
    path_relatedness,
    pseudo_gloss,
)


def iterated(weights, restart):
    """The paper's equation 5, as it is written."""
    restart = np.array(restart) / sum(restart)
    ranks = restart
    for _ in range(300):
        flow = [
            rank * row / row.sum() for rank, row in zip(ranks, weights, strict=True) if row.any()
        ]
        ranks = 0.15 * restart + 0.85 * np.sum(flow, axis=0)
    return ranks


def test_page_rank_with_a_node_that_leads_nowhere():
    weights = np.random.default_rng(0).random((6, 6)) * (np.arange(6) != 2)[:, None]
    restart = np.array([1, 0.1, 0.1, 0, 0, 0])
    assert rank_matrix(weights) @ restart / 1.2 == pytest.approx(iterated(weights, restart))


def test_the_scorer_against_a_dense_solve(model):
    model = read_model(model)
    strings = Vocabularies.of(model)
    nodes = [
        strings.labels.id(f"{lemma}<n>") for lemma in ("orilla", "banco", "río", "dinero", "mar")
    ]
    nodes += [900, 901]
    weights = np.random.default_rng(1).integers(1, 9, (7, 7)).astype(float)
    keys = np.array([first << 32 | second for first in nodes for second in nodes])
    senses = Table.build(np.array([strings.words.id("bank<n>")] * 2), nodes=np.array([900, 901]))
    arrays = prefixed("edges", Table.build(keys, weights=weights.ravel())) | prefixed(
        "senses", senses
    )
    graph = Model({}, model.arrays | prefixed("graph-bilingual", arrays))

    # `sea` is two sentences away. Rivals are not joined, be they translations or senses.
    found = scores(graph, "graph-bilingual", "sea . river . bank . money . sea .")
    np.fill_diagonal(weights, 0)
    weights[4] = weights[:, 4] = weights[:2, :2] = weights[5:, 5:] = 0
    transitions = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1)
    ranks = np.linalg.solve(np.eye(7) - 0.85 * transitions.T, [0.1, 0.1, 0, 0, 0, 1, 1])[:2]
    assert np.exp(found) == pytest.approx(ranks / ranks.sum())


@pytest.mark.parametrize("variant", [name for name in all_scorers() if name.startswith("graph")])
def test_each_variant_follows_its_resource(variant):
    sentences = ["river bank=orilla .", "money bank=banco ."]
    model = fitted(toy_examples(sentences), [variant], toy_resources())
    assert np.diff(scores(model, variant, "river . bank .")) < 0
    assert np.diff(scores(model, variant, "bank . money .")) > 0
    assert np.ptp(scores(model, variant, "money . is . bank .")) == 0


def test_documents_join_words_of_different_lines():
    lines = ["bank=banco .", "money .", "bank=orilla .", "river ."] * 6
    sides = [side(*(stream(line, decided) for line in lines)) for decided in (False, True)]
    for documents, gap in [(np.arange(24) // 2, True), (np.arange(24), False)]:
        examples = label_from_bitext(link_bitext(*sides), documents=documents)
        model = fitted(examples, ["graph-cooccurrence"])
        assert (np.ptp(scores(model, "graph-cooccurrence", "money bank .")) > 0) == gap


def test_cooccurrence_relatedness():
    documents = csr_array(np.array([[1, 1, 0]] * 3 + [[1, 0, 1]] + [[0, 0, 1]] * 4, float))
    weights, worth = document_pmi(documents)(np.array([0]))
    assert weights[0, 1] == pytest.approx(log(8 * 3 / (4 * 3)))
    assert worth[0, 1] > worth[0, 2] == 0


def test_wordnet_relatedness():
    # 1 and 2 are sisters under 3, which is under 4. Nothing reaches 9.
    parents = {("n", child): [("n", parent)] for child, parent in [(1, 3), (2, 3), (3, 4)]}
    words = [[("n", n) for n in synsets] for synsets in ([1], [2, 4, 9], [9], [3])]
    weights, _ = path_relatedness(Wordnet(parents, {}, 0, 0, 0), words)(np.array([0, 3]))
    assert weights[0] == pytest.approx([1, 1 / (1 + (2 + 2) / 2), 0, 1 / 2])
    assert weights[1, 1] == pytest.approx(1 / (1 + (1 + 1) / 2))


def test_gloss_relatedness():
    weights, _ = gloss_overlap([list("ab"), list("abbcde"), list("axyz")])(np.arange(3))
    # The mean length is 4, and one shared word is not enough.
    assert (weights[0, 1], weights[1, 0], weights[0, 2]) == pytest.approx(
        (2 * exp(1 - 6 / 4), 2, 0)
    )
    assert pseudo_gloss("The flowing waters, of 2 rivers") == ["flow", "water", "river"]
