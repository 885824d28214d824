"""A command that fails loses nothing, and a replaced file keeps its permissions."""

import os
import stat

import pytest
from support import assert_fails, output_of, run
from toy_pair import ToyPair

from lexsel_rbmt.errors import LexselError
from lexsel_rbmt.files.writing import write_all_or_none, write_atomically


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, fault):
    def pieces():
        yield b"new"
        raise fault

    (tmp_path / "m").write_bytes(b"old")
    with pytest.raises((KeyboardInterrupt, LexselError)):
        write_atomically(tmp_path / "m", pieces())
    assert (tmp_path / "m").read_bytes() == b"old"
    assert os.listdir(tmp_path) == ["m"]


def test_of_several_files_all_are_written_or_none(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with pytest.raises(LexselError, match="is a folder"):
        write_all_or_none({str(tmp_path / name): b"new" for name in "ab"})
    assert (tmp_path / "a").read_bytes() == b"old"
    assert sorted(os.listdir(tmp_path)) == ["a", "b"]


@pytest.mark.parametrize("permissions", [0o600, 0o640, 0o755])
def test_a_replaced_file_keeps_its_permissions_and_a_link_its_place(tmp_path, permissions):
    def pieces():
        (draft,) = tmp_path.glob("*.tmp")
        assert stat.S_IMODE(draft.stat().st_mode) == permissions
        yield b"new"

    (tmp_path / "m").write_bytes(b"old")
    (tmp_path / "m").chmod(permissions)
    (tmp_path / "link").symlink_to("m")
    write_atomically(tmp_path / "link", pieces())
    assert (tmp_path / "m").read_bytes() == b"new"
    assert stat.S_IMODE((tmp_path / "m").stat().st_mode) == permissions


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write any file")
def test_a_read_only_file_is_not_replaced(tmp_path):
    (tmp_path / "m").touch(0o444)
    with pytest.raises(LexselError, match="read-only"):
        write_atomically(tmp_path / "m", [b"new"])


def test_the_stage_keeps_its_output_file_if_its_input_cannot_be_read(model, tmp_path):
    (tmp_path / "out").write_text("old")
    assert_fails(run("lexsel-proc", model, tmp_path / "missing", tmp_path / "out"), 1, "missing")
    assert (tmp_path / "out").read_text() == "old"


@pytest.mark.parametrize("kind", ["txt", "line", "html", "html-noent", "latex", "rtf"])
def test_a_failing_program_fails_the_translation_in_every_format(model, tmp_path, kind):
    pair = ToyPair(tmp_path)
    pair.mode.write_text(pair.mode.read_text().rstrip() + " | lt-proc -g missing.bin\n")
    (tmp_path / "in").write_text("river bank.\n")
    (tmp_path / "out").write_text("old")
    flags = [*pair.flags, "--model", model, "-f", kind]
    result = run("lexsel", "translate", *flags, tmp_path / "in", tmp_path / "out")
    assert result.returncode == 1
    assert b"missing.bin" in result.stderr
    assert (tmp_path / "out").read_text() == "old"


def test_a_mode_overwrites_no_model_that_the_user_did_not_name(model, tmp_path):
    pair, folder = ToyPair(tmp_path), tmp_path / "out"
    folder.mkdir()
    others = [folder / name for name in ("aaa-bbb.lexsel", model.name)]
    for path in others:
        path.write_text("another model")
    output_of("lexsel", "mode", *pair.flags, "--model", model, "-o", folder)
    assert [path.read_text() for path in others] == ["another model"] * 2
    assert output_of("apertium", "-d", folder, "aaa-bbb", stdin=b"river.").strip() == "stream."
