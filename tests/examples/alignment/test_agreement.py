import random
from itertools import product

import numpy as np
import pytest

from lexsel_rbmt.arrays import ABSENT, offsets_of
from lexsel_rbmt.examples.alignment import agreement, hmm
from lexsel_rbmt.examples.alignment.agreement import NumberedText, align
from lexsel_rbmt.examples.analysis import lines
from lexsel_rbmt.jobs.workers import Workers


def test_link_probabilities_are_the_sums_over_all_paths():
    chance = np.random.RandomState(0)
    emissions, nulls = chance.rand(4, 1, 3).astype(np.float32), chance.rand(4, 1).astype(np.float32)
    jumps, expected, total = hmm._jumps(3, 1), np.zeros((4, 3)), 0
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


def corpus_with(pairs):
    """Lines of words that translate as themselves, around each of these pairs of stretches."""
    chance, source, target = random.Random(0), [], []
    # As in real text, most of the words that go unlinked are a few function words.
    for ours, theirs in [([], [5]), ([6], [])] * 2000 + pairs:
        around = chance.sample(range(10, 2000), 6)
        source.append([*around[:3], *ours, *around[3:]])
        target.append([*around[:3], *theirs, *around[3:]])
    source, target = words(source), words(target)
    known = np.arange(10, 2000) << 32 | np.arange(10, 2000)
    links, _ = align(source, target, known, (2000, 2000), Workers(1))
    found = links.at_least(0.6)
    return np.where(found == ABSENT, ABSENT, source.ids[found])


def test_a_rare_translation_of_a_common_word_is_linked():
    # Words 0 and 1 are both common, and share under 3% of their lines.
    pairs = [([0], [0]), ([1], [1])] * 300 + [([0], [1])] * 5
    assert corpus_with(pairs)[-35:].reshape(5, 7)[:, 3].tolist() == [0] * 5


def test_words_that_swap_places_are_not_linked_crosswise():
    # As `white paper` and `libro blanco`, where `white` alone is `blanco` and `paper` is `papel`.
    pairs = [([0, 2], [0, 2]), ([1, 3], [4, 3])] * 120 + [([0, 1], [1, 0])] * 40
    assert corpus_with(pairs)[-5:-3].tolist() == [1, 0]
