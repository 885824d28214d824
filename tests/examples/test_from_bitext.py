import pytest
from support import side

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.examples.from_bitext import label_from_bitext


@pytest.mark.parametrize(
    ("candidates", "translation", "answer"),
    [
        ("Fiesta<n>/Partido<n>", "^el<det>$ ^partido<n><pl>$", 1),
        ("fiesta<n>/partido<n>", "^fiesta<n>$ ^partido<n>$", ABSENT),
        ("fiesta<n>/partido<n>", "^grupo<n>$", ABSENT),
        ("fiesta<n>/partido<n>", "", ABSENT),
        ("fiesta<n>/partido<n>", "^*partido$", 1),
        ("fiesta<n>/partido<n>", "^partidos/partido<n><pl>$", 1),
        ("pensar<vblex>/creer<vblex>", "^creer# que<vblex>$", 1),
        ("llegar<vblex>/llegar# a ser<vblex>", "^llegar<vblex>$ ^a<pr>$ ^ser<vbser>$", 1),
        ("llegar<vblex>/llegar# a ser<vblex>", "^llegar<vblex>$ ^a<pr>$", 0),
        ("cura<n><m>/cura<n><f>", "^cura<n><f><sg>$", 1),
        ("cura<n><m>/cura<n><f>", "^*cura$", ABSENT),
        ("de<pr>/", "^casa<n>$", 1),
        ("de<pr>/", "^de<pr>$", 0),
    ],
)
def test_the_answer_in_a_translation(candidates, translation, answer):
    # The lines on either side hold every candidate, and must not count.
    others = "^ser<vbser>$ ^fiesta<n>$ ^partido<n>$ ^de<pr>$"
    source = side("^x$", f"^y<n>/z<n>$ ^w<n>/{candidates}$", "^x$")
    examples = label_from_bitext(source, side(others, translation, others))
    assert list(examples.answers) == [answer]
