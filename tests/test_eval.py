import json

import pytest
from support import assert_fails, output_of, run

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
