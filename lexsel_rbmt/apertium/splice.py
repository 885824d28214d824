"""Writes a pair's mode with lexsel-proc in its slot, and translates through it."""

import io
import os
import re
import shlex
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.errors import ApertiumError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath, check_writable, make_folder, write_atomically

# apertium-apy splits commands at spaces and bars, and apertium-wblank-mode adds stages beside
# any command that names one of these files.
_UNSAFE = re.compile(r"""[\s|'"$\\]|auto(morf|gen)\.bin""")
# apertium itself cannot take these, even in quotes.
_FATAL = re.compile(r"[|\n]|auto(morf|gen)\.bin")


def write_mode(
    mode: Mode,
    folder: StrPath,
    model: StrPath | None = None,
    flags: Sequence[str] | None = (),
    replace_rules: bool = False,
    first_flags: Sequence[str] | None = None,
    tried: bool = False,
) -> Path:
    """Write `folder`/modes/NAME.mode, with the model and the program beside it if need be.

    `flags` are for the stage after the rules, and `first_flags` for one before them. With None,
    that stage is left out.
    """
    mode.slot()
    folder = Path(folder).absolute()
    is_copied = model is not None and _UNSAFE.search(os.path.abspath(model))
    if (is_copied or not _script()) and (sign := _FATAL.search(str(folder))):
        raise UsageError(
            f"apertium cannot run a mode with {sign[0]!r} in a path. Choose another folder."
        )
    path = _mode_path(mode, folder)
    words = [_script() or _launcher(folder)]
    if model is not None:
        words.append(os.path.abspath(model))
        if is_copied:
            words[-1] = str(folder / f"{mode.name}.lexsel")
            write_atomically(words[-1], [Path(model).read_bytes()])
    if any(_UNSAFE.search(word) for word in words):
        warn(f"apertium-apy cannot run a mode from {folder}: the path has a space or the like.")
    first, last = (
        None if each is None else shlex.join([words[0], *each, *words[1:]])
        for each in (first_flags, flags)
    )
    _write(path, mode.with_stage(last, replace_rules, first), tried)
    return path


def write_stock_mode(mode: Mode, folder: StrPath, tried: bool = False) -> Path:
    path = _mode_path(mode, Path(folder).absolute())
    _write(path, mode.stock_text(), tried)
    return path


def _write(path: Path, text: str, tried: bool) -> None:
    """If it is `tried`, and Apertium is at hand, a mode must run before it is written."""
    data = text.encode(errors="surrogateescape")
    if tried and shutil.which("apertium"):
        with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch:
            (trial := Path(scratch, "modes", path.name)).parent.mkdir()
            trial.write_bytes(data)
            try:
                with redirect_stderr(io.StringIO()):
                    list(translate(trial, [], [b"1\n"]))
            except ApertiumError as error:
                raise ApertiumError(f"{path} is not written: {error}") from error
    write_atomically(path, [data])


def _mode_path(mode: Mode, folder: Path) -> Path:
    path = folder / "modes" / f"{mode.name}.mode"
    make_folder(path.parent)
    check_writable(path, [mode.path])
    return path


def _script() -> str | None:
    """One word that starts this lexsel's stage from anywhere, since `-z` is put after it."""
    script = Path(sysconfig.get_path("scripts"), "lexsel-proc")
    return str(script) if os.access(script, os.X_OK) and not _UNSAFE.search(str(script)) else None


def _launcher(folder: Path) -> str:
    launcher = folder / "lexsel-proc"
    root = shlex.quote(str(Path(__file__).resolve().parents[2]))
    command = f"{shlex.quote(sys.executable)} -P -m lexsel_rbmt.commands.proc"
    text = f'#!/bin/sh\nPYTHONPATH={root} exec {command} "$@"\n'
    write_atomically(launcher, [os.fsencode(text)])
    launcher.chmod(0o755)
    return str(launcher)
