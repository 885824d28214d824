"""Switch lexsel on: for all installed pairs, for one pair, or in a checkout's modes.xml.

For example:
    lexsel mode --install
    echo 'The party won the election.' | apertium eng-spa
    lexsel mode -o ~/lexsel-modes
    apertium-apy ~/lexsel-modes
    lexsel mode --pair eng-cat --model mine.lexsel -o ~/lexsel-modes
    lexsel mode -d . --pair eng-spa --model eng-spa.lexsel --merge modes.xml
"""

import argparse
import shlex
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import add_stage_flags, stage_options
from lexsel_rbmt.errors import UsageError, warn

if TYPE_CHECKING:
    from lexsel_rbmt.apertium.pair.all_modes import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    add = adder(parser.add_mutually_exclusive_group(required=True))
    add(
        "-o",
        "--output",
        metavar="DIR",
        help="write DIR/modes/ for `apertium -d` and apertium-apy: all modes, or that of --pair",
    )
    add("--install", action="store_true", help="have plain `apertium` use lexsel for all pairs")
    add("--uninstall", action="store_true", help="undo --install")
    add("--merge", metavar="modes.xml", help="edit the mode in this file, and nothing else")
    parser.add_argument(
        "--rules", metavar="BIN", help="with --merge: run these compiled rules, and not the stage"
    )


def run(args: argparse.Namespace) -> None:
    given = stage_options(args).keys()
    if args.rules and (not args.merge or given - {"pair", "directory"}):
        raise UsageError("--rules goes with --merge, and with none of the stage's flags.")
    if args.pair and (args.install or args.uninstall):
        raise UsageError("--install and --uninstall are for all pairs. Drop --pair.")
    if not args.pair and (args.merge or given - {"directory", "no_extend"}):
        raise UsageError("only -d and --no-extend hold for all pairs. Name one with --pair.")
    (_one_pair if args.pair else _uninstall if args.uninstall else _all_pairs)(args)


def _one_pair(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.modes import find_mode
    from lexsel_rbmt.apertium.pair.splice import merge_rules, merge_stage, write_mode
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair

    options = stage_options(args)
    if args.output:
        print(write_mode(*stage_in_pair(**options), args.output, tried=True))
        return
    if args.rules:
        merge_rules(shipped := args.rules, find_mode(args.pair, args.directory), args.merge)
    else:
        shipped = str(merge_stage(*stage_in_pair(**options), args.merge))
    print(f"Wrote {args.merge}. Run `make`, and have Makefile.am install {shipped}.")


def _all_pairs(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium import wrapper
    from lexsel_rbmt.apertium.pair.all_modes import installed_pairs, write_all_modes

    pairs, script = installed_pairs(args.directory), args.install and wrapper.wrapper_path()
    folder = args.output or wrapper.users_folder()
    print(*_outcome_lines(write_all_modes(pairs, folder, bool(args.no_extend))), sep="\n")
    if not script:
        name = shlex.quote(args.output)
        print(f"Wrote {folder}. Use it with `apertium -d {name} MODE` or `apertium-apy {name}`.")
        return
    flags = ["--no-extend"] if args.no_extend else []
    wrapper.write_wrapper(script, pairs, Path(sys.argv[0]).absolute(), flags)
    print(f"Wrote {script}, which runs apertium with the modes in {folder}.")
    print("In a shell that is open already, run `hash -r`. `lexsel mode --uninstall` undoes this.")
    if not wrapper.is_first_on_path(script):
        line = f"export PATH={shlex.quote(str(script.parent))}:$PATH"
        warn(f"plain `apertium` is still the stock one. Add this line to ~/.profile: {line}")


def _uninstall(_: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.pair.all_modes import remove_all_modes
    from lexsel_rbmt.apertium.wrapper import remove_wrappers, users_folder

    if not (removed := remove_wrappers()):
        print("lexsel is not switched on, so there is nothing to undo.")
        return
    remove_all_modes(users_folder())
    print(f"Removed {', '.join(map(str, removed))}. `apertium` runs the stock pairs again.")
    print("In a shell that is open already, run `hash -r`.")


def _outcome_lines(outcomes: Sequence["Outcome"]) -> Iterator[str]:
    staged = [each for each in outcomes if each.has_stage]
    yield f"lexsel runs in {len(staged)} of the {len(outcomes)} installed modes."
    width = max((len(each.name) for each in staged), default=0)
    for name, _, model, gain in staged:
        built_in = "gains {chrf:+.2f} chrF on {text}".format(**gain) if gain else "built-in model"
        yield f"  {name:{width}}  {f'your model {model}' if model else built_in}"
    if others := [each.name for each in outcomes if not each.has_stage]:
        yield f"These run as before: {', '.join(others)}."
