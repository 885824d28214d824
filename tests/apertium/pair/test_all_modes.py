"""One command for all pairs: the folder of modes, and the script that stands for `apertium`."""

import os
import shutil
from pathlib import Path

import pytest
from support import BIN, MODES, assert_fails, needs, output_of, run
from toy_pair import ToyPair

from lexsel_rbmt import train

pytestmark = needs("eng-spa", "nno-nob", "lt-comp", "cg-comp")
PARTY, STOCK, OURS = b"The party won the election.", "La fiesta", "El partido"


@pytest.fixture
def pairs(tmp_path):
    """Stands for /usr/share/apertium, so that a test can upgrade a pair."""
    (modes := tmp_path / "share/modes").mkdir(parents=True)
    for name in ("eng-spa", "spa-eng_US", "nno-nob"):
        shutil.copy(MODES / f"{name}.mode", modes)
    (modes / "eng-spa-biltrans.mode").write_text(
        (MODES / "eng-spa.mode").read_text().partition("| lrx-proc")[0]
    )
    (modes / "empty.mode").touch()
    return modes.parent


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def translated(folder, name="eng-spa", text=PARTY):
    return output_of("apertium", "-d", folder, name, stdin=text)


def test_the_folder_has_every_mode_and_the_stage_where_there_is_a_model(pairs, tmp_path):
    before, folder = contents(pairs), tmp_path / "all"
    said = output_of("lexsel", "mode", "-d", pairs, "-o", folder)
    assert "1 of the 5 installed modes" in said and "eng-spa  gains +" in said
    assert translated(folder).startswith(OURS)
    assert translated(folder, "nno-nob", b"Ein hund") == translated(pairs, "nno-nob", b"Ein hund")
    links = {path.stem for path in folder.glob("modes/*") if path.is_symlink()}
    assert links == {"spa-eng_US", "nno-nob", "eng-spa-biltrans", "empty"}
    # It names no folder of models, which an upgrade of Python would move.
    assert ".lexsel" not in (folder / "modes/eng-spa.mode").read_text()
    assert output_of("lexsel", "mode", "-d", pairs, "-o", folder) == said
    assert contents(pairs) == before


def test_a_users_model_is_kept_and_no_link_is_written_through(tmp_path):
    pair, folder = ToyPair(tmp_path / "pair", rules="bank:lender"), tmp_path / "all"
    train(tmp_path / "m", **pair.keywords, **pair.bitext(), jobs=1, method="maxent")
    output_of("lexsel", "mode", "-d", pair.folder, "-o", folder)
    before, own = contents(pair.folder), ["--model", tmp_path / "m", "--replace-rules"]
    output_of("lexsel", "mode", *pair.flags, *own, "-o", folder)
    assert contents(pair.folder) == before
    # An upgrade gives the pair one more step.
    pair.mode.write_text(pair.mode.read_text().strip() + " | tr s S\n")
    assert f"your model {tmp_path / 'm'}" in output_of(
        "lexsel", "mode", "-d", pair.folder, "-o", folder
    )
    assert pair.translate("river bank.", folder) == "Stream Shore."


def test_a_users_own_mode_and_the_pairs_folder_are_never_replaced(pairs, tmp_path):
    (mine := tmp_path / "all/modes/eng-spa.mode").parent.mkdir(parents=True)
    mine.write_text("cat\n")
    result = run("lexsel", "mode", "-d", pairs, "-o", tmp_path / "all")
    assert result.returncode == 0 and b"left as it is" in result.stderr
    assert mine.read_text() == "cat\n"
    assert_fails(run("lexsel", "mode", "-d", pairs, "-o", pairs), 2, "another folder")
    flags = ["-d", tmp_path / "all", "--pair", "nno-nob", "-o", tmp_path / "all"]
    assert run("lexsel", "mode", *flags).returncode == 2
    assert_fails(run("lexsel", "mode", "--model", "eng-spa", "-o", tmp_path), 2, "--pair")


@pytest.fixture
def shell(pairs, tmp_path):
    """Runs a command as a user who has just these pairs, and a copy of the `lexsel` command."""
    (programs := tmp_path / "my home/.local/bin").mkdir(parents=True)
    shutil.copy(BIN / "lexsel", programs)
    path = os.pathsep.join([str(programs), str(Path(shutil.which("apertium")).parent), os.defpath])
    environment = {"HOME": str(tmp_path / "my home"), "PATH": path, "APERTIUM_DATADIR": str(pairs)}
    return lambda command: run("sh", "-c", command, stdin=PARTY, env=environment)


def test_plain_apertium_is_switched_on_and_off(shell, pairs, tmp_path):
    before = contents(tmp_path)
    assert not shell("lexsel mode --install && lexsel mode --install").stderr
    assert shell("apertium eng-spa").stdout.decode().startswith(OURS)
    assert b"nno-nob" in shell("apertium -l").stdout
    assert shell(f"apertium -d {pairs} eng-spa").stdout.decode().startswith(STOCK)
    assert b"fiesta-]" in shell("lexsel diff --pair eng-spa").stdout
    assert b"Removed" in shell("lexsel mode --uninstall").stdout
    assert shell("apertium eng-spa").stdout.decode().startswith(STOCK)
    assert contents(tmp_path) == before
    assert b"nothing to undo" in shell("lexsel mode --uninstall").stdout


def test_it_outlasts_an_upgrade_of_a_pair_and_the_loss_of_lexsel(shell, pairs):
    shell("lexsel mode --install")
    mode = pairs / "modes/eng-spa.mode"
    (new := mode.with_suffix(".new")).write_text(mode.read_text().strip() + " | tr p P\n")
    # A package's files keep the date on which it was built.
    os.utime(new, (0, 0))
    new.replace(mode)
    shutil.copy(MODES / "spa-eng.mode", pairs / "modes")
    (pairs / "modes/nno-nob.mode").unlink()
    assert shell("apertium eng-spa").stdout.decode().startswith("El Partido")
    listed = shell("apertium -l").stdout.split()
    assert b"spa-eng" in listed and b"nno-nob" not in listed
    result = shell("rm ~/.local/bin/lexsel; apertium eng-spa")
    assert result.stdout.decode().startswith(STOCK) and b"the stock pairs run" in result.stderr


def test_another_program_of_that_name_is_not_replaced(shell):
    shell("echo 'exec /usr/bin/apertium' > ~/.local/bin/apertium; chmod +x ~/.local/bin/apertium")
    assert_fails(shell("lexsel mode --install"), 2, "was not written by lexsel")
    assert b"nothing to undo" in shell("lexsel mode --uninstall").stdout


def test_it_says_if_the_script_is_not_on_the_path(shell):
    result = shell(f"PATH={os.defpath} ~/.local/bin/lexsel mode --install")
    assert result.returncode == 0 and b"export PATH=" in result.stderr
