import pytest

from lexsel_rbmt.examples.analysis.side import side_of_units
from lexsel_rbmt.examples.vocabularies import build_vocabularies, number_text
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stream.scanner import scan

STREAM = (
    b"^dog<n>/a$ ^.<sent><clb>/.$ ^See<vblex><past>/ver<vblex>$ ^the<det>/el<det>$ "
    b"^Bank<n><pl>/a/b$ ^of<pr>/c/d$ ^*Thames/*Thames$ ^mud<n>/e$ ^.<sent><clb>/.$ ^run<vblex>/f$\0"
)


@pytest.fixture(scope="module")
def text():
    side = side_of_units(scan(STREAM).units)
    return number_text(side, build_vocabularies(side))


@pytest.mark.parametrize(
    ("template", "vocabulary", "expected"),
    [
        ("word-2", "words", ["see<vblex>"]),
        ("word-3", "words", ["(edge)"]),
        ("word+2", "words", ["*thames"]),
        ("pos+1", "tags", ["<pr>"]),
        ("tags+0", "tags", ["<n><pl>"]),
        ("label-1", "labels", ["el<det>"]),
        ("label+1", "labels", []),
        ("noun-", "words", ["(edge)"]),
        ("noun+", "words", ["mud<n>"]),
        ("verb-", "words", ["see<vblex>"]),
        ("verb+", "words", ["(edge)"]),
        ("bag2", "words", ["see<vblex>", "*thames"]),
        ("bag20", "words", ["see<vblex>", "*thames", "mud<n>"]),
        ("sentences1", "words", ["*thames", "dog<n>", "mud<n>", "run<vblex>", "see<vblex>"]),
        ("tense", "tags", ["<vblex><past>"]),
    ],
)
def test_templates(text, template, vocabulary, expected):
    rows, keys = TextBatch(text, text.ambiguous()).feature_keys([template])
    values = (keys[rows == 0] & 0xFFFFFFFF).tolist()
    strings = getattr(text.types.vocabularies, vocabulary)
    assert [strings.string(value) for value in values] == expected
