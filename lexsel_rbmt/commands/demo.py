"""Show eng-spa's translations without and with the built-in model.

The sentences are translated as one text.
Without Apertium, the stage runs on a bundled stream instead.

For example:
    lexsel demo
"""

import argparse
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.files.paths import bundled
from lexsel_rbmt.pair.splice import write_mode
from lexsel_rbmt.pair.stage_choice import stage_in_pair
from lexsel_rbmt.selection.selector import Selector
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_units


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo takes none."""


def run(args: argparse.Namespace) -> None:
    sentences = Path(bundled("data", "demo", "eng-spa.txt")).read_text("utf-8").splitlines()
    try:
        mode = find_mode("eng-spa") if shutil.which("apertium") else None
    except ApertiumError:
        mode = None
    if mode is None:
        print("Apertium's eng-spa is not installed, so the stage runs on a bundled stream.\n")
        _show(("English", "First candidate", "lexsel"), sentences, *_choices())
        return
    with tempfile.TemporaryDirectory(prefix="lexsel-") as folder:
        modes = mode.path, write_mode(*stage_in_pair(pair=mode.path), folder)
        stock, ours = (_translate(path, sentences) for path in modes)
    _show(("English", "Stock eng-spa", "With lexsel"), sentences, stock, ours)


def _translate(mode: Path, lines: list[str]) -> list[str]:
    output = b"".join(translate(mode, ["-u"], ["\n".join(lines).encode()]))
    return [" ".join(line.split()) for line in output.decode().splitlines()]


def _choices() -> tuple[list[str], list[str]]:
    stream = Path(bundled("data", "demo", "eng-spa.stream")).read_bytes()
    outputs = stream.splitlines(), Selector().select(stream).splitlines()
    first, chosen = [], []
    for lines in zip(*outputs, strict=True):
        units = zip(*(parse_units(scan(line).units) for line in lines), strict=True)
        ambiguous = [(offered[1], kept[1]) for offered, kept in units if len(offered) > 2]
        first.append(", ".join(reading.lemma for reading, _ in ambiguous))
        chosen.append(", ".join(reading.lemma for _, reading in ambiguous))
    return first, chosen


def _show(headings: Sequence[str], *columns: list[str]) -> None:
    rows = [headings, *zip(*columns, strict=True)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in [headings, ["-" * width for width in widths], *rows[1:]]:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
