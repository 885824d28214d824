import os
import subprocess

import pytest
from support import BIN, assert_fails, output_of, reply, run, stream

SENTENCE = "the river bank=orilla is here ."
AMBIGUOUS, DECIDED = stream(SENTENCE).encode(), stream(SENTENCE, True).encode()


def start(*arguments):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([BIN / "lexsel-proc", *arguments], bufsize=0, **pipes)


@pytest.mark.parametrize("flags", [[], ["-z"], ["-z", "-z", "-m"], ["-zm"]])
def test_each_nul_is_answered_while_input_stays_open(model, flags):
    with start(*flags, model) as process:
        for request in [AMBIGUOUS + b" \0[/NONCE:x]\0", b"\0\0", b"^open\0", b"[open\0", b"\\\0"]:
            process.stdin.write(request)
            expected = request.replace(AMBIGUOUS, DECIDED)
            assert reply(process, len(expected)) == expected
        assert process.communicate() == (b"", b"")
    assert process.returncode == 0


def test_files_and_flags_in_any_order(model, tmp_path):
    (tmp_path / "in").write_bytes(AMBIGUOUS + b"\xff")
    assert output_of("lexsel-proc", model, "-z", tmp_path / "in", "-m", tmp_path / "out") == ""
    assert (tmp_path / "out").read_bytes() == DECIDED + b"\xff"


def test_the_input_is_never_overwritten(model, tmp_path):
    path = tmp_path / "in"
    path.write_bytes(AMBIGUOUS)
    assert_fails(run("lexsel-proc", model, path, path), 2, "would be lost")
    assert path.read_bytes() == AMBIGUOUS


def test_trace_in_a_c_locale(model):
    environment = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    data = stream("the cave bat is here . x:y,z").encode()
    result = run("lexsel-proc", "-t", "--min-confidence", 0.6, model, stdin=data, env=environment)
    bat, unknown = [line.split("\t") for line in result.stderr.decode().splitlines()]
    assert bat[:2] == ["bat<n><sg>", "murciélago<n><m><sg>"]
    assert sum(float(field.rpartition("=")[2]) for field in bat[2:]) == pytest.approx(1, abs=2e-3)
    assert unknown[1:] == ["(unchanged)", "y<n><m><sg>=0.500", "z<n><m><sg>=0.500"]
    assert result.stdout.decode() == stream("the cave bat=murciélago is here . x:y,z", True)


def test_a_closed_pipe_ends_it_quietly(model):
    with start(model) as process:
        process.stdout.close()
        process.stdin.write(AMBIGUOUS + b"\0")
        assert process.wait(60) == 141
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        (["--beam", "0"], "at least 1"),
        (["--min-confidence", "nan"], "from 0 to 1"),
        (["--method", "oracle"], "hmm1"),
        (["--frobnicate"], "--help"),
    ],
)
def test_bad_flags(model, flags, phrase):
    assert_fails(run("lexsel-proc", *flags, model), 2, phrase)


def test_missing_input(model, tmp_path):
    assert_fails(run("lexsel-proc", model, tmp_path / "none"), 1, "none: No such file")


def test_the_stage_imports_nothing_heavy():
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    result = run("lexsel-proc", "--extend", stdin=AMBIGUOUS, env=environment)
    assert result.returncode == 0
    log = result.stderr.decode()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "lexsel_rbmt" in imported
    assert not imported & {"numpy", "scipy", "sklearn", "joblib", "nltk", "lxml", "tqdm"}
