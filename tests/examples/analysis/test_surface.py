import pytest

from lexsel_rbmt.examples.analysis.surface import surface_forms


@pytest.mark.parametrize(
    ("line", "lemmas", "forms"),
    [
        ("She was running.", "prpers|be|run|.", "She|was|running|."),
        ("Mice ate it", "mouse|eat|prpers|.", "Mice|ate|it|."),
        ("In front of 3.5 banks", "in front of|3.5|bank", "In front of|3.5|banks"),
        ("Viene del mar", "venir|de|el|mar", "Viene|del|el|mar"),
        ("", "a|b", "a|b"),
        ("one two", "one||two", "one||two"),
    ],
)
def test_each_unit_gets_its_words(line, lemmas, forms):
    found = surface_forms(line, lemmas.split("|"))
    assert "|".join(found) == forms
