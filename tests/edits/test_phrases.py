"""Phrases and other parts of speech, from a toy pair's bitext to the maintainer's tools."""

import json
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import needs, output_of, run, side
from toy_pair import ToyPair, bank_rows

from lexsel_rbmt import train
from lexsel_rbmt.apertium.modes import Mode, find_mode
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.edits.propose.phrases.links import PhraseLinks
from lexsel_rbmt.edits.trials import decided_text
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.examples.alignment.agreement import TokenLinks
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import read_model

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")

NOUNS = {"boat": "ship", "coin": "penny", "river": "stream", "money": "cash", "lamp": "lantern"}
OTHERS = {
    "turn.vblex": "rotate.vblex",
    "reach.vblex": "attain.vblex",
    "off.adv": "yonder.adv",
    "up.adv": "aloft.adv",
    "not.adv": "nay.adv",
    "when.adv": "whenever.adv",
    "less.adv": "fewer.adv",
    "per.pr": "through.pr",
    "cent": "farthing",
    "dim.adj": "murky.adj",
}
NEW = "extinguish.vblex arrive.vblex toward.pr once.cnjadv percent.adv scarcely.adv bright.adj"
# With nouns in place of the numbers.
TEMPLATES = [
    *[("{0} turn {1}", "{0} rotate {1}"), ("{0} off {1}", "{0} yonder {1}")] * 4,
    *[("{0} per {1}", "{0} through {1}"), ("{0} cent {1}", "{0} farthing {1}")] * 4,
    ("{0} turn off {1}", "{0} extinguish {1}"),
    ("{0} turn {1} off", "{0} extinguish {1}"),
    ("{0} per cent {1}", "{0} percent {1}"),
    ("{0} when {1}", "{0} once {1}"),
    # No neighbour speaks for `up`, which is always left out.
    ("{0} up {1}", "{0} {1}"),
    # Halves of translations.
    ("{0} reach {1}", "{0} arrive toward {1}"),
    ("{0} dim lamp {1}", "{0} scarcely bright lantern {1}"),
    # It is the word after `less` that says it, and not the one before.
    *[("{0} cent less dim {1}", "{0} farthing bright {1}"), ("{0} dim {1}", "{0} murky {1}")],
    *[("{0} less {1}", "{0} fewer {1}")] * 4,
    # `not` stays, though it stands further off.
    ("{0} not turn {1}", "nay {0} rotate {1}"),
]


def rows():
    chance = random.Random(0)
    found = bank_rows(150)
    for source, target in TEMPLATES * 40:
        words = [chance.sample(list(NOUNS), 2) for _ in range(2)]
        found.append(
            (
                source.format(*map(" ".join, words)) + ".",
                target.format(*(" ".join(map(NOUNS.get, own)) for own in words)) + ".",
            )
        )
    return chance.sample(found, len(found))


def options(pair):
    lexicon = [pair.folder / "lexicon"]
    return {"extend": True, "lexicon": lexicon, **pair.keywords, **pair.bitext(rows())}


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    entries = NOUNS | OTHERS
    bidix = " ".join(["bank:lender bank:shore", *map(":".join, entries.items())])
    sides = " ".join(["bank", *entries]), " ".join(["lender shore", NEW, *entries.values()])
    pair = ToyPair(tmp_path_factory.mktemp("pair"), *sides, bidix)
    (pair.folder / "lexicon").write_text("turn off\textinguish\n")
    summary = train(pair.folder / "m", jobs=1, **options(pair))
    return pair, pair.folder / "m", summary


def translated(pair, model, *lines):
    command = ["lexsel", "translate", *pair.flags, "--model", model]
    output = output_of(*command, stdin="\n".join(lines).encode())
    return [" ".join(line.replace(".", "").split()) for line in output.splitlines()]


def test_workers_tune_and_decide_as_one_process_does(trained, tmp_path, monkeypatch):
    pair, model, _ = trained
    monkeypatch.setattr(Workers, "min_groups", 0)
    monkeypatch.setattr(decided_text, "LINES_AT_ONCE", 300)
    train(tmp_path / "m", jobs=2, **options(pair))
    assert (tmp_path / "m").read_bytes() == model.read_bytes()


def test_what_is_learned_and_what_is_not(trained):
    wanted = {
        "coin turn off lamp.": "penny extinguish lantern",
        "coin turn lamp off.": "penny extinguish lantern",
        "money per cent.": "cash percent",
        "boat when river.": "ship once stream",
        "coin turn lamp.": "penny rotate lantern",
        "boat off river.": "ship yonder stream",
        "boat up river.": "ship aloft stream",
        "boat reach river.": "ship attain stream",
        "boat dim lamp.": "ship murky lantern",
        "boat cent less river.": "ship farthing fewer stream",
        "boat not turn lamp.": "ship nay rotate lantern",
    }
    pair, model, summary = trained
    assert translated(pair, model, *wanted) == list(wanted.values())
    phrases = EditTable(read_model(model)).select(Force.SETTLE)
    assert summary["learned"]["phrases"] == len(phrases) >= 3


def test_a_phrase_that_no_lexicon_has_needs_a_cue(trained):
    found = translated(*trained[:2], "up turn off.", "up per cent.", "money per cent.")
    assert found == ["aloft extinguish", "aloft through farthing", "cash percent"]


def test_explain_and_info_give_a_phrases_evidence(trained):
    pair, model, _ = trained
    command = ["lexsel", "explain", *pair.flags, "--model", model, "coin turn lamp off."]
    evidence = "turn<vblex> ... off<adv> -> extinguish<vblex> NULL: learned from 40 of the phrase's"
    assert evidence in output_of(*command)
    found = json.loads(output_of(*command, "--json"))
    (phrase,) = found["phrases"]
    assert (phrase["units"], phrase["choices"]) == ([1, 3], ["extinguish<vblex>", ""])
    assert not [each for each in found["units"] if each["unit"] in (1, 3)]
    for word in ("off", "turn off"):
        assert evidence in output_of("lexsel", "info", model, "--word", word)


@pytest.mark.parametrize(
    ("line", "has_particle"),
    [
        ("turn off\t-extinguish", [True, True, True]),
        ("turn ... off\t-extinguish", [False, False, True]),
        ("off\t-NULL", [True, True, True]),
        ("boat turn off.\toff\tyonder", [True, False, False]),
    ],
)
def test_a_ban_or_a_correction_wins_over_a_phrase(trained, tmp_path, line, has_particle):
    pair, model, _ = trained
    (tmp_path / "c.tsv").write_text(f"{line}\n")
    command = ["lexsel", "correct", tmp_path / "c.tsv", *pair.flags, "--model", model]
    assert b"0 of 1 hold" in run(*command, "--check").stdout
    assert "1 of 1 hold" in output_of(*command, "-o", tmp_path / "m")
    found = translated(pair, tmp_path / "m", "boat turn off.", "up turn off.", "up turn lamp off.")
    assert ["yonder" in each for each in found] == has_particle


def test_suggest_and_export_say_what_they_cannot_write(trained, tmp_path):
    pair, model, _ = trained
    dix = output_of("lexsel", "suggest", *pair.flags, "--model", model)
    assert '<l>when<s n="adv"/></l><r/></p><p><l/><r>once<s n="cnjadv"/></r>' in dix
    assert "per<pr> cent<n> -> " in dix and "<l>per" not in dix
    command = ["lexsel", "export", model, *pair.flags, "-o", tmp_path / "rules.lrx"]
    assert "Rules cannot hold the model's" in output_of(*command)
    assert "turn<vblex> off<adv>" in json.loads(output_of(*command, "--json"))["phrases"]
    assert 'lemma="once"' in (tmp_path / "rules.lrx").read_text()


@needs("eng-cat")
def test_a_kind_of_word_whose_loss_crashes_the_pair_is_never_dropped():
    runner = PairRunner(find_mode("eng-cat"), tolerant=True)
    lines = ["The old dog's owner often saw the big city council of New York, and it ran away."]
    source, every = side_of(runner.streams(lines)), np.ones(1, bool)
    text = DecidedText(source, every, Stage(), runner.mode, Workers(1))
    assert text.survives_dropping("away<adv>") and not text.survives_dropping("city<n>")


@pytest.mark.parametrize(("first", "is_said"), [("no", True), ("ya", False)])
def test_a_word_is_not_dropped_if_its_translation_is_linked_to_a_neighbour(first, is_said):
    lines = [
        *[(f"^a{n}<n>/b{n}<n>$", f"^b{n}<n>$") for n in range(40)] * 20,
        *[("^not<adv>/no<adv>$", "^no<adv>$")] * 20,
        *[("^a1<n>/b1<n>$", "^b1<n>$")] * 9,
        *[
            (
                "^there<adv>/allí<adv>$ ^not<adv>/no<adv>$ ^way<n>/modo<n>$",
                f"^{first}<adv>$ ^modo<n>$",
            )
        ]
        * 9,
    ]
    source, target = (side(*own) for own in zip(*lines, strict=True))
    starts = source.lines[-10:-1]
    sources = np.delete(np.arange(len(source.tokens)), starts + 1)
    bitext = replace(link_bitext(source, target), links=TokenLinks(sources, np.ones(len(sources))))
    no_rules = Mode.of(Path("a-b.mode"), ["lt-proc -b a-b.autobil.bin"])
    text = DecidedText(source, np.ones(len(lines), bool), Stage(), no_rules, Workers(1))
    linked = PhraseLinks(bitext, text)
    assert linked.is_said_nearby(starts[:, None] + [1, 2], 0) == is_said
