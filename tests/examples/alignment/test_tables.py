import random

import numpy as np
import pytest
from support import ROOT, side

from lexsel_rbmt import LexselError
from lexsel_rbmt.examples.alignment.links import find_links, train_links
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.aligner import ALIGNER
from lexsel_rbmt.model.file import Model, prefixed, read_model


def sides(*pairs):
    return [side(*(" ".join(f"^{w}$" for w in pair[n].split()) for pair in pairs)) for n in (0, 1)]


def trained(copies=1):
    chance = random.Random(0)
    rows = [chance.sample("abcdefgñ", chance.randint(1, 4)) for _ in range(200)]
    pairs = [(" ".join(row), " ".join(f"{word}x" for word in reversed(row))) for row in rows]
    _, tables = train_links(*sides(*pairs * copies), Workers(1), Cache(None))
    return Model({}, prefixed(ALIGNER, tables))


def test_stored_tables_align_new_text_and_link_a_new_word_by_its_place():
    links = find_links(*sides(("ñ a b", "ax bx ñx"), ("a new b", "ax nueva bx")), trained())
    assert links.tolist() == [1, 2, 0, 3, 4, 5]


def test_the_tables_do_not_grow_with_the_corpus():
    """Eight words a side make 64 pairs at most, of 12 bytes each."""
    arrays = trained(20).arrays
    assert len(arrays[f"{ALIGNER}.keys"]) >= 8
    assert sum(array.nbytes for array in arrays.values()) < 1000


def test_the_first_releases_aligner_still_aligns():
    model = read_model(ROOT / "tests/compatibility/v1-open.lexsel")
    assert find_links(*sides(("river water floods", "rebosa agua río")), model).tolist() == [
        2,
        0,
        1,
    ]


def test_tables_that_do_not_fit_together_get_a_message():
    model = trained()
    model.arrays[f"{ALIGNER}.keys"] = model.arrays[f"{ALIGNER}.keys"] + np.int64(1000)
    with pytest.raises(LexselError, match="damaged"):
        find_links(*sides(("a", "ax")), model)
