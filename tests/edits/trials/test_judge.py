"""The judge, on the smallest multilingual encoder. The toy pair translates English to English."""

import random
from itertools import permutations

import numpy as np
import pytest
from support import ENGLISH_ONLY, MULTILINGUAL, assert_fails, needs, needs_encoder, output_of, run
from toy_pair import ToyPair, bank_rows

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.edits.trials import judge as judge_module
from lexsel_rbmt.edits.trials import runner
from lexsel_rbmt.edits.trials.judge import Comparison, Judge, unknown_languages
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.jobs.cache import open_value_store
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force, Witness
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.stage.encoder.weights import identify
from lexsel_rbmt.training.settings import USUAL_JUDGE

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
SAME = ["road", "city", "night", "house", "tree", "king", "bread"]
ASKED = [
    Comparison("The boy drank milk.", "El chico bebió vino.", "El chico bebió leche."),
    Comparison("The boy drank milk.", "El chico bebió leche.", "El chico vendió leche."),
    Comparison("The boy drank milk.", "El chico bebió *milk", "El chico bebió leche"),
]


@needs_encoder
def test_it_prefers_the_right_word_and_remembers_its_scores(tmp_path, monkeypatch):
    with open_value_store(tmp_path, "verdicts") as store:
        gains = Judge(identify(MULTILINGUAL), store, Workers(1)).gains(ASKED)
    assert np.sign(gains).tolist() == [1, -1, 1]
    with open_value_store(None, "verdicts") as store:
        alone = [
            Judge(identify(MULTILINGUAL), store, Workers(2)).gains([each])[0] for each in ASKED
        ]
    monkeypatch.delattr(judge_module, "_loaded")
    with open_value_store(tmp_path, "verdicts") as store:
        again = Judge(identify(MULTILINGUAL), store, Workers(1)).gains(ASKED)
    assert gains.tolist() == alone == again.tolist()


def test_it_is_asked_only_while_an_edit_is_in_doubt():
    class Counting:
        asked = 0

        def gains(self, asked):
            self.asked += len(asked)
            return np.array([float(each.after) for each in asked])

    def verdicts(*gains):
        judge, asked = Counting(), [Comparison("", "", str(gain)) for gain in gains]
        found = runner._verdicts(judge, asked, np.zeros(len(gains)), np.zeros(len(gains)))
        return judge.asked, found[-1]

    assert verdicts(*[20] * 5, *[99] * 50) == (5, 20)
    assert verdicts(*[20, -20] * 30) == (40, 0)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Its first candidate for `doctor` is wrong, and so is its only one for `car`."""
    same = " ".join(SAME)
    entries = "doctor:pebble doctor:physician car:onion dog:puppy dog:spoon"
    return ToyPair(
        tmp_path_factory.mktemp("pair"),
        f"doctor car dog {same}",
        f"pebble physician onion automobile carpet puppy spoon {same}",
        " ".join([entries, *(f"{word}:{word}" for word in SAME)]),
    )


@pytest.fixture(scope="module")
def documents(pair):
    chance, words = random.Random(0), ["doctor", "car", "dog"] * 80
    lines = (
        f"{' '.join(chance.sample(SAME, 2))} {word} {chance.choice(SAME)}.\n" for word in words
    )
    (pair.folder / "documents").write_text("".join(lines))
    (pair.folder / "lexicon").write_text("car\tcarpet\ncar\tautomobile\n")
    return {
        "source_text": pair.folder / "documents",
        "judge": MULTILINGUAL,
        "jobs": 1,
        "work": pair.folder,
    }


def translated(pair, model):
    flags = [*pair.flags, "--model", model]
    return output_of("lexsel", "translate", *flags, stdin=b"doctor. car. dog.").strip()


@needs_encoder
def test_source_text_alone_teaches_the_dictionarys_choices_and_a_lexicons(
    pair, documents, tmp_path
):
    train(tmp_path / "plain", **pair.keywords, **documents)
    assert translated(pair, tmp_path / "plain") == "physician. onion. puppy."
    more = {"extend": True, "lexicon": [pair.folder / "lexicon"]}
    train(
        tmp_path / "adapted", from_=tmp_path / "plain", directory=pair.folder, **documents, **more
    )
    assert translated(pair, tmp_path / "adapted") == "physician. automobile. puppy."
    (edit,) = EditTable(read_model(tmp_path / "adapted")).select(Force.OFFER)
    assert edit.evidence.witnesses == (Witness.LEXICON, Witness.JUDGE)
    said = output_of("lexsel", "info", tmp_path / "adapted")
    assert "untranslated source text" in said and "MiniLM" in said and "%" not in said


def judged_by(monkeypatch, worth):
    """Stand in for the encoder: `worth` gives a translation's score from it and its source."""

    def gains(_, asked):
        return np.array([worth(x.after, x.source) - worth(x.before, x.source) for x in asked])

    monkeypatch.setattr(Judge, "gains", gains)


@needs_encoder
def test_adapting_compares_a_rival_with_the_starting_models_word(
    pair, documents, tmp_path, monkeypatch
):
    def trained(name, lexicon, carpet, **options):
        judged_by(
            monkeypatch, lambda text, _: 30.0 * ("automobile" in text) + carpet * ("carpet" in text)
        )
        (tmp_path / "lexicon").write_text(lexicon)
        train(tmp_path / name, extend=True, lexicon=[tmp_path / "lexicon"], **documents, **options)
        return translated(pair, tmp_path / name).split()[1]

    assert trained("start", "car\tautomobile\n", 0, **pair.keywords) == "automobile."
    adapting = {"from_": tmp_path / "start", "directory": pair.folder}
    assert trained("worse", "car\tcarpet\n", 15, **adapting) == "automobile."
    with pytest.raises(LexselError, match="clearly prefers no translation for any"):
        trained("tied", "car\tcarpet\n", 35, **adapting)
    assert trained("better", "car\tcarpet\n", 60, **adapting) == "carpet."


@needs_encoder
def test_a_lexicons_word_does_not_displace_one_that_bitext_has_taught(
    pair, documents, tmp_path, monkeypatch
):
    rows = [
        (f"{first} {second} {word}.", f"{first} {second} {translation}.")
        for first, second in permutations(SAME, 2)
        for word, translation in [("car", "automobile"), ("dog", "puppy")]
    ]
    (tmp_path / "lexicon").write_text("car\tautomobile\ncar\tcarpet\n")
    options = {"extend": True, "lexicon": [tmp_path / "lexicon"], "force": True}
    train(tmp_path / "start", jobs=1, **pair.keywords, **pair.bitext(rows), **options)
    judged_by(monkeypatch, lambda text, _: 60.0 * ("carpet" in text or "physician" in text))
    train(tmp_path / "m", from_=tmp_path / "start", directory=pair.folder, **documents, **options)
    assert translated(pair, tmp_path / "m") == "physician. automobile. puppy."


@needs_encoder
def test_a_few_clear_wins_among_ties_do_not_take_every_use(pair, documents, tmp_path, monkeypatch):
    def worth(text, source):
        return ("spoon" in text) * (20.0 if {"king", "tree", "road"} & {*source.split()} else 5.0)

    judged_by(monkeypatch, worth)
    train(tmp_path / "m", **pair.keywords, **documents)
    flags = [*pair.flags, "--model", tmp_path / "m"]
    said = output_of("lexsel", "translate", *flags, stdin=b"king tree dog.\nnight city dog.")
    assert said.split()[2::3] == ["spoon.", "puppy."]


@needs_encoder
def test_wiktionary_serves_source_text_alone_too(pair, documents, tmp_path):
    (tmp_path / "w").write_text("car {n} (a vehicle) :: automobile\ndog {n} (a pet) :: puppy\n")
    train(tmp_path / "m", extend=True, wiktionary=tmp_path / "w", **pair.keywords, **documents)
    assert translated(pair, tmp_path / "m") == "physician. automobile. puppy."


@needs_encoder
def test_it_keeps_a_bitexts_narrow_sense_from_other_text(pair, documents, tmp_path):
    rows = [(f"{'bread ' * (n % 6)}car.", f"{'bread ' * (n % 6)}carpet.") for n in range(30)]
    rows += [(f"{'bread ' * (n % 6)}dog.", f"{'bread ' * (n % 6)}spoon.") for n in range(30)]
    bitext = pair.bitext([rows[n * 7 % 60] for n in range(60)])
    options = {**pair.keywords, **bitext, "method": "maxent", "force": True}
    train(tmp_path / "unjudged", jobs=1, **options)
    assert translated(pair, tmp_path / "unjudged") == "pebble. onion. spoon."
    with pytest.warns(LexselWarning, match="no clear gain"):
        train(tmp_path / "judged", **documents, **options)
    assert translated(pair, tmp_path / "judged") == "physician. onion. puppy."


@needs_encoder
@needs("eng-spa")
def test_an_encoder_of_one_language_is_refused(tmp_path):
    nouns = """dog cow bird fish horse apple bread cheese egg milk water window door knife shoe
    shirt king queen moon rain snow eye arm mouth heart tree flower summer winter week"""
    (tmp_path / "en").write_text("".join(f"The {x} and the party.\n" for x in nouns.split()))
    options = {"source_text": tmp_path / "en", "judge": ENGLISH_ONLY}
    with pytest.raises(LexselError, match="cannot match common words with their translations"):
        train(tmp_path / "m", pair="eng-spa", jobs=1, **options)


def test_a_language_that_it_does_not_know_is_named(tmp_path):
    assert unknown_languages(USUAL_JUDGE, ["hbs", "nob", "zlm", "srd", "oci"]) == ["srd", "oci"]
    pair = ToyPair(tmp_path, source="ita", target="srd")
    bitext = pair.bitext(bank_rows())
    with pytest.warns(LexselWarning, match="does not know srd, so training goes by chrF"):
        summary = train(tmp_path / "m", judge=True, jobs=1, **pair.keywords, **bitext)
    assert "judge" not in summary
    flags = [*pair.flags, "--source-text", bitext["source"], "-o", tmp_path / "m", "-q"]
    assert_fails(run("lexsel", "train", *flags), 2, "does not know srd, and source text alone")
