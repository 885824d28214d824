import random

import numpy as np
from support import ROOT

from lexsel_rbmt.alignment.aligner import Aligner
from lexsel_rbmt.alignment.tables import ALIGNER, from_thot, stored_tables, to_thot
from lexsel_rbmt.model.file import Model, prefixed, read_model


def pairs():
    chance = random.Random(0)
    sources = [chance.choices("abcdefgñ", k=chance.randint(1, 6)) for _ in range(200)]
    return [
        (words, [word.upper() for word in chance.sample(words, len(words))]) for words in sources
    ]


def test_stored_tables_align_as_the_trained_aligner_does():
    aligner = Aligner()
    list(aligner.train(pairs()))
    stored = Aligner.of(Model({}, prefixed(ALIGNER, aligner.tables())))
    links = [line.tolist() for line in stored.align(pairs()[:30])]
    assert links == [line.tolist() for line in aligner.align(pairs()[:30])]
    source, target = pairs()[0]
    assert [source[index].upper() for index in links[0]] == target


def test_the_tables_do_not_grow_with_the_corpus():
    sizes = []
    for copies in (1, 5):
        aligner = Aligner()
        list(aligner.train([(["a"], ["A"]), (["b"], ["B"])] * 50 * copies))
        sizes.append(sum(table.nbytes for table in aligner.tables().values()))
    assert sizes[0] == sizes[1]


def test_the_first_releases_files_give_the_same_tables_again():
    tables = stored_tables(read_model(ROOT / "tests/compatibility/v1-open.lexsel"))
    assert tables["source_words"].tobytes().split()[3:6] == [b"the", b"river", b"bank"]
    np.testing.assert_equal(from_thot(to_thot(tables)), tables)
