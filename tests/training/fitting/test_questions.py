from itertools import product
from math import log2

import numpy as np
import pytest
from support import assert_fails, fitted, output_of, run, scores, toy_examples

from lexsel_rbmt.training.fitting.questions import best_cut, flip_flop, grow


def bits(table):
    total = table.sum()
    return sum(
        n / total * log2(n * total / table[i].sum() / table[:, j].sum())
        for (i, j), n in np.ndenumerate(table)
        if n
    )


def halves(table):
    """Every way to merge the rows into two."""
    for sides in map(np.array, product([False, True], repeat=len(table))):
        yield np.array([table[~sides].sum(axis=0), table[sides].sum(axis=0)])


@pytest.mark.parametrize("seed", range(20))
def test_the_splitting_theorem_against_brute_force(seed):
    table = np.random.default_rng(seed).integers(0, 9, (7, 2)) + np.eye(7, 2)
    table[:, 0] += table.sum(axis=1) == 0
    sides, found = best_cut(table)
    assert found == pytest.approx(max(map(bits, halves(table))))
    assert found == pytest.approx(bits(np.array([table[~sides].sum(0), table[sides].sum(0)])))


@pytest.mark.parametrize("seed", range(20))
def test_flip_flop_against_brute_force(seed):
    table = np.random.default_rng(seed).integers(1, 6, (5, 3)) ** 2.0
    best = max(bits(both) for rows in halves(table) for both in halves(rows.T))
    assert flip_flop(table)[1] == pytest.approx(best)


def test_a_tree_is_as_deep_as_held_out_examples_allow():
    random = np.random.default_rng(0)
    first, second, noise = (
        random.integers(0, 2, 400),
        random.integers(0, 2, 400),
        random.integers(0, 150, 400),
    )
    root = grow(np.array([noise, first, second]), np.where(first, 1 + second, 0), np.ones(3) / 3)
    assert root.informant == 1
    leaf, inner = sorted(root.children, key=lambda node: len(node.children))
    assert (leaf.children, inner.informant) == ((), 2)
    assert [child.children for child in inner.children] == [(), ()]
    assert grow(np.array([noise]), first, np.ones(2) / 2).split is None


def test_probabilities_on_each_side():
    model = fitted(toy_examples(["river bank=orilla .", "money bank=banco ."], 20), ["questions"])
    # Twenty examples a side, and four more at the word's even odds.
    assert np.exp(scores(model, "questions", "river bank .")) == pytest.approx(
        [22 / 24, 2 / 24], rel=1e-3
    )
    assert np.exp(scores(model, "questions", "money bank .")) == pytest.approx(
        [2 / 24, 22 / 24], rel=1e-3
    )


def test_info_prints_the_question(model):
    lines = [
        line.strip() for line in output_of("lexsel", "info", model, "--word", "Bat").splitlines()
    ]
    assert lines[:3] == [
        "Word: bat<n>",
        "Informant: the word to the left",
        "Information: 1.000 bits",
    ]
    cave = next(n for n, line in enumerate(lines) if line.startswith("Values: cave<n>"))
    assert lines[cave + 1] == "Translations: murciélago<n> 0.875, bate<n> 0.125"
    assert_fails(run("lexsel", "info", model, "--word", "river"), 1, "no examples of 'river'")
