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
    from lexsel_rbmt.analysis.spliced_pair import SplicedPair

    print(SplicedPair(**stage_options(args)).write(args.output, tried=True))
