"""Writes a pair's mode with lexsel-proc in its slot."""

import io
import os
import re
import shlex
import sys
import sysconfig
import tempfile
from contextlib import redirect_stderr
from pathlib import Path

from lexsel_rbmt.apertium.checkout.modes_file import edited_modes
from lexsel_rbmt.apertium.modes import READ_NOTES, STAGE, Mode, mode_text
from lexsel_rbmt.apertium.pair.built_in_models import is_built_in
from lexsel_rbmt.apertium.pair.stage import Options, Stage
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.apertium.wrapper import stock_apertium
from lexsel_rbmt.errors import ApertiumError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import unwarned
from lexsel_rbmt.files.writing import (
    check_not_inputs,
    make_folder,
    write_all_or_none,
    write_atomically,
)

# apertium-apy splits commands at spaces and bars, and apertium-wblank-mode adds stages beside
# any command that names one of these files.
_UNSAFE = re.compile(r"""[\s|'"$\\]|auto(morf|gen)\.bin""")
# apertium itself cannot take these, even in quotes.
_FATAL = re.compile(r"[|\n]|auto(morf|gen)\.bin")
_STAGE_MODULE = "lexsel_rbmt.commands.proc"

ModeFiles = dict[Path, bytes]


def write_mode(stage: Stage, mode: Mode, folder: StrPath, tried: bool = False) -> Path:
    """Write `folder`/modes/NAME.mode, and return its path. It is first `tried`, if that is set."""
    path = Path(folder, "modes", f"{mode.name}.mode").absolute()
    files = mode_files(stage, mode, path.parent.parent)
    if tried:
        try_mode(stage, mode, path)
    write_mode_files(files, path.parent)
    return path


def mode_files(stage: Stage, mode: Mode, folder: Path) -> ModeFiles:
    """The mode's file and any that it needs beside it. None of them replaces a user's own."""
    path = folder / "modes" / f"{mode.name}.mode"
    files: ModeFiles = {}
    text = _mode_text(stage, mode, folder, files) if stage.model else mode.stock_text()
    files[path] = text.encode(errors="surrogateescape")
    if not path.is_symlink() or path.parent.resolve() == mode.path.parent.resolve():
        check_not_inputs([path], [mode.path])
    for each, data in files.items():
        is_file = each.is_file() and not each.is_symlink()
        if is_file and not _is_replaceable(each.read_bytes(), data, mode):
            raise UsageError(
                f"{each} was not written by lexsel. Move it, or choose another folder."
            )
    return files


def write_mode_files(files: ModeFiles, modes: Path) -> None:
    """A mode that is a link to a pair's own file is replaced, and that file stays as it is."""
    make_folder(modes)
    write_all_or_none({str(each): data for each, data in files.items()}, follows_links=False)
    if (launcher := modes.parent / STAGE) in files:
        launcher.chmod(launcher.stat().st_mode | 0o111)


def try_mode(stage: Stage, mode: Mode, path: Path) -> None:
    """Run it once, if Apertium is installed. `path` is what the error says is not written."""
    if not stock_apertium():
        return
    with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch, unwarned():
        try:
            with redirect_stderr(io.StringIO()):
                list(translate(write_mode(stage, mode, scratch), [], [b"1\n"]))
        except ApertiumError as error:
            raise ApertiumError(f"{path} is not written: {error}") from error


def _mode_text(stage: Stage, mode: Mode, folder: Path, files: ModeFiles) -> str:
    """Return the mode with the stage in it, and add to `files` any that it needs beside it."""
    assert stage.model
    model = os.path.abspath(stage.model.path)
    # lexsel-proc finds a built-in model by its name, wherever lexsel is installed later.
    if is_built_in(model):
        model = Path(model).stem
    elif _UNSAFE.search(model) and (_FATAL.search(model) or not _UNSAFE.search(str(folder))):
        # The checksum in its name keeps a copy from replacing any other model.
        copy = folder / f"{mode.name}.{stage.model.stamp.checksum}.lexsel"
        files[copy], model = Path(model).read_bytes(), str(copy)
    if not (program := _script()):
        files[folder / STAGE], program = _launcher(), str(folder / STAGE)
    if files and (sign := _FATAL.search(str(folder))):
        raise UsageError(
            f"apertium cannot run a mode with {sign[0]!r} in a path. Choose another folder."
        )
    if any(map(_UNSAFE.search, [program, model])):
        warn(f"apertium-apy cannot run a mode from {folder}: the path has a space or the like.")
    return mode_text(mode.stages_with(*_ours(stage, mode, program, [model])))


def _is_replaceable(old: bytes, new: bytes, mode: Mode) -> bool:
    """Whether a file is one that `write_mode` makes: a launcher, or this mode with any stage."""
    is_stock = old == mode.stock_text().encode(errors="surrogateescape")
    return old == new or is_stock or STAGE.encode() in old or _STAGE_MODULE.encode() in old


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
    ours = _ours(stage, mode, STAGE, [str(inside)])
    edited = edited_modes(modes_file, mode.name, lambda own: own.stages_with(*ours))
    files = {os.fspath(modes_file): edited}
    if not is_inside:
        if (copy := folder / inside).exists() and copy.read_bytes() != model.read_bytes():
            raise UsageError(f"{copy} is another model. Name that one with --model, or move it.")
        files[str(copy)] = model.read_bytes()
    write_all_or_none(files)
    return inside


def merge_rules(rules: str, mode: Mode, modes_file: StrPath) -> None:
    """Have the mode run compiled rules after any of its own, and no lexsel-proc."""
    name = os.path.relpath(rules, Path(modes_file).parent)

    def stages_of(own: Mode) -> list[str]:
        is_there = any(name in command for command in own.rules())
        return own.stages_with(None if is_there else shlex.join(["lrx-proc", "-m", name]))

    write_atomically(modes_file, [edited_modes(modes_file, mode.name, stages_of)])


def _ours(
    stage: Stage, mode: Mode, program: str, files: list[str]
) -> tuple[str | None, bool, str | None, str | None]:
    """The arguments of `Mode.stages_with`."""
    stage = stage.in_whole(mode)
    first, last = (
        None if own is None else shlex.join([program, *stage.other_flags, *_flags(own), *files])
        for own in stage.selector_options()
    )
    reader = shlex.join([program, READ_NOTES]) if stage.leaves_notes else None
    return last, not stage.keeps_rules, first, reader


def _flags(options: Options) -> list[str]:
    return [
        f"--{name.replace('_', '-')}{'' if value is True else f'={value}'}"
        for name, value in options.items()
    ]


def _script() -> str | None:
    """One word that starts this lexsel's stage from anywhere, since `-z` is put after it."""
    script = Path(sysconfig.get_path("scripts"), "lexsel-proc")
    return str(script) if os.access(script, os.X_OK) and not _UNSAFE.search(str(script)) else None


def _launcher() -> bytes:
    """Return a script that starts this lexsel's stage, for where `_script` finds none."""
    root = shlex.quote(str(Path(__file__).resolve().parents[3]))
    command = f"{shlex.quote(sys.executable)} -P -m {_STAGE_MODULE}"
    return os.fsencode(f'#!/bin/sh\nPYTHONPATH={root} exec {command} "$@"\n')
