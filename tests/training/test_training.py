import json
import math
import re

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import logsumexp
from support import (
    SENTENCES,
    assert_fails,
    batch_of,
    output_of,
    picks,
    run,
    scores,
    stream,
    toy_examples,
    write_gold,
)

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.metadata import CLASSIFIED
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabularies
from lexsel_rbmt.stage.scorers.base import Step
from lexsel_rbmt.stage.scorers.hmm import Hmm1, Hmm2
from lexsel_rbmt.stage.scorers.maxent import Memm
from lexsel_rbmt.training.fitting import hmm, linear
from lexsel_rbmt.training.fitting.logistic import fit_logistic
from lexsel_rbmt.training.folds import held_out_lines


def trained(folder, sentences, repeats=12, **settings):
    train(folder / "m", **write_gold(folder, sentences, repeats), **settings)
    return folder / "m"


def classified(path):
    model = read_model(path)
    numbers = np.flatnonzero(model.arrays["mix.tiers"] >= CLASSIFIED).tolist()
    return {Vocabularies.of(model).words.string(number).partition("<")[0] for number in numbers}


def test_the_command_shows_progress_and_a_summary(gold, tmp_path):
    result = run("lexsel", "train", "--biltrans", gold[0], "--ref", gold[1], "-o", tmp_path / "m")
    assert b"Fitting" in result.stderr
    info = output_of("lexsel", "info", tmp_path / "m")
    for text in (result.stdout.decode(), info):
        rows = [" ".join(line.split()) for line in text.splitlines()]
        assert {"Pairs read 120", "Pairs skipped 0", "Classifiers 4 of 4 words"} <= set(rows)
        assert {"Examples 144 of 144 ambiguous units", "first-candidate 58.3%"} <= set(rows)
        assert "memm 0.0%" in rows
    assert json.loads(output_of("lexsel", "info", "--json", tmp_path / "m"))["format_version"] == 3


def test_the_same_input_and_seed_give_the_same_bytes(gold, model, tmp_path, monkeypatch):
    flags = ["--biltrans", gold[0], "--ref", gold[1], "-o", tmp_path / "a"]
    output_of("lexsel", "train", *flags, env={"PYTHONHASHSEED": "7"})
    monkeypatch.setattr(linear, "GROUP_EXAMPLES", 1)
    train(tmp_path / "b", biltrans=gold[0], ref=gold[1], jobs=2)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes() == model.read_bytes()


def test_another_seed_holds_other_lines_out():
    first, again, other = (
        next(held_out_lines(toy_examples(), seed)).tolist() for seed in (1, 1, 2)
    )
    assert first == again != other


def test_held_out_lines_are_not_learned_from(tmp_path):
    # Each word occurs once, so only a leak could beat its first candidate.
    sentences = [f"c{n} w{n}:a{n},b{n}=b{n} ." for n in range(40)]
    summary = train(tmp_path / "m", **write_gold(tmp_path, sentences, 1), min_count=1)
    assert set(summary["held_out_errors"].values()) == {40}
    assert picks(Selector(tmp_path / "m", method="memm"), sentences[3]) == ["b3"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"min_count": 25}, {"bank"}),
        ({"min_count": 24}, {"bank", "bat", "seal", "old"}),
        ({"top": 1}, {"bank"}),
        ({"top": 0}, set()),
        ({"words": ["Bat", "seal<n>"]}, {"bat", "seal"}),
        ({"words": ["bat", "bank"], "min_count": 30}, {"bank"}),
    ],
)
def test_which_words_get_classifiers(tmp_path, settings, words):
    assert classified(trained(tmp_path, SENTENCES, **settings)) == words


def test_a_listed_word_without_examples_is_reported(tmp_path):
    with pytest.warns(LexselWarning, match="1 of the listed words: bnak"):
        trained(tmp_path, SENTENCES, words=["bnak", "bat"])


def test_words_without_classifiers_fall_to_the_hmm(tmp_path):
    selector = Selector(trained(tmp_path, SENTENCES, top=0))
    assert picks(selector, "the river bank is here .") == ["orilla"]
    assert picks(selector, "the money bank is here .") == ["banco"]


def test_the_second_order_sees_two_labels_back(tmp_path):
    sentences = ["river of bank=orilla", "money of bank=banco", "money of bank=banco"]
    path = trained(tmp_path, [f"{s} ." for s in sentences], method="hmm2")
    assert picks(Selector(path), "river of bank .") == ["orilla"]
    assert picks(Selector(path, method="hmm1"), "river of bank .") == ["banco"]


def test_the_memm_follows_the_previous_label(tmp_path):
    sentences = ["bank=orilla old=viejo .", "bank=banco old=antiguo ."]
    selector = Selector(trained(tmp_path, sentences), method="memm")
    assert picks(selector, "bank:orilla,x old .") == ["orilla", "viejo"]
    assert picks(selector, "bank:banco,x old .") == ["banco", "antiguo"]


def test_an_unseen_word_gets_the_hmm_then_frequency_then_the_first(model):
    selector = Selector(model, method="memm")
    assert picks(selector, "the river shore:banco,orilla is here .") == ["orilla"]
    assert picks(selector, "qq qq shore:orilla,banco qq qq") == ["banco"]
    assert picks(selector, "the river shore:zzz,yyy .") == ["zzz"]


def test_the_dictionary_may_change(model):
    selector = Selector(model)
    assert picks(selector, "the river bank:banco,nuevo,orilla is here .") == ["orilla"]
    assert picks(selector, "the cave bat:nuevo,murciélago is here .") == ["murciélago"]


@pytest.mark.parametrize(
    ("sentence", "choice"),
    [
        # `orilla` is now called `ribera`.
        ("the river bank:ribera,banco is here .", "ribera"),
        ("the money bank:ribera,banco is here .", "banco"),
        # A new candidate is put first, or is put last.
        ("the money bank:nuevo,orilla,banco is here .", "nuevo"),
        ("the river bank:banco,río is here .", "banco"),
        # The word is new, however common its second candidate is.
        ("the river shore:nuevo,banco is here .", "nuevo"),
    ],
)
def test_the_dictionarys_order_stands_where_training_knows_no_better(model, sentence, choice):
    assert picks(Selector(model), sentence) == [choice]


@pytest.mark.parametrize(("repeats", "choice"), [(2, "bate"), (5, "bate"), (30, "murciélago")])
def test_a_handful_of_examples_leaves_the_first_candidate(tmp_path, repeats, choice):
    sentences = ["river bank=orilla ."] * 40 + ["cave bat=murciélago ."] * repeats
    assert picks(Selector(trained(tmp_path, sentences, 1)), "cave bat .") == [choice]


def test_a_new_label_can_beat_an_old_one(tmp_path):
    # The old candidates explained few of the word's occurrences, and the new one is common.
    selector = Selector(
        trained(tmp_path, ["bank=banco .", *["bank .", "river river ."] * 5]), method="memm"
    )
    assert picks(selector, "bank:banco,orilla,río .") == ["río"]


def test_most_frequent_probabilities(model):
    (decision,) = Selector(model, method="most-frequent").decisions(stream("bank").encode())
    weight = read_model(model).metadata["methods"]["most-frequent"]["frequency"][CLASSIFIED]
    # 24 orilla and 48 banco, each plus its share of the target text.
    odds = (48 + 48.5 / 73) / (24 + 24.5 / 73)
    assert math.log(decision.probabilities[1] / decision.probabilities[0]) == pytest.approx(
        weight * math.log(odds)
    )


@pytest.mark.parametrize("limit", [2, 1000])
def test_hmm_transitions_are_distributions(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(hmm, "MAX_BIGRAMS", limit)
    monkeypatch.setattr(hmm, "MAX_TRIGRAMS", limit)
    model = read_model(trained(tmp_path, SENTENCES))
    vocabulary = Vocabularies.of(model).labels
    unigrams = model.arrays["frequency.targets"].copy()
    unigrams[BOUNDARY] = 120
    unigrams /= unigrams.sum()
    for scorer in (Hmm1(model), Hmm2(model)):
        for history in [("the<pr>", "money<n>"), ("the<pr>", "dinero<n>"), ("is<pr>", "here<pr>")]:
            first, second = map(vocabulary.id, history)
            ratios = [scorer.ratio(first, second, label) for label in range(len(vocabulary))]
            assert ratios @ unigrams == pytest.approx(1, abs=2e-3)


def test_logistic_regression_reaches_the_optimum():
    random = np.random.default_rng(0)
    features, answers = random.integers(0, 2, (40, 4)).astype(float), random.integers(0, 3, 40)
    offsets = np.tile(np.log([0.5, 0.3, 0.2]), (40, 1))
    offsets[np.flatnonzero(answers != 2)[:9], 2] = -np.inf

    def loss(flat):
        logits = offsets + features @ flat.reshape(4, 3)
        return (logsumexp(logits, 1) - logits[range(40), answers]).sum() + flat @ flat / (2 * 0.7)

    weights = fit_logistic(csr_array(features[:, :3]), features[:, 3:], offsets, answers, 0.7)
    assert weights.ravel() == pytest.approx(minimize(loss, np.zeros(12)).x, abs=0.02)


def test_one_line_is_enough(tmp_path):
    with pytest.warns(UserWarning, match="untested"):
        assert picks(Selector(trained(tmp_path, ["bank=banco ."], 1), method="memm"), "bank") == [
            "banco"
        ]
    assert "too few lines" in output_of("lexsel", "info", tmp_path / "m")


def test_nothing_to_learn_from(tmp_path):
    with pytest.raises(LexselError, match="nothing to learn"):
        trained(tmp_path, ["the bank ."])
    assert not (tmp_path / "m").exists()


def test_mistakes_on_the_command_line(gold, tmp_path):
    streams = ["--biltrans", gold[0], "--ref", gold[1]]
    assert_fails(run("lexsel", "train", *streams[:2], "-o", tmp_path / "m"), 2, "--ref")
    assert_fails(run("lexsel", "train", *streams, "-o", gold[1]), 2, "would be lost")
    assert_fails(run("lexsel", "train", *streams, "-o", tmp_path / "a/m"), 1, "does not exist")
    assert_fails(run("lexsel", "train", *streams, "-o", tmp_path / "m", "--top=-1"), 2, "--top")


def test_the_papers_back_off_is_the_classifier_or_else_the_hmm_alone(tmp_path):
    path = trained(tmp_path, SENTENCES, words=["bank"])
    model, selector = read_model(path), Selector(path, method="memm-backoff")

    def log_odds(sentence):
        (decision,) = selector.decisions(stream(sentence).encode())
        return math.log(decision.probabilities[0] / decision.probabilities[1])

    def sequence_scores(scorer, sentence):
        cursor = batch_of(model, sentence).cursor
        step, fixed = Step(cursor), scorer.scores_in(cursor).values
        cursor.visit(0)
        step.take_all(cursor)
        step.read(fixed)
        step.follow(cursor, 0, 0)
        scorer.score_step(cursor, step)
        return np.array(step.scores)

    first, second = sequence_scores(Memm(model), "the river bank is")
    assert log_odds("the river bank is") == pytest.approx(first - second)
    sentence = "the cave bat is"
    first, second = sequence_scores(Hmm2(model), sentence) + scores(model, "frequency", sentence)
    assert log_odds(sentence) == pytest.approx(first - second)


def test_the_api_takes_every_long_flag(gold, tmp_path, capsys):
    flags = set(
        re.findall(r"^  (?:-\w.*, )?--([\w-]+)", output_of("lexsel", "train", "--help"), re.M)
    )
    options = dict.fromkeys(flag.replace("-", "_") for flag in flags - {"help"})
    assert {"quiet", "no_back_translation", "jobs", "output"} <= options.keys()
    (tmp_path / "words").write_text("bat\n")
    options |= {"biltrans": gold[0], "ref": gold[1], "words": tmp_path / "words"}
    train(**options | {"output": tmp_path / "m", "quiet": True})
    assert classified(tmp_path / "m") == {"bat"}
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: train("m", sorce="a"), "no option 'sorce'.* source"),
        (lambda: train("m", beam="5"), "beam must be int, not '5'"),
        (lambda: train("m", source=[1]), "source must be"),
        (lambda: train(None), "output must be"),
        (lambda: train(), "missing"),
        (lambda: Selector(bean=3), "bean"),
        (lambda: Selector(3), "model must be str"),
        (lambda: Selector(min_confidence="high"), "min_confidence must be float"),
        (lambda: Selector().select("^a$"), "must be bytes"),
        (lambda: Selector().select_units([b"^a$"]), "units must be"),
    ],
)
def test_bad_arguments_raise_a_lexsel_error(call, message):
    with pytest.raises(LexselError, match=message):
        call()
