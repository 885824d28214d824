"""Write a pair's mode with the stage in it, or put the stage into a checkout's modes.xml.

For example:
    lexsel mode --pair eng-spa -o ~/lexsel-modes
    echo 'The party won the election.' | apertium -d ~/lexsel-modes eng-spa
    lexsel mode -d . --pair eng-spa --model eng-spa.lexsel --merge modes.xml
"""

import argparse

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import add_stage_flags, stage_options
from lexsel_rbmt.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    add = adder(parser.add_mutually_exclusive_group(required=True))
    add(
        "-o",
        "--output",
        metavar="DIR",
        help="writes DIR/modes/, for `apertium -d` and apertium-apy",
    )
    add("--merge", metavar="modes.xml", help="edit the mode in this file, and nothing else")
    parser.add_argument(
        "--rules", metavar="BIN", help="with --merge: run these compiled rules, and not the stage"
    )


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.modes import find_mode
    from lexsel_rbmt.apertium.pair.splice import merge_rules, merge_stage, write_mode
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair

    options = stage_options(args)
    if args.rules and (args.output or options.keys() - {"pair", "directory"}):
        raise UsageError("--rules goes with --merge, and with none of the stage's flags.")
    if args.output:
        print(write_mode(*stage_in_pair(**options), args.output, tried=True))
        return
    if args.rules:
        merge_rules(shipped := args.rules, find_mode(args.pair, args.directory), args.merge)
    else:
        shipped = str(merge_stage(*stage_in_pair(**options), args.merge))
    print(f"Wrote {args.merge}. Run `make`, and have Makefile.am install {shipped}.")
