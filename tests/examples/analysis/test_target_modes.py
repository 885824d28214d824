import warnings

import pytest
from support import needs
from toy_pair import TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.examples.analysis.checks import check_text
from lexsel_rbmt.examples.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import read_model

pytestmark = needs("lt-comp", "cg-comp", "apertium")
SAMPLE = ["ship stream shore.", "penny cash lender."]


def broken(path):
    path.write_text(path.read_text().replace("automorf", "missing"))


def another_pair(pair, words, source="bbb", target="ccc"):
    other = ToyPair(pair.folder / target, words, "x", "ship:x", source=source, target=target)
    other.mode.rename(pair.folder / "modes" / other.mode.name)


def test_the_way_back_is_taken_unless_another_mode_knows_the_text_far_better(tmp_path):
    pair = ToyPair(tmp_path)
    another_pair(pair, "ship", target="abc")
    another_pair(pair, f"{TARGET_WORDS} quay dock")
    languages = Languages(**pair.keywords)
    assert languages.choose_target_mode(SAMPLE).name == "bbb-aaa"
    assert languages.choose_target_mode(["quay dock ship."]).name == "bbb-ccc"
    assert languages.record()["target_mode"] == "bbb-ccc"
    assert Languages.recorded(
        {"languages": languages.record()}, directory=tmp_path
    ).target_analyser()(["quay"]) == [b"^quay<n>$ []"]
    assert b"^river<n>/stream<n>$" in languages.round_trip()(["stream"])[0]


def test_of_modes_that_know_the_text_about_as_well_the_first_is_taken(tmp_path):
    pair = ToyPair(tmp_path)
    pair.reverse_mode.unlink()
    another_pair(pair, TARGET_WORDS, target="abc")
    another_pair(pair, f"{TARGET_WORDS} quay")
    languages = Languages(**pair.keywords)
    assert languages.choose_target_mode([*SAMPLE * 10, "quay"]).name == "bbb-abc"
    assert languages.choose_target_mode([*SAMPLE, "quay"]).name == "bbb-ccc"


def test_a_round_trip_that_fails_names_its_modes(tmp_path):
    analyser = Languages(**ToyPair(tmp_path).keywords).round_trip()
    (tmp_path / "aaa.autogen.bin").unlink()
    with pytest.raises(LexselError, match=r"through bbb-aaa and then aaa-bbb.*--target-pair"):
        analyser(SAMPLE)


def test_a_way_back_that_cannot_run_is_named_and_passed_over(tmp_path):
    pair = ToyPair(tmp_path)
    another_pair(pair, TARGET_WORDS)
    broken(pair.reverse_mode)
    with pytest.warns(UserWarning, match="bbb-aaa cannot run.*bbb.missing.bin") as caught:
        train(tmp_path / "m", method="maxent", jobs=1, **pair.keywords, **pair.bitext())
    assert len(caught) == 1
    assert read_model(tmp_path / "m").metadata["languages"]["target_mode"] == "bbb-ccc"
    assert Languages(**pair.keywords).round_trip() is None
    with pytest.raises(LexselError, match=r"bbb-aaa cannot analyse the target.*--target-pair"):
        train(tmp_path / "m", target_pair="bbb-aaa", jobs=1, **pair.keywords, **pair.bitext())


@pytest.mark.parametrize(("target", "other"), [("ak", "aka"), ("twi", "aka"), ("aka", "tw")])
def test_other_codes_and_macrolanguages_count(tmp_path, target, other):
    pair = ToyPair(tmp_path, target=target)
    pair.reverse_mode.unlink()
    another_pair(pair, TARGET_WORDS, source=other)
    assert Languages(**pair.keywords).target_mode().name == f"{other}-ccc"


@needs("lt-invert")
def test_the_generator_stands_in_where_no_mode_reads_the_target(tmp_path):
    pair = ToyPair(tmp_path)
    pair.reverse_mode.unlink()
    with pytest.warns(UserWarning, match="generator stands in"):
        analyser = Languages(**pair.keywords).target_analyser()
    assert analyser(["ship ^ / zz."]) == [rb"^ship<n>$ \^ \/ ^*zz$^.<sent>$ []"]
    with pytest.warns(UserWarning, match="generator stands in"):
        summary = train(tmp_path / "m", method="maxent", jobs=1, **pair.keywords, **pair.bitext())
    assert summary["examples"] == len(bank_rows())


def test_nothing_can_analyse_the_target(tmp_path):
    pair = ToyPair(tmp_path)
    broken(pair.reverse_mode)
    (tmp_path / "bbb.autogen.bin").unlink()
    with pytest.raises(LexselError, match=r"bbb-aaa cannot analyse.*generator.*--target-pair"):
        Languages(**pair.keywords).target_mode()


@pytest.mark.parametrize(
    ("source", "target", "swapped"),
    [
        ("heim", "home", True),
        ("home", "heim", False),
        # The target's dictionary is merely the larger one.
        ("quay", "heim zz", False),
    ],
)
def test_swapped_sides_in_close_languages(tmp_path, source, target, swapped):
    shared = "boat coin river"
    pair = ToyPair(tmp_path, f"{shared} home", f"{shared} heim quay", "home:heim")
    line = f"{shared} " * 3
    corpus = Corpus(**pair.bitext([(f"{line}{source}.", f"{line}{target}.")] * 100))
    languages = Languages(**pair.keywords)
    with warnings.catch_warnings(record=True, action="always") as caught:
        check_text(analyse_bitext(corpus, languages, Workers(1)), languages, force=True)
    assert ["swapped" in str(each.message) for each in caught] == [True] * swapped
