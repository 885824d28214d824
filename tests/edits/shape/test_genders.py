"""A noun with two genders gets the one that the bitext means."""

from dataclasses import replace

import numpy as np
import pytest
from support import side

from lexsel_rbmt.edits.shape.genders import meant_gender
from lexsel_rbmt.examples.linking import link_bitext


@pytest.mark.parametrize(
    ("uses", "gender"),
    [
        # The analyser has `papa` only as the pope, and the articles tell that it is a potato.
        ({"f m": 9}, "f"),
        ({"m m": 9}, "m"),
        # `el agua` is feminine, as its plural's article shows.
        ({"m f": 6, "f f": 3}, "f"),
        # One neighbour may belong to another noun.
        ({"f m": 1}, "m"),
        # A noun for people has both.
        ({"m m": 5, "f f": 4}, None),
    ],
)
def test_the_words_beside_a_noun_can_overrule_its_tagger(uses, gender):
    """Each use has the gender of the article, and then the one that the tagger gave the noun."""
    genders = [key.split() for key, count in uses.items() for _ in range(count)]
    source = side(*["^the<det>/el<det>$ ^potato<n>/patata<n>$"] * len(genders))
    target = side(*(f"^el<det><{article}>$ ^papa<n><{noun}>$" for article, noun in genders))
    bitext = replace(link_bitext(source, target), places=np.arange(2 * len(genders)))
    assert meant_gender(bitext, "potato<n>", "papa<n>") == gender
