"""Write a pair's mode with the stage in it, for `apertium -d DIR` and apertium-apy.

For example:
    lexsel mode --pair eng-spa -o ~/lexsel-modes
    echo 'The party won the election.' | apertium -d ~/lexsel-modes eng-spa
"""

import argparse
import warnings
from pathlib import Path

from lexsel_rbmt.apertium.modes import Mode, find_mode, languages
from lexsel_rbmt.apertium.splice import write_mode
from lexsel_rbmt.commands.common import add_pair_flags, add_selection_flags, selection_options
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.selection.selector import Selector


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="writes DIR/modes/")


def run(args: argparse.Namespace) -> None:
    print(splice(args, args.output))


def add_stage_flags(parser: argparse.ArgumentParser) -> None:
    add_pair_flags(parser)
    parser.add_argument("--model", help="default: the built-in eng-spa model")
    parser.add_argument(
        "--replace-rules", action="store_true", help="run in place of lrx-proc, not after it"
    )
    add_selection_flags(parser)


def splice(args: argparse.Namespace, folder: str) -> Path:
    """Write the mode that the stage flags ask for."""
    mode, _ = checked_stage(args)
    flags = [f"--{name.replace('_', '-')}={v}" for name, v in selection_options(args).items()]
    return write_mode(mode, folder, args.model, flags, args.replace_rules)


def checked_stage(args: argparse.Namespace) -> tuple[Mode, Selector]:
    """A bad model or flag is reported now, not from inside the pipeline."""
    mode = find_mode(args.pair, args.directory)
    selector = Selector(args.model, **selection_options(args))
    trained_for = read_model(args.model).metadata["languages"]["pair"]
    if trained_for and languages(trained_for) != languages(mode.name):
        warnings.warn(
            f"the model is for {trained_for}, not {mode.name}. "
            f"Train one with `lexsel train --pair {mode.name}`, and name it with --model.",
            LexselWarning,
            stacklevel=1,
        )
    return mode, selector
