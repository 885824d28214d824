import os
import shutil
import struct
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BIN, ROOT, assert_fails, run, stream

from lexsel_rbmt import LexselError, Selector
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.edits import KnownForm, KnownForms
from lexsel_rbmt.model.file import FORMAT_VERSION, Model, read_model, write_model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import FIRST_ID, UNKNOWN, Vocabulary
from lexsel_rbmt.stage.scorers.loading import load_model


def test_round_trip(tmp_path):
    arrays = {"a": np.arange(6, dtype=">i4").reshape(2, 3), "b": np.ones(3, "f2"), "z": np.ones(0)}
    write_model(Model({"name": "año"}, arrays), tmp_path / "m")
    model = read_model(tmp_path / "m")
    assert model.metadata == {"name": "año"}
    assert {k: v.tolist() for k, v in model.arrays.items()} == {
        k: v.tolist() for k, v in arrays.items()
    }


@pytest.mark.parametrize(
    ("spoil", "phrases"),
    [
        (lambda data: b"", ["truncated", "again"]),
        (lambda data: data[:20], ["truncated", "again"]),
        (lambda data: data[:-1], ["truncated", "again"]),
        (lambda data: data + b"x", ["damaged", "again"]),
        (lambda data: data[:-70] + bytes([data[-70] ^ 1]) + data[-69:], ["damaged", "again"]),
        (lambda data: data[:8] + struct.pack("<I", 99) + data[12:], ["version 99", "Upgrade"]),
        (lambda data: b"<rules/>", ["not a lexsel model", "lexsel train"]),
    ],
)
def test_a_bad_model_gets_one_message(model, tmp_path, spoil, phrases):
    path = tmp_path / "bad"
    path.write_bytes(spoil(model.read_bytes()))
    assert_fails(run("lexsel-proc", path), 1, path, *phrases)


def test_a_missing_model_gets_one_message(tmp_path):
    assert_fails(run("lexsel-proc", tmp_path / "none"), 1, "No such file", "lexsel train")
    assert_fails(run("lexsel", "info", tmp_path), 1, "Is a directory")


def test_every_flipped_bit_of_the_preamble_is_caught(model, tmp_path):
    for bit in range(32 * 8):
        data = bytearray(model.read_bytes())
        data[bit // 8] ^= 1 << bit % 8
        (tmp_path / "bad").write_bytes(data)
        # A model is migrated by what it holds, so an earlier format's number does it no harm.
        if 0 < int.from_bytes(data[8:12], "little") < FORMAT_VERSION:
            assert read_model(tmp_path / "bad").metadata == read_model(model).metadata
            continue
        with pytest.raises(LexselError):
            Selector(tmp_path / "bad")


def test_a_scorer_from_the_future_asks_for_an_upgrade(model, tmp_path):
    future = read_model(model)
    future.metadata["methods"]["memm"]["oracle"] = [1, 1, 1, 1]
    write_model(future, tmp_path / "m")
    with pytest.raises(LexselError, match=r"oracle.*Upgrade"):
        Selector(tmp_path / "m", method="memm")


@given(st.lists(st.text(max_size=3), unique=True), st.text(max_size=3))
def test_vocabulary(strings, other):
    vocabulary = Vocabulary.build(strings)
    for number, string in enumerate(strings, FIRST_ID):
        assert (vocabulary.id(string), vocabulary.string(number)) == (number, string)
    assert (vocabulary.id(other) == UNKNOWN) == (other not in strings)


KEYS = st.lists(st.integers(-3, 20) | st.integers(-(2**63), 2**63 - 1))


@given(KEYS, KEYS)
def test_table_finds_exactly_the_matches(keys, queries):
    table = Table(Table.build(np.array(keys, np.int64), place=np.arange(len(keys))))
    found, rows = table.find(np.array(queries, np.int64))
    expected = [(q, k) for q, a in enumerate(queries) for k, b in enumerate(keys) if a == b]
    assert list(zip(found, table["place"][rows], strict=True)) == expected


def test_the_default_models_checksum_is_checked_too(model, tmp_path, monkeypatch):
    data = bytearray(model.read_bytes())
    data[-1] ^= 1
    (tmp_path / "m").write_bytes(data)
    monkeypatch.setattr("lexsel_rbmt.model.file.built_in_path", lambda *_: str(tmp_path / "m"))
    with pytest.raises(ModelError, match="checksum is wrong"):
        Selector()


@pytest.mark.parametrize(
    ("arrays", "tags"),
    [
        ({"maxent.scales.values": np.array([np.nan], np.float32)}, ()),
        ({"maxent.scales.vectors": np.zeros(0, np.float32)}, ()),
        ({"edits.forces": np.zeros(0, np.uint8)}, ()),
        ({"edits.origins": np.full(1, 9, np.uint8)}, ()),
        ({}, "<f>$^<m>"),
    ],
)
def test_scales_and_edits_are_checked(model, tmp_path, arrays, tags):
    forms = KnownForms((KnownForm("<n>", tags or "<n>"),))
    spoilt = with_edits(read_model(model), [forms.as_edit()])
    write_model(Model(spoilt.metadata, spoilt.arrays | arrays), tmp_path / "m")
    with pytest.raises(ModelError, match="damaged"):
        Selector(tmp_path / "m", join_terms=True).select(b"^a$")


@pytest.mark.parametrize(
    "path", sorted((ROOT / "data/models").glob("*.lexsel")), ids=lambda p: p.stem
)
def test_the_built_in_models_pass_every_check(path):
    assert load_model(path).metadata["settings"]["extend"]


def test_a_running_stage_survives_whatever_happens_to_its_file(model, tmp_path):
    shutil.copy(model, tmp_path / "m")
    command = [BIN / "lexsel-proc", "-z", tmp_path / "m"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as stage:

        def answer(text):
            stage.stdin.write(stream(text).encode() + b"\0")
            stage.stdin.flush()
            return b"".join(iter(lambda: stage.stdout.read(1).strip(b"\0"), b"")).decode()

        assert answer("river") == stream("river", True)
        # This is what `cp` does first.
        os.truncate(tmp_path / "m", 0)
        assert answer("river bank") == stream("river bank=orilla", True)
    assert stage.returncode == 0
