"""Makes the two translations of a text that `lexsel diff` compares."""

import os
from collections.abc import Sequence

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.model.file import is_model

# What each is called, and its lines.
Versions = tuple[tuple[str, str], list[str], list[str]]


def is_saved_output(name: str | None) -> bool:
    """Whether `--against` names a file of text, and no model."""
    return bool(name and os.path.exists(name) and not (os.path.isdir(name) or is_model(name)))


def of_stages(lines: Sequence[str], mode: Mode, before: Stage, after: Stage) -> Versions:
    """Each line is translated alone, so that one change cannot spread to the next."""
    runner = PairRunner(mode)
    _, old, new = runner.translate(runner.streams(lines), before, after, marks=False)
    names = [
        os.path.basename(x.model.path) if x.model else f"stock {mode.name}" for x in (before, after)
    ]
    return (names[0], names[1]), old, new


def of_builds(lines: Sequence[str], mode: Mode, saved: StrPath, encoding: str | None) -> Versions:
    """What `apertium -u` once made of the text, and what it makes of it with the pair as built."""
    old = list(read_lines(saved, encoding))
    text = "".join(f"{line}\n" for line in lines).encode()
    new = b"".join(translate(mode.path, ["-u"], [text])).decode(errors="replace").split("\n")
    if len(old) != len(lines):
        raise InputError(
            f"{saved} has {len(old):,} lines, and the text has {len(lines):,}. "
            "Save what `apertium -u` makes of the same text."
        )
    if len(new) < len(lines) or any(new[len(lines) :]):
        raise InputError(f"{mode.name} does not keep the text's lines. Check its mode.")
    return (os.path.basename(saved), f"{mode.name} as built"), old, new[: len(lines)]
