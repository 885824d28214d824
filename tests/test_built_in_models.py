"""The built-in models agree with their table, their card and the demo. The build's parts work."""

import csv
import gzip
import zlib

import pytest
from support import ROOT, assert_fails, needs, output_of, run

from building import corpora
from building.models import shipped_path
from building.recipes import BLOCK, REVIEWS, Recipe, read_recipes
from building.results import objection, read_results
from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.edits.propose.corrections.verdicts import verdicts_among
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.readers.corrections.correction_file import read_corrections

RECIPES, RESULTS = read_recipes(), read_results()
SHIPPED = [mode for mode, row in RESULTS.items() if row["ships"] == "yes"]
WITH_UNCLEAR_TERMS = {"cat-eng", "eng-spa", "eo-en", "mkd-eng", "spa-eng"}


@pytest.mark.parametrize("mode", SHIPPED)
def test_each_has_a_review_whose_rows_all_reject_something(mode):
    path = REVIEWS / f"{mode}.tsv"
    assert {edit.force for edit in verdicts_among(read_corrections(path))} == {Force.FORBID}
    assert "model-labelled" in path.read_text("utf-8").splitlines()[0]


def test_just_the_models_that_passed_are_here():
    assert sorted(map(shipped_path, SHIPPED)) == sorted(built_in_models().values())
    assert RESULTS.keys() <= RECIPES.keys()
    for mode, result in RESULTS.items():
        if result.get("labelled"):
            assert result["text"] == RECIPES[mode].text
            assert (result["ships"] == "yes") == (not objection(result))


@pytest.mark.parametrize("mode", SHIPPED)
def test_a_model_stores_the_gain_and_the_placement_of_its_row(mode):
    summary = read_model(shipped_path(mode)).metadata["summary"]
    assert summary.get("placement", "after-rules") == RESULTS[mode]["placement"]
    assert summary["gain"]["chrf"] == float(RESULTS[mode]["chrF"])


def test_the_card_credits_each_corpus_and_new_models_have_only_open_ones():
    card = (ROOT / "data/models/README.md").read_text("utf-8")
    for mode, recipe in RECIPES.items():
        names = {each.partition(":")[0] for each in (*recipe.bitext, *recipe.target_text)}
        assert not [name for name in names if f"`{name}`" not in card]
        assert mode not in SHIPPED or all(f"`{name}`" in card for name in recipe.dictionaries)
        assert names.isdisjoint({"flores.dev", "wmt24pp"})
        assert mode in WITH_UNCLEAR_TERMS or names.isdisjoint({"europarl", "news-commentary"})


def test_the_models_fit_a_wheel_of_50_megabytes():
    sizes = (len(zlib.compress(path.read_bytes())) for path in built_in_models().values())
    # The compiled code takes the rest.
    assert 1e7 < sum(sizes) < 47e6


def test_the_demo_has_sentences_for_every_model():
    with (ROOT / "data/demo/sentences.tsv").open(encoding="utf-8") as file:
        languages = {code for code, _ in csv.reader(file, dialect="excel-tab")}
    assert {direction(mode)[0] for mode in SHIPPED} <= languages


@needs("apertium")
def test_the_demo_of_another_pair():
    shown = output_of("lexsel", "demo", "--pair", "eng-cat")
    assert "Stock eng-cat" in shown and "El partit va guanyar" in shown
    assert_fails(run("lexsel", "demo", "--pair", "nno-nno_e"), 1, "nno-nno_e")


def test_info_lists_the_gains():
    row = next(line for line in output_of("lexsel", "info").splitlines() if "dan-swe" in line)
    assert f"{RESULTS['dan-swe']['chrF']} on flores.dev" in row


def test_held_out_lines_share_no_sentence_with_training(tmp_path, monkeypatch):
    for name in ("DATA", "WORK"):
        monkeypatch.setattr(corpora, name, tmp_path)
    (folder := tmp_path / "pairs/fra-bre").mkdir(parents=True)
    for code, kinds in [("bre", 2 * BLOCK + 20), ("fra", 3 * BLOCK)]:
        text = "".join(f"{code} {n % kinds}\n" for n in range(3 * BLOCK))
        (folder / f"talk.{code}.gz").write_bytes(gzip.compress(text.encode()))
    (rest,), held = Recipe("br-fr", ["talk"]).split()
    assert list(read_lines(held[0])) == [f"bre {n}" for n in range(BLOCK)]
    assert list(read_lines(rest[0])) == [f"bre {n}" for n in range(BLOCK, 2 * BLOCK + 20)]
    ((sample, _),) = Recipe("br-fr", [f"talk:{BLOCK}"]).corpora()
    assert len(list(read_lines(sample))) == BLOCK
