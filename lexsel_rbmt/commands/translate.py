"""Translate text with a pair, with the stage spliced into its pipeline.

For example:
    echo 'The party won the election.' | lexsel translate --pair eng-spa
"""

import argparse
import tempfile
from contextlib import closing

from lexsel_rbmt.commands.flags import add_encoding_flag, add_stage_flags, stage_options
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.files.writing import check_writable, write_atomically
from lexsel_rbmt.stream.pipes import write_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    add = parser.add_argument
    add("input", nargs="?", default="-", metavar="IN", help="default: standard input")
    add("output", nargs="?", default="-", metavar="OUT", help="default: standard output")
    add(
        "-f",
        "--format",
        help="as for apertium: txt, html, odt and so on (default: as IN's name shows, or txt)",
    )
    add("-u", "--no-marks", action="store_true", help="do not mark unknown words with *")
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.pair.splice import write_mode
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair
    from lexsel_rbmt.apertium.translating import translate_file

    stage, mode = stage_in_pair(**stage_options(args))
    source = STANDARD_INPUT if args.input == "-" else args.input
    if args.output != "-":
        check_writable(args.output, [source, stage.model.path if stage.model else ""])
    with tempfile.TemporaryDirectory(prefix="lexsel-") as folder:
        flags = ["-u"] if args.no_marks else []
        spliced = write_mode(stage, mode, folder)
        blocks = translate_file(spliced, source, args.format, flags, args.encoding)
        with closing(blocks):
            if args.output != "-":
                write_atomically(args.output, blocks)
            for block in blocks:
                write_all(1, block)
