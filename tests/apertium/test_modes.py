import pytest
from support import needs

from lexsel_rbmt import LexselError
from lexsel_rbmt.apertium.modes import find_mode, long_name, mode_text, standards
from lexsel_rbmt.examples.analysis.languages import Languages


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
    assert around in " ".join(programs(mode_text(mode.stages_with("STAGE"))))
    replaced = " ".join(programs(mode_text(mode.stages_with("STAGE", replace_rules=True))))
    assert around.replace("lrx-proc ", "") in replaced
    assert (
        mode_text(mode.stages_with("STAGE")).replace(" | STAGE", "").strip()
        == mode.path.read_text().strip()
    )
    assert mode.up_to_slot()[-1][0] == around.split()[1]
    assert Languages(pair).target_mode().name == way_back


def test_a_mode_without_rules_gets_the_stage_before_transfer(tmp_path):
    mode = mode_of(tmp_path, "lt-proc a | lt-proc -b b | cg-proc c | rtx-proc d | lt-proc $1 -b e")
    assert programs(mode_text(mode.stages_with("STAGE")))[2:5] == ["cg-proc", "STAGE", "rtx-proc"]


def test_an_earlier_stage_is_replaced(tmp_path):
    mode = mode_of(tmp_path, "lt-proc -b b | lrx-proc r | /bin/lexsel-proc old | rtx-proc d")
    assert (
        mode_text(mode.stages_with("STAGE")) == "lt-proc -b b | lrx-proc r | STAGE | rtx-proc d\n"
    )


def test_quotes_variables_and_line_breaks(tmp_path):
    text = "# note\nhfst-tokenise 'a|b c' |\\\n apertium-tagger -g $2 p |\n lt-proc -zb x\n"
    assert mode_of(tmp_path, text).up_to_slot() == [
        ["hfst-tokenise", "a|b c"],
        ["apertium-tagger", "-z", "-g", "p"],
        ["lt-proc", "-z", "-zb", "x"],
    ]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("lt-proc a | apertium-transfer t b | lt-proc $1 -b g", "no slot"),
        ("lt-proc a | apertium-pretransfer | lt-proc $1 -b g | cg-proc p", "no bidix"),
        ("lt-proc a | lt-proc -b x.autogen.bin", "no bidix"),
        ("lt-proc a | apertium-transfer -x more t b bidix | lt-proc -g g", "transfer -b"),
        ("lt-proc 'a", "not a pipeline"),
        ("lt-proc a | | b", "not a pipeline"),
        ("", "not a pipeline"),
    ],
)
def test_unusable_modes(tmp_path, text, phrase):
    with pytest.raises(LexselError, match=phrase):
        mode_of(tmp_path, text).slot()


@pytest.mark.parametrize(
    ("flag", "bare"), [("-o", "-b"), ("-O", "-b"), ("-wo", "-wb"), ("--surf-bilingual", "-b")]
)
def test_a_look_up_with_surface_forms(tmp_path, flag, bare):
    mode = mode_of(
        tmp_path, f"apertium-tagger -gp p | lt-proc {flag} bil | apertium-transfer -b t b"
    )
    assert (mode.lookup(), mode.up_to_slot()[-1][2]) == (1, flag)
    assert mode.bidix() == ["lt-proc", "-z", bare, "bil"]


@pytest.mark.parametrize(
    ("name", "sides"),
    [
        ("eco-fr-es", "fra spa"),
        ("med-eng-cat_valencia", "eng cat_valencia"),
        ("eco-aaa-bbb", "aaa bbb"),
        ("eng-spa-lex", "eng spa"),
        ("smj-sma-tagger", "smj sma"),
    ],
)
def test_the_languages_of_a_name_with_a_prefix_or_a_suffix(name, sides):
    assert standards(name) == tuple(sides.split())


def test_both_stages_are_replaced(tmp_path):
    text = "lt-proc -b b | lexsel-proc --before-rules m | lrx-proc r | lexsel-proc m | rtx-proc d"
    mode = mode_of(tmp_path, text)
    assert (
        mode_text(mode.stages_with("B", first="A"))
        == "lt-proc -b b | A | lrx-proc r | B | rtx-proc d\n"
    )
    assert mode_text(mode.stages_with("B")) == "lt-proc -b b | lrx-proc r | B | rtx-proc d\n"
    assert [command[0] for command in mode.as_written()] == ["lt-proc", "lrx-proc", "rtx-proc"]


@pytest.mark.parametrize("flag", ["$1", "-g"])
def test_marks_are_up_to_the_caller(tmp_path, flag):
    mode = mode_of(tmp_path, f"apertium-tagger -g p | lt-proc -b b | rtx-proc t | lt-proc {flag} g")
    for commands in (mode.whole, mode.after_slot):
        assert commands()[-1] == ["lt-proc", "-z", "-n", "g"]
        assert commands(marks=True)[-1] == ["lt-proc", "-z", "-g", "g"]
    assert mode.whole()[0] == ["apertium-tagger", "-z", "-g", "p"]


@pytest.mark.parametrize(
    ("name", "long"),
    [
        ("en-es", "eng-spa"),
        ("es-pt_BR", "spa-por_BR"),
        ("oc_aran-ca", "oci_aran-cat"),
        ("es-eo-no_cg", "spa-epo-no_cg"),
        ("sh-mk", "hbs-mkd"),
        ("qq-bbb", "qq-bbb"),
        ("mine", "mine"),
    ],
)
def test_long_names(name, long):
    assert long_name(name) == long


def test_a_mode_is_found_by_either_kind_of_code(tmp_path):
    (tmp_path / "modes").mkdir()
    for name in ("eng-spa", "es-pt_BR", "fr-es", "fra-spa"):
        (tmp_path / f"modes/{name}.mode").write_text("lt-proc -b b")
    asked = ["en-es", "spa-por_BR", "fr-es", "fra-spa"]
    assert [find_mode(n, tmp_path).name for n in asked] == ["eng-spa", "es-pt_BR", *asked[2:]]
    with pytest.raises(LexselError, match="no mode 'spa-por'"):
        find_mode("spa-por", tmp_path)
