"""Translate text with a pair, with the stage spliced into its pipeline.

For example:
    echo 'The party won the election.' | lexsel translate --pair eng-spa
"""

import argparse
import sys
import tempfile
from contextlib import ExitStack

from lexsel_rbmt.apertium.splice import run_apertium
from lexsel_rbmt.commands.flags import add_stage_flags, stage_options
from lexsel_rbmt.files import check_not_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    add = parser.add_argument
    add("input", nargs="?", default="-", metavar="IN", help="default: standard input")
    add("output", nargs="?", default="-", metavar="OUT", help="default: standard output")
    add("-f", "--format", default="txt", help="as for apertium: txt, html, odt and so on")
    add("-u", "--no-marks", action="store_true", help="do not mark unknown words with *")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.analysis.spliced_pair import SplicedPair

    pair = SplicedPair(**stage_options(args))
    with ExitStack() as stack:
        mode = pair.write(stack.enter_context(tempfile.TemporaryDirectory(prefix="lexsel-")))
        source, sink = sys.stdin.buffer, sys.stdout.buffer
        if args.input != "-":
            source = stack.enter_context(open(args.input, "rb"))
        if args.output != "-":
            model = pair.stage.model
            check_not_input(args.output, [args.input, model.path if model else ""])
            sink = stack.enter_context(open(args.output, "wb"))
        run_apertium(mode, ["-f", args.format, *(["-u"] if args.no_marks else [])], source, sink)
