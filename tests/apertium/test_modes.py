import pytest
from support import needs

from lexsel_rbmt import LexselError
from lexsel_rbmt.apertium.modes import find_mode, find_target_mode


def programs(text):
    return [stage.split()[0] for stage in text.split("|")]


def mode_of(folder, text):
    (folder / "aaa-bbb.mode").write_text(text)
    return find_mode(folder / "aaa-bbb.mode")


@needs("eng-spa", "eng-cat", "nob-nno")
@pytest.mark.parametrize(
    ("pair", "around", "way_back"),
    [
        ("eng-spa", "apertium-transfer lt-proc lrx-proc STAGE apertium-transfer", "spa-eng"),
        ("eng-cat", "lsx-proc lt-proc lrx-proc STAGE apertium-anaphora", "cat-eng"),
        ("eng-cat_valencia", "lsx-proc lt-proc lrx-proc STAGE apertium-anaphora", "cat-eng"),
        ("nob-nno", "lt-proc cg-proc lrx-proc STAGE apertium-transfer", "nno-nob"),
    ],
)
def test_installed_modes(pair, around, way_back):
    mode = find_mode(pair)
    assert around in " ".join(programs(mode.with_stage("STAGE")))
    replaced = " ".join(programs(mode.with_stage("STAGE", replace_rules=True)))
    assert around.replace("lrx-proc ", "") in replaced
    assert mode.with_stage("STAGE").replace(" | STAGE", "").strip() == mode.path.read_text().strip()
    assert mode.up_to_slot()[-1][0] == around.split()[1]
    assert find_target_mode(mode).name == way_back


def test_a_mode_without_rules_gets_the_stage_before_transfer(tmp_path):
    mode = mode_of(tmp_path, "lt-proc a | lt-proc -b b | cg-proc c | rtx-proc d | lt-proc $1 -b e")
    assert programs(mode.with_stage("STAGE"))[2:5] == ["cg-proc", "STAGE", "rtx-proc"]


def test_an_earlier_stage_is_replaced(tmp_path):
    mode = mode_of(tmp_path, "lt-proc -b b | lrx-proc r | /bin/lexsel-proc old | rtx-proc d")
    assert mode.with_stage("STAGE") == "lt-proc -b b | lrx-proc r | STAGE | rtx-proc d\n"


def test_quotes_variables_and_line_breaks(tmp_path):
    text = "# note\nhfst-tokenise 'a|b c' |\\\n apertium-tagger -g $2 p |\n lt-proc $1 -zb x\n"
    assert mode_of(tmp_path, text).up_to_slot() == [
        ["hfst-tokenise", "a|b c"],
        ["apertium-tagger", "-z", "-g", "p"],
        ["lt-proc", "-z", "-g", "-zb", "x"],
    ]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("lt-proc a | apertium-transfer t b | lt-proc $1 -b g", "no slot"),
        ("lt-proc 'a", "not a pipeline"),
        ("lt-proc a | | b", "not a pipeline"),
        ("", "not a pipeline"),
    ],
)
def test_unusable_modes(tmp_path, text, phrase):
    with pytest.raises(LexselError, match=phrase):
        mode_of(tmp_path, text).slot()


def test_no_mode_for_the_target_language(tmp_path):
    with pytest.raises(LexselError, match="--target-pair"):
        find_target_mode(mode_of(tmp_path, "lt-proc -b a"))
