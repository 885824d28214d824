"""Corrections that ban, add or name a learned translation, through the real programs."""

import pytest
from support import assert_fails, needs, output_of, run
from toy_pair import TARGET_WORDS, ToyPair

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.readers.corrections.correction_file import read_corrections

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")


def correct(pair, model, folder, text, *flags):
    (folder / "c.tsv").write_text(text, "utf-8")
    flags = flags if "--check" in flags else ("-o", folder / "m", *flags)
    return run("lexsel", "correct", folder / "c.tsv", *pair.flags, "--model", model, *flags)


def translated(pair, model, text, *flags):
    command = ["lexsel", "translate", *pair.flags, "--model", model, *flags]
    return " ".join(output_of(*command, stdin=text.encode()).split())


def test_a_ban_holds_everywhere_and_goes_with_its_line(learned_pair, tmp_path):
    pair, model = learned_pair
    bans, text = "boat\t-ferry\ncoin bank.\tbank\t-vault\n", "river boat. coin coin bank. oar."
    listing = correct(pair, model, tmp_path, bans, "--check").stdout.decode()
    assert "line 1: boat<n> may get ferry<n>." in listing and listing.endswith("0 of 2 hold\n")
    assert correct(pair, model, tmp_path, bans).stdout.endswith(b"2 of 2 hold\n")
    assert translated(pair, tmp_path / "m", text) == "stream ship. penny penny lender. paddle."
    shown = output_of("lexsel", "info", tmp_path / "m", "--word", "boat")
    assert "- ferry<n>: learned, but banned" in shown
    before, another = (tmp_path / "m").read_bytes(), "\toar\t-paddle\n"
    assert_fails(correct(pair, tmp_path / "m", tmp_path, another), 1, "2 earlier", "--force")
    assert (tmp_path / "m").read_bytes() == before
    assert_fails(correct(pair, tmp_path / "m", tmp_path, another, "--force"), 0, "2 earlier")
    assert translated(pair, tmp_path / "m", text) == "stream ferry. penny penny vault. @oar."


def test_an_added_translation_gets_the_gender_that_generates(learned_pair, tmp_path):
    pair, model = learned_pair
    result = correct(pair, model, tmp_path, "money rope.\trope\t+sheet\n")
    assert b"rope<n> -> sheet<n><f>" in result.stdout and result.returncode == 0
    assert translated(pair, tmp_path / "m", "money rope. canvas rope.") == "cash sheet. sail cord."
    assert translated(pair, tmp_path / "m", "money rope.", "--no-extend") == "cash cord."
    assert "+ sheet<n><f>: added" in output_of("lexsel", "info", tmp_path / "m", "--word", "rope")


def test_a_model_that_learned_nothing_takes_an_addition(tmp_path):
    pair = ToyPair(tmp_path / "pair", target_words=f"{TARGET_WORDS} brook")
    train(tmp_path / "plain", jobs=1, **pair.keywords, **pair.bitext())
    assert not correct(pair, tmp_path / "plain", tmp_path, "money river.\triver\t+brook").returncode
    assert translated(pair, tmp_path / "m", "money river. river.") == "cash brook. stream."
    mode = output_of("lexsel", "mode", *pair.flags, "--model", tmp_path / "m", "-o", tmp_path)
    with open(mode.strip()) as file:
        assert "--extend" in file.read()


def test_an_ordinary_line_names_a_learned_translation(learned_pair, tmp_path):
    pair, model = learned_pair
    assert translated(pair, model, "coin boat money.") == "penny ship cash."
    assert not correct(pair, model, tmp_path, "coin boat money.\tboat\tferry\n").returncode
    assert translated(pair, tmp_path / "m", "coin boat money.") == "penny ferry cash."


@pytest.mark.parametrize("wanted", ["lender", "vault"])
def test_before_the_rules_a_correction_beats_them_in_its_context(learned_pair, tmp_path, wanted):
    pair, model = learned_pair
    line = f"rope boat bank.\tbank\t{wanted}\n"
    assert b"own rules choose another" in correct(pair, model, tmp_path, line).stdout
    assert not correct(pair, model, tmp_path, line, "--before-rules").returncode
    text = translated(pair, tmp_path / "m", "rope boat bank.", "--before-rules")
    assert text == f"cord ship {wanted}."


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("money rope.\trope\tsheet", 1, "write +sheet to add it"),
        ("money zorp.\tzorp\t+hawser", 1, "cannot generate 'hawser' for *zorp"),
        ("rope\t+sheet", 1, "line 1: not a correction"),
        ("river boat.\tboat\t-ship", 1, "the dictionary's own"),
        ("boat\t-ferry\nriver boat.\tboat\tferry", 1, "line 2: 'ferry' is not on offer"),
        ("boat\t-ferry\nriver boat.\tboat\t+ferry", 1, "line 1: contradicts"),
        ("boat\t-fery", 1, "1 failed"),
    ],
)
def test_a_line_that_cannot_be_followed(learned_pair, tmp_path, text, status, message):
    assert_fails(correct(*learned_pair, tmp_path, text), status, message)


def test_a_sign_that_belongs_to_a_candidate_is_no_ban(model, tmp_path):
    unit = "^ish<adj>/algo<adj>/-oso<adj>$"
    (tmp_path / "c").write_text(f"{unit}\tish\t-oso\n")
    output_of("lexsel", "correct", tmp_path / "c", "--model", model, "-o", tmp_path / "m")
    assert Selector(tmp_path / "m").select_units([unit]) == ["^ish<adj>/-oso<adj>$"]


def test_signs_as_spreadsheets_and_word_processors_save_them(tmp_path):
    (tmp_path / "c").write_text("A b.\tb\t'+x\nA b.\tb\t=+x\nb\t\u2013y\t\n\tb\t- y\n", "utf-8")
    lines = [(each.sentence, each.word, *each.signed) for each in read_corrections(tmp_path / "c")]
    assert lines == [("A b.", "b", "+", "x")] * 2 + [("", "b", "-", "y")] * 2


@pytest.mark.parametrize(
    "change", [{"lemma": "a\0"}, {"shapes": [[["n"], ["n>$^<n"]]]}, {"shapes": [[None, []]]}]
)
def test_a_stored_addition_is_checked_on_load(model, tmp_path, change):
    added = {"word": "a<n>", "lemma": "b", "offered": [], "contextual": [], "shapes": []} | change
    old = read_model(model)
    parts = old.metadata["parts"] | {"corrections": {"entries": [], "added": [added]}}
    write_model(Model(old.metadata | {"parts": parts}, old.arrays), tmp_path / "m")
    with pytest.raises(LexselError, match="damaged"):
        read_model(tmp_path / "m")


def test_training_takes_the_same_file_and_keeps_the_old_model_if_a_line_fails(tmp_path):
    pair, path = ToyPair(tmp_path), tmp_path / "corrections.tsv"
    options = {"jobs": 1, "corrections": path, **pair.keywords, **pair.bitext()}
    path.write_text("river boat.\tboat\t+penny\n")
    train(tmp_path / "m", **options)
    command = ["lexsel", "translate", *pair.flags, "--model", tmp_path / "m"]
    assert output_of(*command, stdin=b"river boat.").strip() == "stream penny."
    path.write_text("river zorp.\tzorp\t+dinghy\n")
    with pytest.raises(LexselError, match="line 1: aaa-bbb cannot generate 'dinghy'"):
        train(tmp_path / "m", **options)
    assert output_of(*command, stdin=b"river boat.").strip() == "stream penny."
    with pytest.warns(UserWarning, match="1 earlier corrections"):
        train(tmp_path / "m", **options | {"corrections": None})


@needs("eng-spa")
def test_an_added_noun_keeps_the_number_of_its_source(tmp_path):
    (tmp_path / "c").write_text("We need a driver.\tdriver\t+controlador\n")
    output_of("lexsel", "correct", tmp_path / "c", "-o", tmp_path / "m")
    command = ["lexsel", "translate", "--pair", "eng-spa", "--model", tmp_path / "m"]
    assert output_of(*command, stdin=b"We need a driver.").strip() == "Necesitamos un controlador."
