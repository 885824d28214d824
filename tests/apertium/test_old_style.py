"""Modes in which apertium-transfer looks words up itself."""

import json

import pytest
from support import needs, output_of, run
from toy_pair import ENTRIES, SOURCE_WORDS, TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import train
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.split_check import Difference, differences, suspects

pytestmark = needs("lt-comp", "cg-comp", "apertium")


def trained(pair, rows=None):
    train(pair.folder / "m", method="maxent", jobs=1, **pair.keywords, **pair.bitext(rows))
    return [*pair.flags, "--model", pair.folder / "m"]


def translated(commands, text):
    return pipeline.reformat(pipeline.analyse(commands, [pipeline.deformat(text)])[0])


def test_the_lookup_is_split_off_with_its_flags_and_quotes(tmp_path):
    text = "apertium-transfer -n a b | apertium-transfer -c 'r 1' r.bin \"$D/x y\" | lt-proc $1 g\n"
    (tmp_path / "a-b.mode").write_text(text)
    mode = find_mode(tmp_path / "a-b.mode")
    assert mode.with_stage("STAGE") == (
        'apertium-transfer -n a b | lt-proc -c -b "$D/x y" | STAGE | '
        "apertium-transfer -c -b 'r 1' r.bin | lt-proc $1 g\n"
    )
    assert mode.stock_text() == text


def test_every_command_works_on_one(tmp_path):
    pair = ToyPair(tmp_path, old_style=True)
    flags = trained(pair)
    result = run("lexsel", "mode", *flags, "-o", tmp_path / "out")
    assert (result.returncode, result.stderr) == (0, b"")
    assert pair.translate("river bank.", tmp_path / "out") == "stream shore."
    assert output_of("lexsel", "translate", *flags, stdin=b"river bank.") == "stream shore."
    files = pair.bitext([("river bank.", "stream shore."), ("boat.", "ship.")], "test").values()
    figures = json.loads(output_of("lexsel", "eval", "--end-to-end", "--json", *flags, *files))
    assert (figures["changed"], figures["chrf"]["lexsel"]) == (1, 100)


@needs("en-gl")
def test_stock_is_the_unsplit_pipeline_which_cannot_generate_rivals():
    mode, text = find_mode("en-gl"), "They want to succeed"
    assert translated(mode.stock(marks=True), text).endswith(" #suceder")
    assert translated(mode.whole(marks=True), text).endswith(" suceder")
    assert differences(mode, ["succeed<vblex><inf>"]) == []


def test_words_whose_tags_transfer_swallows_get_a_warning(tmp_path):
    """`oar<n><f>` begins the longer entry, so transfer's look-up drops `<f>`."""
    pair = ToyPair(
        tmp_path,
        f"{SOURCE_WORDS} oar.n.f",
        f"{TARGET_WORDS} paddle",
        f"{ENTRIES} oar:paddle oar.n.f.pl:paddle.n.pl",
        old_style=True,
    )
    mode = find_mode(pair.mode)
    assert suspects(mode) == ["oar<n><f>"]
    assert differences(mode, ["boat<n>", "oar<n><f>", "bank<n>", "*zz"]) == [
        Difference("oar<n><f>", "paddle", "#paddle")
    ]
    said = "oar<n><f> gives #paddle, not paddle"
    with pytest.warns(UserWarning, match=said):
        flags = trained(pair, [*bank_rows(), ("oar.", "paddle.")])
    assert said in run("lexsel", "mode", *flags, "-o", tmp_path / "out").stderr.decode()
