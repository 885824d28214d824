"""Writes a pair's mode with lexsel-proc in its slot, and translates through it."""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pipeline import failure
from lexsel_rbmt.errors import ApertiumError, warn
from lexsel_rbmt.files import StrPath, check_writable, make_folder, write_atomically

# apertium-apy splits commands at spaces and bars, and apertium-wblank-mode adds stages beside
# any command that names one of these files.
_UNSAFE = re.compile(r"""[\s|'"$\\]|auto(morf|gen)\.bin""")


def write_mode(
    mode: Mode,
    folder: StrPath,
    model: StrPath | None = None,
    flags: Sequence[str] | None = (),
    replace_rules: bool = False,
    first_flags: Sequence[str] | None = None,
) -> Path:
    """Write `folder`/modes/NAME.mode, with the model and the program beside it if need be.

    `flags` are for the stage after the rules, and `first_flags` for one before them. With None,
    that stage is left out.
    """
    mode.slot()
    folder = Path(folder).absolute()
    path = _mode_path(mode, folder)
    words = [_program(folder)]
    if model is not None:
        words.append(os.path.abspath(model))
        if _UNSAFE.search(words[-1]):
            words[-1] = str(folder / f"{mode.name}.lexsel")
            write_atomically(words[-1], [Path(model).read_bytes()])
    if any(_UNSAFE.search(word) for word in words):
        warn(f"apertium-apy cannot run a mode from {folder}: the path has a space or the like.")
    first, last = (
        None if each is None else shlex.join([words[0], *each, *words[1:]])
        for each in (first_flags, flags)
    )
    write_atomically(path, [_encoded(mode.with_stage(last, replace_rules, first))])
    return path


def write_stock_mode(mode: Mode, folder: StrPath) -> Path:
    path = _mode_path(mode, Path(folder).absolute())
    write_atomically(path, [_encoded(mode.stock_text())])
    return path


def run_apertium(mode: Path, flags: Sequence[str], source: IO[bytes], sink: IO[bytes]) -> None:
    """Translate with `apertium`, failing if any program of the mode does."""
    with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch:
        # apertium runs the mode as a script on a pipe, where only the last program's status counts.
        hook = Path(scratch, "pipefail.sh")
        hook.write_text("case $0 in /dev/fd/* | /proc/*) set -o pipefail ;; esac\n")
        try:
            result = subprocess.run(
                ["apertium", "-d", str(mode.parent.parent), *flags, mode.stem],
                stdin=source,
                stdout=sink,
                stderr=subprocess.PIPE,
                env={**os.environ, "BASH_ENV": str(hook), "LC_ALL": "C.UTF-8"},
                check=False,
            )
        except FileNotFoundError as error:
            raise ApertiumError("cannot run apertium. Install it, or put it on PATH.") from error
    if result.returncode == 141 and not result.stderr:
        raise BrokenPipeError
    if result.returncode:
        raise failure(f"the {mode.stem} pipeline", result.returncode, result.stderr)
    sys.stderr.write(result.stderr.decode(errors="replace"))


def _mode_path(mode: Mode, folder: Path) -> Path:
    path = folder / "modes" / f"{mode.name}.mode"
    make_folder(path.parent)
    check_writable(path, [mode.path])
    return path


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _program(folder: Path) -> str:
    """One word that starts this lexsel's stage from anywhere, since `-z` is put after it."""
    script = Path(sysconfig.get_path("scripts"), "lexsel-proc")
    if os.access(script, os.X_OK) and not _UNSAFE.search(str(script)):
        return str(script)
    launcher = folder / "lexsel-proc"
    root = shlex.quote(str(Path(__file__).resolve().parents[2]))
    command = f"{shlex.quote(sys.executable)} -P -m lexsel_rbmt.commands.proc"
    text = f'#!/bin/sh\nPYTHONPATH={root} exec {command} "$@"\n'
    write_atomically(launcher, [os.fsencode(text)])
    launcher.chmod(0o755)
    return str(launcher)
