"""Give every word a translation, with an open-vocabulary model.

Writes a row per word: its line, its place in the line, the word, and the translation. NULL means
that the word is not translated, and `*word` that the model does not know it.

For example:
    echo 'The coach left at noon.' | lexsel label MODEL --best 3
"""

import argparse

from lexsel_rbmt.commands.flags import (
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    labeller_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.corpora.gold import is_stream


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL")
    add("input", nargs="?", default="-", metavar="IN", help="text or a stream (default: stdin)")
    add("-n", "--best", type=int, metavar="N", help="give the N best, with their probabilities")
    add("--format", choices=("tsv", "csv", "jsonl"), default="tsv", help="default: tsv")
    add("--input-format", choices=("text", "stream"), help="default: told from the first lines")
    add("--lexicon", action="append", metavar="F", help="where training's lexicons are now")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.examples.all_words.labeller import Labeller
    from lexsel_rbmt.examples.all_words.rows import formatted, label_file

    if args.best is not None and args.best < 1:
        raise UsageError("--best must be at least 1.")
    labeller = Labeller(args.model, **labeller_options(args))
    file = TextFile(STANDARD_INPUT if args.input == "-" else args.input, args.encoding)
    as_stream = args.input_format == "stream" if args.input_format else is_stream(file)
    for text in formatted(label_file(labeller, file, as_stream, args.best or 0), args.format):
        print(text, end="")
