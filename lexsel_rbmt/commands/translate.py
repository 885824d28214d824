"""Translate text with a pair, with the stage spliced into its pipeline.

It takes what `apertium` takes. Without --pair, the first argument names the mode.

For example:
    echo 'The party won the election.' | lexsel translate --pair eng-spa
    lexsel translate -u eng-spa report.docx informe.docx
"""

import argparse
import tempfile
from contextlib import closing

from lexsel_rbmt.commands.common import VERSION
from lexsel_rbmt.commands.flags import (
    add_apertium_flags,
    add_encoding_flag,
    add_stage_flags,
    apertium_flags,
    stage_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.files.writing import check_writable, write_atomically
from lexsel_rbmt.stream.pipes import write_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stage_flags(parser)
    add = parser.add_argument
    add("files", nargs="*", metavar="IN OUT", help="default, or -: standard input and output")
    add("-l", "--list", action="store_true", help="list the installed modes")
    add("-V", action="version", version=f"lexsel {VERSION}")
    add_encoding_flag(parser)
    add_apertium_flags(parser, "-o")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.modes import installed_modes
    from lexsel_rbmt.apertium.pair.splice import write_mode
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair
    from lexsel_rbmt.apertium.translating import translate_file

    if args.list:
        print(*sorted({f"  {path.stem}" for path in installed_modes(args.directory)}), sep="\n")
        return
    files = list(args.files)
    if not args.pair and files:
        args.pair = files.pop(0)
    if not args.pair or len(files) > 2:
        raise UsageError("give a mode, and at most an input and an output: --pair eng-spa IN OUT.")
    source, output = [*files, "-", "-"][:2]
    source = STANDARD_INPUT if source == "-" else source
    stage, mode = stage_in_pair(**stage_options(args))
    if output != "-":
        inputs = [source, args.memory, stage.model.path if stage.model else None]
        check_writable(output, filter(None, inputs))
    with tempfile.TemporaryDirectory(prefix="lexsel-") as folder:
        spliced, flags = write_mode(stage, mode, folder), apertium_flags(args, mode.name)
        blocks = translate_file(spliced, source, args.format, flags, args.encoding)
        with closing(blocks):
            if output != "-":
                write_atomically(output, blocks)
            for block in blocks:
                write_all(1, block)
