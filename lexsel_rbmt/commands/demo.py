"""Show a pair's translations without and with its built-in model; by default, eng-spa's.

The sentences are translated as one text. They are samples, and no measure of a model.
Without Apertium, the stage runs on a bundled stream instead.

For example:
    lexsel demo
    lexsel demo --pair dan-swe
"""

import argparse
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from lexsel_rbmt.apertium.modes import Mode, direction, find_mode
from lexsel_rbmt.apertium.pair.splice import write_mode
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.pair.stage_choice import named_model, stage_in_pair
from lexsel_rbmt.apertium.translating import translate
from lexsel_rbmt.commands.flags import add_pair_flags
from lexsel_rbmt.errors import ApertiumError, InputError
from lexsel_rbmt.package_data import bundled
from lexsel_rbmt.stage.selector import Selector
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_units

# Wider rows are shown one under the other.
MAX_WIDTH = 140


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pair_flags(parser, required=False)


def run(args: argparse.Namespace) -> None:
    if args.pair is not None:
        _show_changes(find_mode(args.pair, args.directory))
        return
    sentences = _bundled("eng-spa.txt")
    try:
        mode = find_mode("eng-spa", args.directory) if shutil.which("apertium") else None
    except ApertiumError:
        mode = None
    if mode is None:
        print("Apertium's eng-spa is not installed, so the stage runs on a bundled stream.\n")
        _show(("English", "First candidate", "lexsel"), sentences, *_choices())
    else:
        _show(("English", "Stock eng-spa", "With lexsel"), sentences, *_both(mode, sentences))


def _show_changes(mode: Mode) -> None:
    """Of the sample sentences in the mode's source language, those that its model changes."""
    # This fails with the command that trains one, if there is none.
    language = direction(named_model(None, str(mode.path)).metadata["languages"]["pair"] or "")[0]
    rows = (line.split("\t") for line in _bundled("sentences.tsv"))
    if not (sentences := [text for code, text in rows if code == language]):
        raise InputError(f"no sample text for {mode.name}. Give your own to `lexsel diff`.")
    both = zip(sentences, *_both(mode, sentences), strict=True)
    if changed := [row for row in both if row[1] != row[2]]:
        _show(("Source", f"Stock {mode.name}", "With lexsel"), *zip(*changed, strict=True))
        print()
    print(f"{len(changed)} of {len(sentences)} sample sentences change.")
    print(f"For your own: lexsel diff TEXT --pair {mode.name}")


def _bundled(name: str) -> list[str]:
    return Path(bundled("data", "demo", name)).read_text("utf-8").splitlines()


def _both(mode: Mode, sentences: list[str]) -> list[list[str]]:
    """The stock translations, and those with the stage."""
    stages = {"stock": Stage(), "ours": stage_in_pair(pair=mode.path)[0]}
    with tempfile.TemporaryDirectory(prefix="lexsel-") as folder:
        paths = (write_mode(stage, mode, Path(folder, name)) for name, stage in stages.items())
        return [_translate(path, sentences) for path in paths]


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


def _show(headings: Sequence[str], *columns: Sequence[str]) -> None:
    rows = [headings, *zip(*columns, strict=True)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if sum(widths) > MAX_WIDTH:
        labels = [heading.ljust(max(map(len, headings))) for heading in headings]
        blocks = ("\n".join(map("  ".join, zip(labels, row, strict=True))) for row in rows[1:])
        print(*blocks, sep="\n\n")
        return
    for row in [headings, ["-" * width for width in widths], *rows[1:]]:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
