"""What users stored or wrote with a release keeps working. These files are never made again."""

import argparse
import json
import sys

import pytest
from support import ROOT, needs, output_of

from lexsel_rbmt import Selector
from lexsel_rbmt.commands.flags import stage_parser
from lexsel_rbmt.commands.main import build_parser
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_units

FOLDER = ROOT / "tests/compatibility"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
RELEASES = {
    release: json.loads((FOLDER / f"expected-{release}.json").read_text("utf-8"))
    for release in ("7908e13", "effe73b")
}
CASES = [(stored["stream"], case) for stored in RELEASES.values() for case in stored["cases"]]


def assert_same_choices(output, stored):
    """In a sentence with an unknown word, the tags may differ, and that word may be translated."""
    for now, then in zip(output.split("<sent>$"), stored.split("<sent>$"), strict=True):
        assert now == then or "^*" in then
        for ours, theirs in zip(chosen_lemmas(now), chosen_lemmas(then), strict=True):
            assert ours == theirs or theirs.startswith("*")


def chosen_lemmas(text):
    return [unit[-1].lemma for unit in parse_units(scan(text.encode()).units)]


@pytest.mark.parametrize(("name", "options", "expected"), EXPECTED["probabilities"])
def test_each_scorer_of_a_stored_model_scores_as_it_did(name, options, expected):
    decisions = Selector(FOLDER / name, **options).decisions(EXPECTED["streams"][name].encode())
    assert [p for d in decisions for p in d.probabilities] == pytest.approx(expected, abs=1e-4)


def test_a_stored_models_metadata_lexicon_and_aligner(tmp_path):
    assert "corrections" in output_of("lexsel", "info", FOLDER / "v1.lexsel")
    model = FOLDER / "v1-open.lexsel"
    labelled = output_of("lexsel", "label", model, stdin=b"the river bank floods")
    assert "1\t4\tfloods\trebosa\n" in labelled
    (tmp_path / "en").write_text("river water floods\n")
    (tmp_path / "es").write_text("agua río rebosa\n", "utf-8")
    command = ["lexsel", "eval", tmp_path / "en", tmp_path / "es", "--model", model, "--json"]
    figures = json.loads(output_of(*command))
    assert (figures["scored"], figures["errors"]) == (3, 0)


def test_a_script_against_the_public_api(tmp_path):
    assert "not a lexsel model" in output_of(sys.executable, FOLDER / "api_script.py", tmp_path)


@pytest.mark.parametrize("scorer", ["association", "frequency", "hmm2", "maxent", "questions"])
def test_the_default_model_keeps_the_scorers_that_it_was_released_with(scorer):
    unit = "^economic<adj>/económico<adj>$ ^policy<n>/póliza<n>/política<n>$".encode()
    assert Selector(scorers=scorer).decisions(unit)[0].choice == 1


@pytest.mark.parametrize(
    ("stream", "case"), CASES, ids=[f"{c['model']} {c['options']}" for _, c in CASES]
)
def test_stored_guards_learned_translations_and_corrections_choose_as_they_did(stream, case):
    selector = Selector(FOLDER / case["model"], **case["options"])
    assert_same_choices(selector.select(stream.encode()).decode(), case["output"])
    found = [p for decision in selector.decisions(stream.encode()) for p in decision.probabilities]
    assert found == pytest.approx(case["probabilities"], abs=1e-4)


@pytest.mark.parametrize(
    ("release", "text"),
    [
        ("7908e13", b"river bank .\nmoney bank .\n"),
        pytest.param("effe73b", b"We have the key.\n", marks=needs("eng-spa")),
    ],
)
def test_a_stored_open_vocabulary_labels_as_it_did(release, text):
    labelled = output_of("lexsel", "label", FOLDER / f"{release}-open.lexsel", stdin=text)
    assert labelled == RELEASES[release]["label"]


def test_a_model_that_was_trained_under_numpy_1_26_labels_and_aligns(tmp_path):
    model = FOLDER / "7908e13-numpy-1.26.lexsel"
    assert b"alignment.allow_pickle" in model.read_bytes()
    labelled = output_of("lexsel", "label", model, "--method", "maxent", stdin=b"money talks")
    assert labelled == "1\t1\tmoney\tdinero\n1\t2\ttalks\thabla\n"
    (tmp_path / "en").write_text("money talks\n")
    (tmp_path / "es").write_text("dinero habla\n")
    command = ["lexsel", "eval", tmp_path / "en", tmp_path / "es", "--model", model, "--json"]
    assert json.loads(output_of(*command))["scored"] == 2


def flags_of(name, parser):
    yield name, {flag for action in parser._actions for flag in action.option_strings}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, child in action.choices.items():
                yield from flags_of(f"{name} {command}", child)


@pytest.mark.parametrize("release", ["39f2c75", "7908e13", "effe73b"])
def test_every_released_command_keeps_its_flags(release):
    today = dict([*flags_of("lexsel", build_parser()), *flags_of("lexsel-proc", stage_parser())])
    for command, flags in json.loads((FOLDER / f"flags-{release}.json").read_text()).items():
        assert set(flags) <= today[command], command


@pytest.mark.parametrize("name", ["v2", "v2-phrases", "v2-adapted", "v2-terms", "v3", "v3-lexicon"])
def test_a_model_of_format_2_or_3_chooses_as_it_did(name):
    expected = json.loads((FOLDER / f"expected-{name}.json").read_text("utf-8"))
    joins = name in ("v2-terms", "v3", "v3-lexicon")
    selector = Selector(FOLDER / f"{name}.lexsel", extend=True, join_terms=joins)
    stream = expected["stream"].encode()
    assert_same_choices(selector.select(stream).decode(), expected["output"])
    found = [p for decision in selector.decisions(stream) for p in decision.probabilities]
    assert found == pytest.approx(expected["probabilities"], abs=1e-4)
