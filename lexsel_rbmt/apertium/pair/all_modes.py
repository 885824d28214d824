"""Writes a folder with every installed mode, and with the stage in those that have a model.

The others are links to the pairs' own files, and so they follow an upgrade by themselves.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import STAGE, Mode, long_name, mode_folders
from lexsel_rbmt.apertium.own_stage import own_stage
from lexsel_rbmt.apertium.pair.built_in_models import built_in_model
from lexsel_rbmt.apertium.pair.splice import ModeFiles, mode_files, try_mode, write_mode_files
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.pair.stage_choice import choose_stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.apertium.wrapper import STAMP
from lexsel_rbmt.errors import ApertiumError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import link_atomically, write_atomically
from lexsel_rbmt.model.metadata import GainSummary

_STAMP_TEXT = (
    b"`lexsel mode` wrote this folder. Run it again after you upgrade or install a pair.\n"
)


class Outcome(NamedTuple):
    """What has become of one installed mode."""

    name: str
    has_stage: bool = False
    # The user's own model, or else what the built-in one gains.
    model: str | None = None
    gain: GainSummary | None = None


def installed_pairs(directory: StrPath | None) -> Path:
    """The folder whose `modes` are those that `apertium` runs."""
    for modes in mode_folders(directory):
        if any(modes.glob("*.mode")) and not (modes.parent / STAMP).exists():
            return modes.parent.absolute()
    if directory:
        raise ApertiumError(f"{directory} has no pair's own modes. Build the pair, or check -d.")
    raise ApertiumError("no pair is installed. Install one, or name its checkout with -d DIR.")


def write_all_modes(pairs: Path, folder: StrPath, no_extend: bool = False) -> list[Outcome]:
    """A mode of the folder that runs a user's own model keeps that."""
    modes = Path(folder, "modes").absolute()
    if modes.resolve() == (pairs / "modes").resolve():
        raise UsageError(f"{modes} has the pairs' own modes. Name another folder.")
    files: ModeFiles = {}
    links, outcomes, first = {}, [], None
    for source in sorted(path for path in (pairs / "modes").glob("*.mode") if path.is_file()):
        path = modes / source.name
        if _is_users(path, source):
            warn(f"{path} is not the installed mode with lexsel in it, and is left as it is.")
            continue
        if not (found := _with_users_model(source, path) or _with_built_in(source, no_extend)):
            links[path] = source
            outcomes.append(Outcome(source.stem))
            continue
        stage, mode = found
        assert stage.model
        files |= mode_files(stage, mode, modes.parent)
        is_as_measured = not no_extend and long_name(mode.name) == Path(stage.model.path).stem
        gain = stage.model.metadata["summary"].get("gain") if is_as_measured else None
        outcomes.append(Outcome(source.stem, True, _users_model(path), gain))
        first = first or found
    # What could keep one stage from starting would keep them all.
    if first and not _fails_as_stock(first[1]):
        try_mode(*first, modes)
    write_mode_files(files, modes)
    for path, source in links.items():
        link_atomically(path, source)
    for path in _generated(modes):
        if path not in files and not (pairs / "modes" / path.name).exists() and _is_broken(path):
            path.unlink()
    write_atomically(modes.parent / STAMP, [_STAMP_TEXT])
    return outcomes


def remove_all_modes(folder: Path) -> None:
    """Leave only what a user has put there."""
    if (folder / STAMP).exists():
        for path in [*_generated(folder / "modes"), folder / STAMP]:
            path.unlink()
        with suppress(OSError):
            (folder / "modes").rmdir()
            (folder / STAGE).unlink(missing_ok=True)
            folder.rmdir()


def _with_built_in(source: Path, no_extend: bool) -> tuple[Stage, Mode] | None:
    """None unless it is a whole translation, which has a slot and runs no stage yet."""
    try:
        mode = Mode.read(source)
        if own_stage(mode) or not (mode.generator() and built_in_model(mode)):
            return None
    except ApertiumError:
        return None
    return choose_stage(source, no_extend=no_extend)[0], mode


def _with_users_model(source: Path, path: Path) -> tuple[Stage, Mode] | None:
    """The stage that the folder's mode has now, for the installed pair's pipeline."""
    if not _users_model(path):
        return None
    (stage, earlier), mode = choose_stage(path), Mode.read(source)
    if earlier and mode.rules() and not earlier.rules():
        stage = replace(stage, placement=Placement.REPLACE_RULES)
    return stage, mode


def _users_model(path: Path) -> str | None:
    """The file of the model that a written mode runs, unless that is a built-in one."""
    own = own_stage(Mode.read(path)) if _has_stage(path) else None
    return own.model if own and own.model and not own.is_built_in else None


def _has_stage(path: Path) -> bool:
    return path.is_file() and not path.is_symlink() and STAGE.encode() in path.read_bytes()


def _is_users(path: Path, source: Path) -> bool:
    """Whether it is a mode that a user wrote, or that lexsel wrote from a checkout of the pair."""
    if path.is_symlink() or not path.exists():
        return False
    if not _has_stage(path):
        return path.read_bytes().split() != source.read_bytes().split()
    return not _is_broken(path) and _bidix(path) != _bidix(source)


def _bidix(path: Path) -> str | None:
    with suppress(ApertiumError):
        return Mode.read(path).bidix()[-1]
    return None


def _is_broken(path: Path) -> bool:
    """Whether its pair has gone."""
    return not (os.path.exists(path) if path.is_symlink() else os.path.exists(_bidix(path) or ""))


def _generated(modes: Path) -> list[Path]:
    """The links, and the modes that run a built-in model."""
    paths = sorted(modes.glob("*.mode"))
    return [x for x in paths if x.is_symlink() or (_has_stage(x) and not _users_model(x))]


def _fails_as_stock(mode: Mode) -> bool:
    try:
        try_mode(Stage(), mode, mode.path)
    except ApertiumError:
        return True
    return False
