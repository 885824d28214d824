import json
from math import log2

import numpy as np
import pytest
from scipy.stats import binomtest
from support import assert_fails, output_of, run

from lexsel_rbmt.evaluation.statistics import bootstrap_interval, paired_p_value

SRC = "1 ]\t^a/x/y$ ^b/x/y/z$ ^$ ^c/x/y$\n2 ]\t^d/x$ ^e/x/y$ ^f/x/y$\n"
REF = "1 ]\t^a/y$ ^b/y/z$ ^$ ^c/x/y$\n2 ]\t^d/x$ ^e/x$ ^f/y$\n"


def evaluate(folder, output, source=SRC, reference=REF):
    for name, text in [("src", source), ("ref", reference), ("out", output)]:
        (folder / name).write_text(text)
    return run("lexsel", "eval", "src", "ref", "--output", "out", "--json", cwd=folder)


def test_error_rate(tmp_path):
    # b has two right answers, c is not scored, and f is judged by its first candidate.
    result = json.loads(evaluate(tmp_path, "^a/y$ ^b/z$ ^c/y$ ^d/x$ ^e/x$ ^f/x/y$").stdout)
    assert (result["errors"], result["scored"], result["ler"]) == (1, 4, 25.0)
    assert result["first_candidate"] == 75.0


def test_ranking_measures(tmp_path):
    # The first right candidate is ranked 1, 2, 1 and 2; b's other right one is third.
    result = json.loads(evaluate(tmp_path, "^a/y$ ^b/x$ ^c/y$ ^d/x$ ^e/x$ ^f/x/y$").stdout)
    second = 1 / log2(3)
    assert result["mrr"] == 0.75
    assert result["ndcg_at_3"] == pytest.approx((2 + second + (second + 0.5) / (1 + second)) / 4)
    assert result["coverage"] == 75


def test_the_interval_is_the_binomial_one_for_independent_units():
    wrong = np.arange(2000) < 400
    error = 100 * 1.96 * (0.2 * 0.8 / 2000) ** 0.5
    assert bootstrap_interval(wrong, np.arange(2000)) == pytest.approx(
        (20 - error, 20 + error), abs=0.15
    )
    low, high = bootstrap_interval(wrong, np.arange(2000) // 4)
    assert high - low == pytest.approx(4 * error, rel=0.1)


def test_the_paired_test_agrees_with_the_exact_sign_test():
    first, second = np.arange(100) < 9, (np.arange(100) >= 9) & (np.arange(100) < 12)
    exact = binomtest(3, 12).pvalue
    assert paired_p_value(first, second, np.arange(100)) == pytest.approx(exact, abs=0.01)
    assert paired_p_value(first, first, np.arange(100)) == 1


def test_against_an_output_and_against_a_model(gold, model):
    def against(other):
        flags = ["--model", model, "--against", other, "--json"]
        return json.loads(output_of("lexsel", "eval", *gold, *flags))["against"]

    assert against(gold[0])["p_value"] < 0.001
    assert against(model)["p_value"] == 1


@pytest.mark.parametrize(
    ("files", "phrases"),
    [
        ({"output": SRC.replace("^e/x/y$", "")}, ["out, line 2", "'f'", "src, line 2"]),
        ({"output": SRC.replace("^f/x/y$", "")}, ["src has 6 units and out has 5"]),
        ({"output": SRC + "^g/x$"}, ["src has 6 units and out has 7"]),
        ({"output": REF, "source": REF, "reference": SRC}, ["ambiguous stream first"]),
        ({"output": SRC, "reference": SRC}, ["nothing to score"]),
        ({"output": "plain text"}, ["out: no units"]),
    ],
)
def test_files_that_do_not_match(tmp_path, files, phrases):
    assert_fails(evaluate(tmp_path, **files), 1, *phrases)


def test_a_model_with_each_method(gold, model):
    def errors(method):
        text = output_of("lexsel", "eval", *gold, "--model", model, "--method", method, "--json")
        assert f"method:{method}|" in json.loads(text)["signature"]
        return json.loads(text)["errors"]

    # Twelve times over: two orilla, and one each of bat, seal and old.
    assert errors("most-frequent") == 12 * 5
    assert [errors(method) for method in ("hmm1", "hmm2", "maxent", "memm")] == [0, 0, 0, 0]
