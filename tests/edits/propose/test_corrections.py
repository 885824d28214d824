import re

import numpy as np
import pytest
from support import MODES, ROOT, assert_fails, needs, output_of, picks, run, stream

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.training.settings import METHODS


def written(folder, *rows):
    path = folder / "my corrections.tsv"
    path.write_text("".join(f"{stream(s)}\t{word}\t{to}\n" for s, word, to in rows), "utf-8")
    return path


def corrected(folder, model, *rows):
    path = folder / "corrected.lexsel"
    listing = output_of("lexsel", "correct", written(folder, *rows), "--model", model, "-o", path)
    assert listing.endswith(f"{len(rows)} of {len(rows)} hold\n")
    return path


def test_a_correction_outranks_the_corpus_in_every_method_and_no_further(tmp_path, model):
    path = corrected(tmp_path, model, ("the money bank is here .", "bank", "orilla"))
    for method in METHODS:
        selector = Selector(path, method=method)
        assert picks(selector, "a bat . the money bank is here . a bat")[1] == "orilla"
    assert picks(Selector(path), "the cave bat is here .") == ["murciélago"]
    old, new = read_model(model).arrays, read_model(path).arrays
    assert all(name.startswith("edits.") for name in new.keys() - old.keys())
    assert all(np.array_equal(old[name], new[name]) for name in old)


def test_a_cue_that_the_model_never_saw_reaches_other_sentences(tmp_path, model):
    path = corrected(tmp_path, model, ("a muddy:fangoso bank is here .", "bank", "orilla"))
    assert picks(Selector(model), "a muddy:fangoso bank has sand .") == ["banco"]
    assert picks(Selector(path), "a muddy:fangoso bank has sand .") == ["orilla"]
    assert picks(Selector(path), "a sturdy:robusto bank has sand .") == ["banco"]


def test_a_word_and_labels_that_the_model_never_saw_are_told_apart(tmp_path, model):
    sentence = "the crane:grúa,garza,grulla flew ."
    path = corrected(tmp_path, model, (sentence, "crane", "grulla"))
    assert picks(Selector(path), sentence) == ["grulla"]
    assert picks(Selector(path), "the heron:grúa,garza,grulla flew .") == ["grúa"]


def test_each_occurrence_can_get_its_own_translation(tmp_path, model):
    sentence = "the bank and the bank ."
    rows = (sentence, "bank#1", "orilla"), (sentence, "bank#2", "banco")
    assert picks(Selector(corrected(tmp_path, model, *rows)), sentence) == ["orilla", "banco"]


def test_tags_and_null_name_a_candidate(tmp_path, model):
    unit = "^cure<n>/cura<n><m>/cura<n><f>/$"
    for wanted, kept in [("cura<f>", "cura<n><f>"), ("NULL", "")]:
        (tmp_path / "c").write_text(f"{unit}\tcure\t{wanted}\n")
        output_of("lexsel", "correct", tmp_path / "c", "--model", model, "-o", tmp_path / "m")
        assert Selector(tmp_path / "m").select_units([unit]) == [f"^cure<n>/{kept}$"]
    (tmp_path / "c").write_text(f"{unit}\tcure\tcura\n")
    result = run("lexsel", "correct", tmp_path / "c", "--model", model, "-o", tmp_path / "m")
    assert_fails(result, 1, "line 1", "cura<n><f> or cura<n><m>")


def test_the_check_lists_just_those_that_fail(tmp_path, model):
    rows = [("the river bank is here .", "bank", to) for to in ("orilla", "banco", "ribera")]
    result = run("lexsel", "correct", written(tmp_path, *rows), "--check", "--model", model)
    assert_fails(result, 1, "2 failed")
    second, third, total = result.stdout.decode().splitlines()
    assert "line 2: bank<n> gets orilla<n>, not banco<n>." in second
    assert "line 3: 'ribera' is not on offer" in third
    assert total == "1 of 3 hold"


def test_earlier_corrections_are_dropped_in_place_only_by_force(tmp_path, model):
    path = corrected(tmp_path, model, ("the river bank is here .", "bank", "banco"))
    file, before = written(tmp_path, ("the cave bat is here .", "bat", "bate")), path.read_bytes()
    command = ["lexsel", "correct", file, "--model", path, "-o"]
    assert_fails(run(*command, path), 1, "1 earlier corrections", "--force")
    assert_fails(run(*command, tmp_path / "other"), 0, "1 earlier corrections")
    assert path.read_bytes() == before
    output_of(*command, path, "--force")
    text = "the river bank is here . the cave bat is here ."
    assert picks(Selector(path), text) == ["orilla", "bate"]


def test_a_trained_model_is_not_replaced_by_the_built_in_one(tmp_path, model):
    (path := tmp_path / "mine").write_bytes(model.read_bytes())
    file = written(tmp_path, ("the cave bat is here .", "bat", "bate"))
    assert_fails(run("lexsel", "correct", file, "-o", path), 2, f"--model {path}")
    assert path.read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("the bank .", "bat", "bate")], r"line 1: .* no 'bat'.* bank<n>"),
        ([("the bank .", "bank#2", "banco")], r"no 'bank#2'"),
        ([("the bank .", "bank", "ribera")], r"line 1: .* orilla<n>, banco<n>"),
        ([("the bank .", "bank", "")], r"line 1: not a correction"),
        ([("a bank .", "bank", to) for to in ("banco", "orilla")], r"line 2: contradicts .* 1"),
        ([], "the file is empty"),
    ],
)
def test_a_bad_line_stops_training_before_it_starts(tmp_path, rows, message):
    with pytest.raises(LexselError, match=message):
        train(tmp_path / "m", biltrans="absent", ref="absent", corrections=written(tmp_path, *rows))


def test_training_takes_corrections(tmp_path, gold):
    file = written(tmp_path, ("the river bank is here .", "bank", "banco"))
    train(tmp_path / "m", biltrans=gold[0], ref=gold[1], corrections=file, method="memm")
    assert picks(Selector(tmp_path / "m"), "the river bank is here .") == ["banco"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spreadsheet_gives_the_clean_result(tmp_path, encoding):
    text = 'Fixes\t\t\r\nSentence\tWord\tWanted\tNote\r\n"A ""heart"" condition."\tcondition #1\t'
    (tmp_path / "c").write_text(text + "afeccio\u0301n \tmine\r\n\t\t\r\n", encoding, newline="")
    with pytest.warns(UserWarning, match="title"):
        (correction,) = read_corrections(tmp_path / "c")
    assert correction[1:5] == ('A "heart" condition.', "condition", 1, "afección")


@needs("eng-spa")
def test_corrections_to_the_built_in_model_reach_the_translation(tmp_path):
    path = tmp_path / "m"
    listing = output_of("lexsel", "correct", ROOT / "benchmarks/corrections.tsv", "-o", path)
    assert "10 of 10 hold" in listing
    text = b"He lit a match.\nShe lit another match.\nThey won the match."
    command = "lexsel", "translate", "--pair", "eng-spa"
    assert "cerilla" not in output_of(*command, stdin=text)
    lines = output_of(*command, "--model", path, stdin=text)
    assert ["cerilla" in line for line in lines.splitlines()] == [True, True, False]


@needs("eng-spa")
def test_a_rule_that_overrules_a_correction_is_named(tmp_path):
    rule = (
        '<rule><match lemma="party" tags="n.*"><select lemma="partida" tags="n.*"/></match></rule>'
    )
    (tmp_path / "r.lrx").write_text(f"<rules>{rule}</rules>")
    output_of("lrx-comp", tmp_path / "r.lrx", tmp_path / "r.bin")
    mode = re.sub(
        r"lrx-proc [^|]*", f"lrx-proc -m {tmp_path}/r.bin ", (MODES / "eng-spa.mode").read_text()
    )
    (tmp_path / "eng-spa.mode").write_text(mode)
    (tmp_path / "c").write_text("The party won the election.\tparty\tpartido\n")
    command = "lexsel", "correct", tmp_path / "c", "--check", "--pair", tmp_path / "eng-spa.mode"
    assert b"line 1: the pair's own rules choose another" in run(*command).stdout
    assert_fails(run(*command[:3], *command[4:], "-o", tmp_path / "m"), 1, "is not written")
    assert not (tmp_path / "m").exists()
    assert output_of(*command, "--replace-rules") == "1 of 1 hold\n"


def test_a_header_gives_the_order_of_the_columns(tmp_path):
    (tmp_path / "c").write_text("Note\tTranslation\tWord\tSentence\n\ttocar\tplay\tI play.\n")
    assert [each[1:5] for each in read_corrections(tmp_path / "c")] == [
        ("I play.", "play", None, "tocar")
    ]
