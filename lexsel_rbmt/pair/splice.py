"""Writes a pair's mode with lexsel-proc in its slot."""

import io
import os
import re
import shlex
import shutil
import sys
import sysconfig
import tempfile
from contextlib import redirect_stderr
from pathlib import Path

from lexsel_rbmt.apertium.checkout.modes_file import edited_modes
from lexsel_rbmt.apertium.modes import STAGE, Mode
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.errors import ApertiumError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath, check_writable, make_folder, write_atomically
from lexsel_rbmt.pair.built_in_models import DEFAULT_PAIR, built_in_models, is_built_in
from lexsel_rbmt.pair.stage import Options, Stage

# apertium-apy splits commands at spaces and bars, and apertium-wblank-mode adds stages beside
# any command that names one of these files.
_UNSAFE = re.compile(r"""[\s|'"$\\]|auto(morf|gen)\.bin""")
# apertium itself cannot take these, even in quotes.
_FATAL = re.compile(r"[|\n]|auto(morf|gen)\.bin")


def write_mode(stage: Stage, mode: Mode, folder: StrPath, tried: bool = False) -> Path:
    """Write `folder`/modes/NAME.mode, and return its path. It is first `tried`, if that is set."""
    folder = Path(folder).absolute()
    path = folder / "modes" / f"{mode.name}.mode"
    model = stage.model and os.path.abspath(stage.model.path)
    # lexsel-proc finds its default by itself, wherever lexsel is installed later.
    model = None if model == str(built_in_models().get(DEFAULT_PAIR)) else model
    is_copied = model and _UNSAFE.search(model)
    if stage.model and (is_copied or not _script()) and (sign := _FATAL.search(str(folder))):
        raise UsageError(
            f"apertium cannot run a mode with {sign[0]!r} in a path. Choose another folder."
        )
    make_folder(path.parent)
    check_writable(path, [mode.path])
    if stage.model is None:
        return _write(path, mode.stock_text(), tried)
    if model and is_copied:
        data, model = Path(model).read_bytes(), str(folder / f"{mode.name}.lexsel")
        write_atomically(model, [data])
    program, files = _script() or _launcher(folder), [model] if model else []
    if any(map(_UNSAFE.search, [program, *files])):
        warn(f"apertium-apy cannot run a mode from {folder}: the path has a space or the like.")
    return _write(path, mode.with_stage(*_ours(stage, program, files)), tried)


def merge_stage(stage: Stage, mode: Mode, modes_file: StrPath) -> Path:
    """Put the stage into a checkout's modes.xml, and return its model's path in the checkout.

    A model from elsewhere is copied there, since the pair must ship it.
    """
    if stage.model is None:
        raise UsageError(f"{mode.name} has no model. Name one with --model.")
    folder, model = Path(modes_file).resolve().parent, Path(stage.model.path).resolve()
    is_inside = model.is_relative_to(folder) and not is_built_in(model)
    inside = model.relative_to(folder) if is_inside else Path(f"{mode.name}.lexsel")
    if _UNSAFE.search(str(inside)):
        raise UsageError(f"apertium cannot run a model that is called {inside}. Rename it.")
    ours = _ours(stage, STAGE, [str(inside)])
    edited = edited_modes(modes_file, mode.name, lambda own: own.stages_with(*ours))
    if not is_inside:
        if (copy := folder / inside).exists() and copy.read_bytes() != model.read_bytes():
            raise UsageError(f"{copy} is another model. Name that one with --model, or move it.")
        write_atomically(copy, [model.read_bytes()])
    write_atomically(modes_file, [edited])
    return inside


def merge_rules(rules: str, mode: Mode, modes_file: StrPath) -> None:
    """Have the mode run compiled rules after any of its own, and no lexsel-proc."""
    name = os.path.relpath(rules, Path(modes_file).parent)

    def stages_of(own: Mode) -> list[str]:
        is_there = any(name in command for command in own.rules())
        return own.stages_with(None if is_there else shlex.join(["lrx-proc", "-m", name]))

    write_atomically(modes_file, [edited_modes(modes_file, mode.name, stages_of)])


def _ours(stage: Stage, program: str, files: list[str]) -> tuple[str | None, bool, str | None]:
    """The arguments of `Mode.with_stage`."""
    first, last = (
        None if own is None else shlex.join([program, *stage.other_flags, *_flags(own), *files])
        for own in stage.selector_options()
    )
    return last, not stage.keeps_rules, first


def _flags(options: Options) -> list[str]:
    return [
        f"--{name.replace('_', '-')}{'' if value is True else f'={value}'}"
        for name, value in options.items()
    ]


def _write(path: Path, text: str, tried: bool) -> Path:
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
