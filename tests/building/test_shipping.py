"""The rule for shipping a built-in model, and the blind labels that it rests on."""

import re

import pytest
from support import needs

from building.blind_sample import SAMPLE_SIZE, Labels, Verdict, changes_of, sample_of
from building.parts import PARTS
from building.results import objection
from building.scoring import runner_of
from lexsel_rbmt import LexselError
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.stage.scorers.loading import load_model

PASSING = {"chrF": "+0.10", "p": "0.040", "wmt24pp": "", "new #": "2.0", "labelled": "100"}
PASSING |= {"better": "50", "worse": "10", "false": "2", "reversed": "0"}
PASSING |= {"names lost %": "1.00", "code lost": "0"}


@pytest.mark.parametrize(
    ("column", "value", "reason"),
    [
        ("chrF", "-0.10", "no sure gain"),
        ("p", "0.050", "no sure gain"),
        ("wmt24pp", "-0.01", "it loses on wmt24pp"),
        ("new #", "3.0", "too many new #"),
        ("worse", "11", "too many changes are worse"),
        ("false", "3", "too many changes are false"),
        ("labelled", "70", "too many changes are false"),
        ("reversed", "1", "it reverses a word or a negation"),
        ("names lost %", "1.01", "it loses names"),
        ("code lost", "1", "it loses code"),
    ],
)
def test_each_condition_can_hold_a_model_back(column, value, reason):
    assert (objection(PASSING), objection(PASSING | {column: value})) == ("", reason)


def changes(count, ours="new"):
    return [
        x
        for n in range(count)
        for x in changes_of(f"source {n}", "", "an old one", f"an {ours} one")
    ]


def test_places_one_word_apart_are_one_change():
    found = changes_of("", "", "a b c d e f *g", "A b C d e F g")
    assert [(each.stock, each.ours) for each in found] == [("a b c", "A b C"), ("f *g", "F g")]


def test_a_model_that_is_trained_again_keeps_its_sample():
    first, again = sample_of(changes(300)), sample_of(changes(299)[::-1])
    assert len(first) == SAMPLE_SIZE and len(set(first) - set(again)) <= 1


def label(labels):
    """Prefer the word `new`, and find `wrong` misleading. Return how many items there were."""
    items = re.findall(r"\{A: (\w+) \| B: (\w+)\}", labels.questions.read_text("utf-8"))
    rows = []
    for number, words in enumerate(items):
        letters = dict(zip(words, "AB", strict=True))
        rows.append(f"{number} {letters.get('new', letters['old'])} {letters.get('wrong', '-')}\n")
    labels.answers.write_text("".join(rows))
    return len(items), {words.index("old") for words in items}


def test_labels_are_read_by_the_key_and_asked_for_only_once(tmp_path):
    good, bad = changes(20), changes(3, "wrong")
    assert Labels(tmp_path, "m").verdicts(good) is None
    assert label(Labels(tmp_path, "m")) == (20, {0, 1})
    assert Labels(tmp_path, "m").verdicts(good + bad) is None
    assert label(Labels(tmp_path, "m"))[0] == 3
    expected = 20 * [Verdict(True, False, False)] + 3 * [Verdict(False, True, True)]
    assert Labels(tmp_path, "m").verdicts(good + bad) == expected


@pytest.mark.parametrize("line", ["0 C -", "7 A -", "0 A"])
def test_a_faulty_label_is_named_and_its_file_is_kept(tmp_path, line):
    Labels(tmp_path, "m").verdicts(changes(2))
    (tmp_path / "m.labels").write_text(f"1 = -\n{line}\n")
    with pytest.raises(LexselError, match=line):
        Labels(tmp_path, "m").verdicts(changes(2))
    assert (tmp_path / "m.labels").exists()


@needs("eng-spa")
@pytest.mark.parametrize(
    ("part", "text"),
    [("choices", "The party won."), ("words", "It is salty."), ("phrases", "the ballot box")],
)
def test_a_part_that_is_left_out_changes_nothing_any_more(part, text):
    runner, model = runner_of("eng-spa"), load_model("eng-spa")
    stages = {name: Stage(PARTS[name](model)) for name in PARTS}
    stock, *others = runner.translate(runner.streams([text]), *stages.values())
    assert [name for name, own in zip(stages, others, strict=True) if own == stock] == [part]
