import random

import pytest
from support import (
    PLAIN_SCORERS,
    SENTENCES,
    assert_fails,
    output_of,
    picks,
    run,
    stream,
    write_gold,
)

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.model.file import read_model

# Only the SVM and the graph look at the next sentence.
AHEAD = ["is . bank=orilla . river .", "is . bank=banco . money ."]


def test_a_scorer_that_helps_is_mixed_in_and_the_others_are_not_stored(tmp_path):
    summary = train(tmp_path / "m", **write_gold(tmp_path, [f"{s} is ." for s in AHEAD], 60))
    model = read_model(tmp_path / "m")
    mixed = {name for name, facts in summary["scorers"].items() if facts["mixed"]}
    assert "svm" in mixed == set(model.metadata["methods"]["mix"]) - {"order"}
    assert summary["scorers"]["svm"]["gain"] > 0.5
    assert summary["held_out_errors"]["mix"] == 0 < summary["held_out_errors"]["memm"]
    assert not model.section("graph-cooccurrence")
    assert picks(Selector(tmp_path / "m"), "bank . river .") == ["orilla"]


def test_on_noise_nothing_is_added(tmp_path):
    choice = random.Random(0).choice
    context = ["river", "money", "sea", "cave"]
    sentences = [f"{choice(context)} bank={choice(['orilla', 'banco'])} ." for _ in range(40)]
    train(tmp_path / "m", **write_gold(tmp_path, sentences, 1))
    assert set(read_model(tmp_path / "m").metadata["methods"]["mix"]) == {"memm", "hmm2", "order"}


def test_named_scorers_are_stored_and_run_alone(tmp_path):
    files = write_gold(tmp_path, SENTENCES)
    flags = ["--biltrans", files["biltrans"], "--ref", files["ref"], "-o", tmp_path / "m"]
    output = output_of("lexsel", "train", *flags, "--scorers", "svm,questions,graph")
    assert "gain" in output
    assert "in the mix" in output
    sentence = "the river bank=orilla is here ."
    for scorers in ("svm", "questions", "graph", "svm,graph-cooccurrence"):
        arguments = ["--scorers", scorers, tmp_path / "m"]
        assert output_of("lexsel-proc", *arguments, stdin=stream(sentence).encode()) == stream(
            sentence, True
        )
    assert_fails(run("lexsel-proc", "--scorers", "memm", tmp_path / "m"), 2, "--scorers memm")
    assert_fails(run("lexsel-proc", "--scorers", "oracle", tmp_path / "m"), 2, "Choose from")


@pytest.mark.parametrize(
    ("scorer", "flag"),
    [
        ("graph-wordnet", "--wordnet"),
        ("graph-gloss", "--wiktionary"),
        ("graph-bilingual", "--wiktionary"),
        ("similarity", "--source"),
    ],
)
def test_a_scorer_without_its_resource_names_the_flag(gold, tmp_path, scorer, flag):
    with pytest.raises(LexselError, match=flag):
        train(tmp_path / "m", biltrans=gold[0], ref=gold[1], scorers=scorer)


def test_with_every_scorer_on_a_nul_is_answered_before_the_next_read(full_model):
    def requests():
        yield stream("the river bank . money").encode() + b"\0"
        pytest.fail("read on before answering")

    assert next(Selector(full_model, scorers=PLAIN_SCORERS).select_stream(requests())).endswith(
        b"\0"
    )


@pytest.mark.parametrize("scorer", PLAIN_SCORERS)
def test_no_scorer_sees_across_a_nul(full_model, scorer):
    selector = Selector(full_model, scorers=scorer)
    river, bank = stream("river").encode(), stream("bank").encode()
    assert selector.decisions(b"\0".join([river, bank, river])) == selector.decisions(bank)


@pytest.mark.filterwarnings("ignore:.*no better than the first")
def test_repeated_lines_do_not_flatter_the_held_out_error(tmp_path):
    """Labels are random, so only remembering a line could beat a coin."""
    chance = random.Random(1)
    lines = [f"w{n} v{n} bank={chance.choice(['orilla', 'banco'])} ." for n in range(3300)]
    gold = write_gold(tmp_path, lines + lines[:300] * 10, 1)
    summary = train(tmp_path / "m", **gold, scorers="maxent")
    assert summary["held_out_errors"]["mix"] / summary["held_out"] == pytest.approx(0.5, abs=0.05)
