"""Turn an analysed stream into the ambiguous one, with a .dix or a table.

For example:
    echo 'Comen pan.' | lexsel morph analyse spa --format apertium | lexsel lookup spa-grn
    echo 'Comen pan.' | lexsel morph analyse spa -z | lexsel lookup spa-grn grn-spa.dix
"""

import argparse
from pathlib import Path

from lexsel_rbmt.commands.flags import add_columns_flag, add_encoding_flag
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.stream.pipes import write_all
from lexsel_rbmt.stream.scanner import map_units


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("dictionary", metavar="DICTIONARY", help="a file, or a bundled one: spa-grn or eng-spa")
    add("more", nargs="*", metavar="MORE", help="dictionaries for the words that it lacks")
    add("-r", "--reverse", action="store_true", help="look up the right side, and give the left")
    add("-z", "--null-flush", action="store_true", help="accepted; a NUL always flushes")
    add_encoding_flag(parser)
    add_columns_flag(add, "the left side and the right")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.bidix import Bidix
    from lexsel_rbmt.apertium.modes import languages
    from lexsel_rbmt.readers.live_stream import read_live
    from lexsel_rbmt.readers.tables.columns import column_names

    columns = column_names(args.columns, 2)
    # The first one's name tells the sides of the others: after spa-grn, grn-spa.dix is reversed.
    source = languages(Path(args.dictionary).stem.rpartition(".")[2])[args.reverse]
    more = [Bidix(path, args.encoding, language=source) for path in args.more]
    bidix = Bidix(args.dictionary, args.encoding, args.reverse, columns, fallbacks=more)
    stream = read_live(STANDARD_INPUT, args.encoding)
    for output in map_units(bidix.look_up, stream):
        write_all(1, output)
