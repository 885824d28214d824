"""Input past the limits, and the kinds of fault that fuzzing looks for."""

import gzip
import random
import runpy
from importlib import import_module

import numpy as np
import pytest
from support import ROOT, stream

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.files import text_file as text
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.lexicons.wordnet import read_wordnet
from lexsel_rbmt.stream.scanner import MAX_TOKEN_BYTES
from lexsel_rbmt.stream.units import MAX_CANDIDATES

FUZZ_TARGETS = runpy.run_path(str(ROOT / "benchmarks/fuzz/__init__.py"))["TARGETS"]


@pytest.mark.parametrize(
    ("unit", "message"),
    [
        ("^a/b/" + "c" * MAX_TOKEN_BYTES + "$", "over 65,536 bytes"),
        ("^a" + "/b" * (MAX_CANDIDATES + 1) + "$", "over 256 candidates"),
    ],
    ids=["size", "candidates"],
)
def test_the_trainer_refuses_what_the_stage_passes_through(tmp_path, model, unit, message):
    (path := tmp_path / "src").write_text(f"{stream('the bank')}\n{unit}\n")
    with pytest.raises(LexselError, match=f"src, line 2: .*{message}"):
        train(tmp_path / "m", biltrans=path, ref=path)
    assert Selector(model).select(unit.encode()) == unit.encode()


def test_a_line_without_end(tmp_path):
    (tmp_path / "f").write_bytes(gzip.compress(b"a\n" + b"word " * (text.MAX_LINE_CHARACTERS // 4)))
    with pytest.raises(LexselError, match="f, line 2: over 10,000,000 characters"):
        list(text.read_lines(tmp_path / "f"))


def test_a_mode_of_one_huge_word(tmp_path):
    (tmp_path / "a.mode").write_text("lt-proc -b " + "x" * 1_000_000)
    with pytest.raises(LexselError, match=r"a\.mode: .*over 50,000 characters"):
        Mode.read(tmp_path / "a.mode")


def test_xml_on_one_line_may_be_longer(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE_CHARACTERS", 1000)
    monkeypatch.setattr("lexsel_rbmt.files.decoding.MAX_LINE_CHARACTERS", 1000)
    unit = '<tu><tuv xml:lang="en"><seg>a</seg></tuv><tuv xml:lang="es"><seg>b</seg></tuv></tu>'
    (tmp_path / "f").write_text(f"<tmx><body>{unit * 100}</body></tmx>")
    assert list(read_bitext([], [], [tmp_path / "f"], languages=("en", "es"))) == [("a", "b")] * 100


def test_endless_text_between_two_tags(tmp_path):
    (tmp_path / "f").write_text("<tmx><tu>\n" + "a word\n" * 1_600_000 + "</tu></tmx>")
    with pytest.raises(LexselError, match=r"f, line \d+: malformed XML: .*(?i:huge|too long)"):
        list(read_bitext([], [], [tmp_path / "f"]))


def test_an_undeclared_prefix_in_xml(tmp_path):
    (tmp_path / "f").write_text('<tmx><tu><tuv x:lang="en"><y:seg>a</y:seg></tuv></tu></tmx>')
    with pytest.raises(LexselError, match="malformed XML"):
        list(read_bitext([], [], [tmp_path / "f"]))


def test_xml_nesting(tmp_path):
    (tmp_path / "f").write_text("<tmx>\n" + "<a>" * 1000)
    with pytest.raises(LexselError, match=r"f, line 2: .*depth in document: 256"):
        list(read_bitext([], [], [tmp_path / "f"]))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("vocabulary.words.slots", lambda array: np.full_like(array, 2)),
        ("vocabulary.labels.offsets", lambda array: array[::-1]),
        ("frequency.pairs.buckets", lambda array: array + 1),
        ("frequency.pairs.counts", lambda array: array * np.nan),
        ("frequency.targets", lambda array: array[:1]),
        ("hmm.backoff", np.zeros_like),
        ("mix.tiers", lambda array: array + 9),
        ("questions.nodes.children", np.zeros_like),
    ],
)
def test_arrays_that_would_hang_or_crash_the_stage(model, tmp_path, name, change):
    stored = read_model(model)
    write_model(
        Model(stored.metadata, stored.arrays | {name: change(stored.arrays[name])}), tmp_path / "m"
    )
    with pytest.raises(LexselError, match=f"damaged .*{name.rpartition('.')[0]}"):
        Selector(tmp_path / "m", scorers="frequency,hmm1,questions")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"settings": {"method": "mix", "beam": -1, "scorers": None, "words": None}},
            "settings.beam",
        ),
        ({"methods": {"mix": {"memm": [1]}}}, "length >= 4"),
        ({"parts": {"maxent": {"templates": ["colour+1"]}}}, "Upgrade lexsel"),
        ({"parts": {}}, "maxent is missing"),
    ],
)
def test_metadata_of_the_wrong_form(model, tmp_path, change, message):
    stored = read_model(model)
    write_model(Model(stored.metadata | change, stored.arrays), tmp_path / "m")
    with pytest.raises(LexselError, match=message):
        Selector(tmp_path / "m")


@pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning")
@pytest.mark.parametrize("name", FUZZ_TARGETS)
def test_the_fuzz_targets_hold_on_their_seeds_and_on_mutants(tmp_path, monkeypatch, name):
    """Each target's `check` has the assertions."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    target, chance = import_module(f"fuzz.{name}"), random.Random(1)
    seeds = target.seeds(tmp_path)
    assert seeds
    for seed in seeds:
        cut = chance.randrange(1, len(seed) + 1)
        for data in (seed, seed[:cut], seed[:cut] + chance.choice(target.WORDS) + seed[cut:]):
            target.check(data, tmp_path)


def against_verses(path):
    path.with_name("other").write_text("Genesis 1:1 One\nGenesis 1:2 Two\n")
    return read_bitext([path], [path.with_name("other")])


@pytest.mark.parametrize(
    "markup", ["<" + "w" * 200_000, "&#" + "1" * 200_000 + ";"], ids=["tag", "number"]
)
def test_endless_markup_in_a_verse(tmp_path, markup):
    (path := tmp_path / "f").write_text(f"$$$Genesis 1:1\nOne {markup}\n$$$Genesis 1:2\nTwo\n")
    first, second = against_verses(path)
    assert first[0].startswith("One ") and second == ("Two", "Two")


def test_an_endless_verse_key(tmp_path):
    (path := tmp_path / "f").write_text(f"$$$Genesis 1:1\nOne\n$$${'.1' * 200_000} x\n")
    with pytest.raises(LexselError, match=r"line 3: .* no verse"):
        list(against_verses(path))


def test_an_endless_synset_number(tmp_path):
    (tmp_path / "data.noun").write_text(f"{'1' * 5000} 03 n 01 year 0\n")
    with pytest.raises(LexselError, match=r"data\.noun, line 1: not a synset"):
        read_wordnet(tmp_path, tmp_path / "tab")
