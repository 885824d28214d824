"""With Debian's Apertium programs and pairs."""

import gzip
import os
import shutil

import pytest
from support import BIN, MODES, ROOT, assert_fails, needs, output_of, run

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.examples.analysis import shards

pytestmark = needs("eng-spa", "eng-cat", "nob-nno")

TEXT = b"The party won the election.\nWe need a new agricultural policy.\n"
AWKWARD = ["", "^a/b$ [open", "\\", "nul\0here", "a\u2028b\x85c\x0cd\re", "\uffff <b> @{}*#+~", "["]
ENGLISH = ["The party won the election.", "We danced at the party all night."]
SPANISH = ["El partido ganó las elecciones.", "Bailamos en la fiesta toda la noche."]


def write_bitext(folder, source, target):
    (folder / "en").write_text("".join(f"{line}\n" for line in source), "utf-8")
    (folder / "es").write_bytes(gzip.compress("".join(f"{line}\n" for line in target).encode()))
    return {"source": folder / "en", "target": folder / "es"}


def translate(*flags, text=TEXT, pair="eng-spa", **options):
    return output_of("lexsel", "translate", "--pair", pair, *flags, stdin=text, **options)


@pytest.mark.parametrize("flags", [[], ["--replace-rules"], ["-f", "html", "--beam", "2"]])
def test_translate(flags):
    output = translate(*flags, env=os.environ | {"LC_ALL": "C"})
    assert "El partido ganó" in output
    assert "política agrícola" in output


@pytest.mark.parametrize("flags", [[], ["-z"], ["-f", "html"]])
def test_the_written_mode_runs_under_apertium(tmp_path, flags):
    output_of("lexsel", "mode", "--pair", "eng-spa", "-o", "out", cwd=tmp_path)
    output = output_of("apertium", *flags, "-d", tmp_path / "out", "eng-spa", stdin=TEXT)
    assert "El partido ganó" in output
    assert "política agrícola" in output


@pytest.mark.parametrize("name", ["my model", "x.automorf.bin"])
def test_a_model_whose_path_would_break_the_mode_is_copied(tmp_path, name):
    shutil.copy(ROOT / "data/models/eng-spa.lexsel", tmp_path / name)
    output_of("lexsel", "mode", "--pair", "eng-spa", "--model", name, "-o", "out", cwd=tmp_path)
    assert name not in (tmp_path / "out/modes/eng-spa.mode").read_text()
    assert "partido" in output_of("apertium", "-d", tmp_path / "out", "eng-spa", stdin=TEXT)


def test_a_model_for_another_pair_is_refused():
    flags = ["--pair", "eng-cat", "--model", ROOT / "data/models/eng-spa.lexsel"]
    result = run("lexsel", "translate", *flags, stdin=b"The dog.")
    assert_fails(result, 2, "is for eng-spa, not eng-cat")


@pytest.mark.parametrize("pair", ["eng-spa", "eng-cat", "nob-nno"])
def test_lines_stay_in_step_whatever_they_hold(pair):
    lines = [line for index, odd in enumerate(AWKWARD) for line in (odd, f"{7000 + index}")]
    output = pipeline.analyse(find_mode(pair).up_to_slot(), list(map(pipeline.deformat, lines)))
    assert [line[:5] for line in output[1::2]] == [f"^{n}".encode() for n in lines[1::2]]


@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
def test_train_from_bitext(tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_LINES", 16)
    english = [*AWKWARD, "x" * 10_001, *ENGLISH * 15]
    files = write_bitext(tmp_path, english, [*["Hola."] * (len(AWKWARD) + 1), *SPANISH * 15])
    summary = train(tmp_path / "a", pair="eng-spa", jobs=2, work=tmp_path / "work", **files)
    assert summary["pairs_read"] == len(english)
    assert summary["pairs_skipped"] == {"empty": 1, "too long": 1}
    assert summary["examples"] == 30
    output = translate("--model", tmp_path / "a", text=" ".join(ENGLISH).encode())
    assert output.index("partido") < output.index("fiesta")

    train(tmp_path / "b", pair="eng-spa", jobs=1, **files)
    monkeypatch.setattr(shards, "_analysed", None)
    train(tmp_path / "c", pair="eng-spa", work=tmp_path / "work", **files)
    assert len({(tmp_path / name).read_bytes() for name in "abc"}) == 1


@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
@pytest.mark.parametrize(
    ("pair", "source", "target"),
    [
        ("eng-cat", "The party is big.", "La diada és gran."),
        ("nob-nno", "Jeg liker forskjellen.", "Eg liker skilet."),
    ],
)
def test_other_pairs_learn_what_their_bitext_says(tmp_path, pair, source, target):
    train(tmp_path / "m", pair=pair, **write_bitext(tmp_path, [source] * 6, [target] * 6))
    flags = ["--model", tmp_path / "m", "--replace-rules"]
    assert translate(*flags, text=source.encode(), pair=pair).strip() == target
    assert output_of("apertium", pair, stdin=source.encode()).strip() != target


def test_an_unknown_pair():
    assert_fails(run("lexsel", "translate", "--pair", "eng-xyz"), 1, "eng-xyz", "-d DIR", "eng-spa")


@pytest.mark.parametrize(
    ("stage", "phrase"),
    [
        ("lt-proc /no/such.bin", "/no/such.bin"),
        ("no-such-program", "no-such-program"),
        ("DIES", "pair is built"),
    ],
)
def test_a_program_that_dies_gets_one_message(tmp_path, stage, phrase):
    (tmp_path / "dies").write_text("#!/bin/sh\nexit 3\n")
    (tmp_path / "dies").chmod(0o755)
    (tmp_path / "modes").mkdir()
    text = (MODES / "eng-spa.mode").read_text()
    text = text.replace("apertium-pretransfer", stage.replace("DIES", str(tmp_path / "dies")))
    (tmp_path / "modes/eng-spa.mode").write_text(text)
    pair = ["--pair", "eng-spa", "-d", tmp_path]
    assert_fails(run("lexsel", "translate", *pair, stdin=TEXT), 1, phrase)

    write_bitext(tmp_path, ENGLISH, SPANISH)
    (tmp_path / "m").write_bytes(b"old")
    flags = ["--source", "en", "--target", "es", "-o", "m", "-q"]
    assert_fails(run("lexsel", "train", *pair, *flags, cwd=tmp_path), 1, phrase)
    assert (tmp_path / "m").read_bytes() == b"old"


def test_a_program_that_loses_lines_is_caught():
    with pytest.raises(LexselError, match="lost or added lines"):
        pipeline.analyse([["tr", "-s", "\\0"]], [b"a", b"", b"b"])


def test_demo():
    row = next(line for line in output_of("lexsel", "demo").splitlines() if "party won" in line)
    assert row.index("La fiesta ganó") < row.index("El partido ganó")


def test_demo_without_apertium():
    output = output_of("lexsel", "demo", env={"PATH": str(BIN)})
    assert "not installed" in output
    assert next(line for line in output.splitlines() if "party won" in line).endswith("partido")
