"""A lexicon with no header may have its parts of speech in any column."""

from itertools import permutations

import pytest

from lexsel_rbmt.readers.lexicons.dictionaries import read_lexicon

ROWS = [("fjord", "fiordo", "n"), ("swampy", "pantanoso", "adj"), ("hobble", "cojear", "verb")]


@pytest.mark.parametrize("order", [x for x in permutations(range(3)) if x.index(0) < x.index(1)])
def test_the_parts_of_speech_are_never_taken_for_a_side(tmp_path, order):
    (path := tmp_path / "words.tsv").write_text(
        "".join("\t".join(row[n] for n in order) + "\n" for row in ROWS)
    )
    found = [entry[:2] for entry in read_lexicon(path, None, ("eng", "spa"))]
    expected = [("fjord<n>", "fiordo"), ("swampy<adj>", "pantanoso"), ("hobble<vblex>", "cojear")]
    assert found == expected
