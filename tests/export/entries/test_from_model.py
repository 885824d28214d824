"""A model's entries and rules, compiled and run by Apertium's own programs."""

import json

import numpy as np
import pytest
from edit_support import offer, output
from support import assert_fails, needs, output_of, run, stream

from lexsel_rbmt.apertium.lrx import apply_rules
from lexsel_rbmt.apertium.modes import Mode, find_mode, mode_text
from lexsel_rbmt.export.entries.from_model import learned_entries
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.order import BARRED

pytestmark = needs("lt-comp", "lt-append", "lrx-comp", "cg-comp")
# Each with the stock pair's translation and the model's.
CASES = {
    "river boat.": ("stream ship.", "stream ferry."),
    "coin boat money bank.": ("penny ship cash lender.", "penny ship cash lender."),
    "Oar.": ("@Oar.", "Paddle."),
    "coin net.": ("penny #mesh.", "penny mesh."),
    "coin catch.": ("penny #haul.", "penny gain."),
    "coin coin bank.": ("penny penny lender.", "penny penny vault."),
    "coin coin boat bank.": ("penny penny ship shore.", "penny penny ship shore."),
}
STOCK, LEARNED = (list(each) for each in zip(*CASES.values(), strict=True))


def appended(bidix, dix, folder):
    output_of("lt-comp", "lr", dix, folder / "learned.bin")
    output_of("lt-append", bidix, folder / "learned.bin", folder / "bidix.bin")
    return folder / "bidix.bin"


def translated(pair, model, folder, lines, entries=True, rules=True):
    mode, flags = Mode.read(pair.mode), ["-d", pair.folder]
    text = mode_text(mode.stages_with(f"lrx-proc -m {folder}/r.bin" if rules else None))
    if rules:
        output_of("lexsel", "export", model, "-o", folder / "r.lrx", *flags)
        output_of("lrx-comp", folder / "r.lrx", folder / "r.bin")
    if entries:
        output_of("lexsel", "suggest", "--model", model, "-o", folder / "l.dix", *flags)
        text = text.replace(
            mode.bidix()[-1], str(appended(mode.bidix()[-1], folder / "l.dix", folder))
        )
    (folder / "modes").mkdir(exist_ok=True)
    (folder / "modes" / pair.mode.name).write_text(text)
    return [" ".join(pair.translate(line, folder).split()) for line in lines]


def test_entries_and_rules_make_the_models_translation(learned_pair, tmp_path):
    assert translated(*learned_pair, tmp_path, CASES) == LEARNED


def test_the_entries_alone_leave_each_default(learned_pair, tmp_path):
    expected = [line.replace("@Oar", "Paddle") for line in STOCK]
    assert translated(*learned_pair, tmp_path, CASES, rules=False) == expected


def test_the_rules_alone_are_harmless(learned_pair, tmp_path):
    expected = [line.replace("#haul", "gain") for line in STOCK]
    assert translated(*learned_pair, tmp_path, CASES, entries=False) == expected


def test_bans_and_additions_are_exported(learned_pair, tmp_path):
    pair, model = learned_pair
    (tmp_path / "c").write_text("boat\t-ferry\nmoney rope.\trope\t+sheet\nmoney up.\tup\t+NULL\n")
    output_of(
        "lexsel", "correct", tmp_path / "c", *pair.flags, "--model", model, "-o", tmp_path / "m"
    )
    lines = ["river boat.", "money rope.", "rope.", "money up.", "up."]
    expected = ["stream ship.", "cash sheet.", "cord.", "cash .", "above."]
    assert translated(pair, tmp_path / "m", tmp_path, lines) == expected


def test_the_entries_as_json_and_what_suggest_refuses(learned_pair, model):
    pair, learned = learned_pair
    found = json.loads(output_of("lexsel", "suggest", *pair.flags, "--model", learned, "--json"))
    (ferry,) = (each for each in found["learned"] if each["source"] == "boat<n>")
    assert (ferry["target"], ferry["links"], len(ferry["entries"])) == ("ferry<n><f>", 40, 1)
    assert_fails(run("lexsel", "suggest", *pair.flags, "--model", model), 1, "--extend")
    assert_fails(run("lexsel", "suggest", "--model", learned, "--bitext", "x"), 2, "no bitext")


@needs("eng-spa")
def test_a_new_entry_neither_hides_the_bidixs_own_nor_is_hidden(model, tmp_path):
    edits = [
        offer("big<adj>", "grande<adj>", output("enorme", "adj sint", "adj mf")),
        offer("dog<n>", "perro<n>", output("can", "n pl", "n m pl")),
        offer("become<vblex>", "acaecer<vblex>", output("pasar# a ser", "vblex")),
        offer("*zorp", "*zorp", output("cosa", "", "n f sg")),
    ]
    mode = find_mode("eng-spa")
    found = learned_entries(with_edits(read_model(model), edits), mode)
    assert (found.written, [x.entry.word for x in found.unknown.words]) == (4, ["zorp<n>"])
    (tmp_path / "l.dix").write_text(found.as_dix(), "utf-8")
    units = b"^big<adj><sint>$\n^dog<n><sg>$\n^dog<n><pl>$\n^become<vblex><inf>$"
    before, after = (
        output_of("lt-proc", "-b", bidix, stdin=units).split("\n")
        for bidix in (mode.bidix()[-1], appended(mode.bidix()[-1], tmp_path / "l.dix", tmp_path))
    )
    more = ["/enorme<adj><mf>", "", "/can<n><m><pl>", "/pasar# a ser<vblex><inf>"]
    assert after == [f"{unit[:-1]}{new}$" for unit, new in zip(before, more, strict=True)]


@pytest.mark.parametrize(("margin", "bank"), [(0.1, "banco"), (2, "orilla"), (BARRED, "orilla")])
def test_margins_and_the_rules_default(full_model, tmp_path, margin, bank):
    """Banco has twice orilla's examples, but needs `money`. The pair's rules prefer antiguo."""
    model = read_model(full_model)
    labels = Vocabularies.of(model).labels
    is_banco = model.arrays["order.labels.keys"] & 0xFFFFFFFF == labels.id("banco<n>")
    arrays = model.arrays | {"order.labels.margins": np.where(is_banco, margin, 1.0)}
    changes = {
        "methods": {"mix": {"frequency": [1.0] * 4, "order": [1.0] * 4}},
        "parts": {k: v for k, v in model.metadata["parts"].items() if k != "corrections"},
    }
    write_model(Model(model.metadata | changes, arrays), tmp_path / "m")
    output_of("lexsel", "export", tmp_path / "m", "-o", tmp_path / "r")
    rules = (tmp_path / "r").read_bytes()
    for text, chosen in [
        ("bank money", f"bank={bank} money"),
        ("bank old", "bank=orilla old=antiguo"),
    ]:
        assert apply_rules(rules, stream(text).encode()).decode().rstrip("\0") == stream(
            chosen, True
        )
    assert (b'lemma="banco"' in rules) == (margin < BARRED)


@needs("lt-paradigm")
def test_terms_are_written_where_entries_and_rules_can_hold_them(learned_pair, tmp_path):
    pair, model = learned_pair
    (tmp_path / "c").write_text("rope\tsheet\nriver boat\tferry\ncanvas\ttarp\n")
    flags = [*pair.flags, "--model", model, "-o", tmp_path / "m"]
    output_of("lexsel", "correct", tmp_path / "c", *flags)
    assert translated(pair, tmp_path / "m", tmp_path, ["coin rope."]) == ["penny sheet."]
    # One has two words, and the generator lacks the other's translation.
    command = ["lexsel", "export", tmp_path / "m", *pair.flags, "-o", tmp_path / "r", "--json"]
    assert json.loads(output_of(*command))["terms"] == ["canvas", "river boat"]
    assert "river boat -> ferry" in (tmp_path / "l.dix").read_text()
