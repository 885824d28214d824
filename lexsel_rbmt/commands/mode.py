"""Write a pair's mode with the stage in it, for `apertium -d DIR` and apertium-apy.

For example:
    lexsel mode --pair eng-spa -o ~/lexsel-modes
    echo 'The party won the election.' | apertium -d ~/lexsel-modes eng-spa
"""

import argparse

from lexsel_rbmt.commands.flags import add_stage_flags, stage_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="writes DIR/modes/")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.pair.splice import write_mode
    from lexsel_rbmt.pair.stage_choice import stage_in_pair

    print(write_mode(*stage_in_pair(**stage_options(args)), args.output, tried=True))
