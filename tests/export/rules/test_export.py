"""Exported rules, through the real lrx-comp and lrx-proc."""

import json
import re

import pytest
from edit_support import output, phrase
from lxml import etree
from support import SENTENCES, assert_fails, needs, output_of, run, stream, write_gold

from lexsel_rbmt import train
from lexsel_rbmt.apertium.lrx import apply_rules
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.file import read_model, write_model

pytestmark = needs("lrx-comp", "lrx-proc")


def export(model, folder, *flags):
    output_of("lexsel", "export", model, "-o", folder / "rules.lrx", *flags)
    return (folder / "rules.lrx").read_bytes()


def ruled(rules, text):
    return apply_rules(rules, text.encode()).decode().rstrip("\0")


@pytest.fixture(scope="module")
def rules(model, tmp_path_factory):
    return export(model, tmp_path_factory.mktemp("rules"))


def test_the_rules_make_the_models_choices(rules):
    text = "\0".join(map(stream, SENTENCES))
    assert ruled(rules, text).split("\0") == [stream(each, True) for each in SENTENCES]


def test_capitals_and_other_inflections_match(rules):
    text = "^RIVER<n><pl>/RÍO<n><m><pl>$ ^Bank<n><pl>/Banco<n><m><pl>/Orilla<n><f><pl>$"
    assert ruled(rules, text).endswith("^Bank<n><pl>/Orilla<n><f><pl>$")


def test_each_word_has_a_default_whatever_the_limit(model, tmp_path, rules):
    bare = export(model, tmp_path, "--max-contexts", 0)
    assert ruled(bare, stream("the river bank")) == stream("the river bank=banco", True)
    few = export(model, tmp_path, "--max-contexts", 4)
    assert bare.count(b"<rule ") < few.count(b"<rule ") < rules.count(b"<rule ")
    assert re.findall(rb"===== (\w+)<", bare) == [b"bank", b"bat", b"old", b"seal"]


AWKWARD = [
    ("look# after<vblex>", "mirar<vblex>", "cuidar# de<vblex>", "next door<adj>"),
    ("a\\/b<n>", "uno<n>", "y\\/o<n>", "R&D<n>"),
    ('"q"<n>', "x<n>", "l'a--b<n>", "\\$<mon>"),
    ("cure<n>", "cura<n><m>", "cura<n><f>", "*unknown"),
    ("Straße<n>", "vía<n>", "Calle<n>", "--\\>x<n>"),
    ("do<vbdo>", "hacer<vblex>", "", "not<adv>"),
]


def test_multiwords_and_reserved_characters(tmp_path):
    """After its cue a word has its second candidate, and otherwise its first."""
    source, reference = [], []
    for word, first, second, cue in AWKWARD:
        for before, right in [(cue, second), ("the<det>", first), ("a<det>", first)]:
            line = f"^{before}/{before}$ ^{word}/{{}}$^.<sent>/.<sent>$"
            source.append(line.format(f"{first}/{second}"))
            reference.append(line.format(right))
    for name, lines in [("src", source), ("ref", reference)]:
        (tmp_path / name).write_text("\n".join(lines * 20), "utf-8")
    train(tmp_path / "m", biltrans=tmp_path / "src", ref=tmp_path / "ref")
    rules = export(tmp_path / "m", tmp_path)
    assert etree.fromstring(rules).tag == "lrx"
    assert ruled(rules, "\n".join(source)).split("\n") == reference


OWN = """<?xml version="1.0" encoding="UTF-8"?>
<!-- Mine. -->
<rules><rule weight="0.5"><match lemma="river" tags="n.*"/>
<match lemma="bank" tags="n.*"><select lemma="banco" tags="n.*"/></match></rule></rules>
"""


def test_a_pairs_own_rules_win_and_can_be_merged_again(model, tmp_path):
    (tmp_path / "own.lrx").write_text(OWN)
    merged = export(model, tmp_path, "--merge", tmp_path / "own.lrx")
    assert b"<!-- Mine. -->" in merged
    sentence = "the river bank=banco is here . the cave bat=murciélago"
    assert ruled(merged, stream(sentence)) == stream(sentence, True)
    (tmp_path / "own.lrx").write_bytes(merged)
    assert export(model, tmp_path, "--merge", tmp_path / "own.lrx") == merged


def test_corrections_are_exported(model, tmp_path):
    sentence = "the sea bank=orilla has money ."
    (tmp_path / "c").write_text(f"{stream(sentence)}\tbank\torilla\n", "utf-8")
    output_of("lexsel", "correct", tmp_path / "c", "--model", model, "-o", tmp_path / "m")
    rules = export(tmp_path / "m", tmp_path, "--max-contexts", 0)
    assert ruled(rules, stream(sentence)) == stream(sentence, True)


def test_the_rules_are_scored_beside_the_model(model, tmp_path):
    gold = write_gold(tmp_path, ["the river bank=orilla .", "the money bank=banco ."], 1).values()
    flags = ["-o", tmp_path / "r", "--max-contexts", 0, "--json", "--gold", *gold]
    figures = json.loads(output_of("lexsel", "export", model, *flags))
    assert figures["ler"] == {"rules": 50, "model": 0, "first_candidate": 50}


def test_bad_input(model, tmp_path):
    own = tmp_path / "own.lrx"
    own.write_text("<rules>\n<rule></rules>")
    command = ["lexsel", "export", model, "--merge", own, "-o"]
    assert_fails(run(*command, tmp_path / "r"), 1, "own.lrx, line 2", "malformed")
    assert_fails(run(*command, own), 2, "also an input")
    own.write_text("<dictionary/>")
    assert_fails(run(*command, tmp_path / "r"), 1, "not <lrx> or <rules>")


def test_a_rule_stops_at_the_end_of_a_sentence(tmp_path):
    sentences = ["river of of bank=orilla .", "money of of bank=banco .", "of of of bank=banco ."]
    train(tmp_path / "m", **write_gold(tmp_path, sentences))
    rules = export(tmp_path / "m", tmp_path)
    assert ruled(rules, stream("river of of bank")).endswith(stream("bank=orilla", True))
    assert ruled(rules, stream("river . of bank")).endswith(stream("bank=banco", True))


@pytest.mark.parametrize(
    ("between", "label"), [("of", "foca"), ("of of", "foca"), (".", "sello"), ("of . of", "sello")]
)
def test_so_does_the_rule_of_a_phrase_with_a_gap(model, tmp_path, between, label):
    edit = phrase(
        "river<n> lid<n>/sello<n>/foca<n>", None, output("foca", "n", "n m"), has_gap=True
    )
    write_model(with_edits(read_model(model), [edit]), tmp_path / "m")
    text = stream(f"river {between} lid:sello,foca")
    assert ruled(export(tmp_path / "m", tmp_path), text).endswith(f"<sg>/{label}<n><m><sg>$")
