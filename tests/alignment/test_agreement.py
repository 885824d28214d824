import random
from itertools import product

import numpy as np
import pytest

from lexsel_rbmt.alignment import agreement, hmm
from lexsel_rbmt.alignment.agreement import NumberedText, align
from lexsel_rbmt.analysis import lines
from lexsel_rbmt.arrays import ABSENT, offsets_of
from lexsel_rbmt.jobs.workers import Workers


def test_link_probabilities_are_the_sums_over_all_paths():
    chance = np.random.RandomState(0)
    emissions, nulls = chance.rand(4, 1, 3).astype(np.float32), chance.rand(4, 1).astype(np.float32)
    jumps, expected, total = hmm._jumps(3), np.zeros((4, 3)), 0
    for path in product([None, 0, 1, 2], repeat=4):
        weight, state = 1.0, 0
        for step, link in enumerate(path):
            if link is None:
                weight *= hmm.NULL_PROBABILITY * nulls[step, 0]
            else:
                weight, state = weight * jumps[state, link + 1] * emissions[step, 0, link], link + 1
        total += weight
        for step, link in enumerate(path):
            if link is not None:
                expected[step, link] += weight
    found = hmm.link_probabilities(emissions, nulls)[:, 0]
    assert found == pytest.approx(expected / total, abs=1e-5)


def words(rows):
    ids = np.array([word for row in rows for word in row], np.int32)
    return NumberedText(ids, offsets_of(np.array(list(map(len, rows)))))


@pytest.mark.parametrize("shard_words", [400, 10**6])
def test_words_are_linked_across_swaps_and_insertions(monkeypatch, shard_words):
    monkeypatch.setattr(lines, "SHARD_WORDS", shard_words)
    monkeypatch.setattr(agreement, "MAX_WORDS", 20)
    chance = random.Random(0)
    source = [chance.sample(range(40), chance.randint(3, 9)) for _ in range(300)]
    # Word 40 translates nothing. An empty line and one past the limit get no links.
    target = [[row[1], row[0], *row[2:]] if n % 2 else [*row] for n, row in enumerate(source)]
    for row in target:
        row.insert(chance.randrange(len(row)), 40)
    source, target = [*source, [], [*range(30)]], [*target, [1], [*range(30)]]
    sides = words(source), words(target)
    links, _ = align(*sides, np.zeros(0, np.int64), (41, 41), Workers(1))
    found = links.at_least(0.6)
    assert (found[-31:] == ABSENT).all()
    linked = np.where(found == ABSENT, 40, sides[0].ids[found])
    assert (linked == sides[1].ids)[:-31].mean() > 0.98


def test_the_dictionary_outweighs_word_order_for_words_seen_once():
    source, target = words([[0, 1, 2, 3, 4]]), words([[0, 3, 2, 1, 4]])
    known = np.arange(5) << 32 | np.arange(5)
    links, _ = align(source, target, known, (5, 5), Workers(1))
    assert links.at_least(0.3).tolist() == [0, 3, 2, 1, 4]
