import json

import pytest
import sacrebleu
from support import assert_fails, needs, output_of, run

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.evaluation.end_to_end import compare
from lexsel_rbmt.stage.scorers.loading import load_model

pytestmark = needs("eng-spa")
ENGLISH = ["The party won the election.", "We need a new agricultural policy."]
STOCK = ["La fiesta ganó la elección.", "Necesitamos una póliza agrícola nueva."]
OURS = ["El partido ganó la elección.", "Necesitamos una política agrícola nueva."]


def test_lines_stay_in_step_whatever_they_hold():
    odd = ["a [b] ^c$ \\ d\u2028/ \0", "dog"]
    runner = PairRunner(find_mode("eng-spa"))
    stock, ours = runner.translate(runner.streams(odd + ENGLISH), Stage(load_model()), marks=False)
    assert (stock[2:], ours[2:]) == (STOCK, OURS)
    assert "[b] ^c$ \\ d /" in ours[0] and ours[1].lower() == "perro"


def test_the_scores_are_sacrebleus(tmp_path):
    for name, lines in [("en", ENGLISH), ("es", OURS)]:
        (tmp_path / name).write_text("\n".join(lines * 10), "utf-8")
    command = ["lexsel", "eval", "--end-to-end", tmp_path / "en", tmp_path / "es"]
    figures = json.loads(output_of(*command, "--json"))
    for name, score in [("chrf", sacrebleu.corpus_chrf), ("bleu", sacrebleu.corpus_bleu)]:
        assert figures[name]["stock"] == pytest.approx(score(STOCK * 10, [OURS * 10]).score)
        assert figures[name]["lexsel"] == pytest.approx(100)
        assert figures[name]["p_value"] < 0.01
    assert (figures["changed"], figures["lines"]) == (20, 20)
    assert_fails(run(*command, "--against", "x"), 2, "--against")


def test_no_change_is_not_significant():
    assert compare(STOCK, STOCK, OURS)["bleu"]["p_value"] == 1
