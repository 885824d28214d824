"""Measure the lexical-selection error rate (LER) of a model, or of another system's output.

lexsel eval gold.src gold.ref --model eng-spa.lexsel
lexsel eval gold.src gold.ref --output lrx-proc.out
"""

import argparse
import json
import zlib

from lexsel_rbmt import __version__
from lexsel_rbmt.commands.common import (
    add_encoding_flag,
    add_selection_flags,
    selection_options,
)
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.error_rate import error_rate
from lexsel_rbmt.selection.selector import Selector


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SRC", help="an ambiguous stream")
    parser.add_argument("reference", metavar="REF", help="the same without the wrong candidates")
    system = parser.add_mutually_exclusive_group()
    system.add_argument("--model", help="default: the built-in eng-spa model")
    system.add_argument("--output", metavar="OUT", help="what some system made of SRC")
    add_selection_flags(parser)
    add_encoding_flag(parser)
    parser.add_argument("--json", action="store_true", help="print one object")


def run(args: argparse.Namespace) -> None:
    options = selection_options(args)
    if args.output and options:
        raise UsageError("--output is scored as it is. Drop the flags that are for a model.")
    source = StreamFile.read(args.source, args.encoding)
    reference = StreamFile.read(args.reference, args.encoding)
    if args.output:
        output = StreamFile.read(args.output, args.encoding)
        system = f"output:{zlib.crc32(output.data):08x}"
    else:
        selector = Selector(args.model, **options)
        output = StreamFile("the model's output", selector.select(source.data))
        system = selector.signature
    result = error_rate(source, reference, output)
    baseline = error_rate(source, reference, source)
    data = zlib.crc32(reference.data, zlib.crc32(source.data))
    signature = f"lexsel:{__version__}|{system}|data:{data:08x}"
    if args.json:
        figures = {"ler": result.percent, **result._asdict(), "first_candidate": baseline.percent}
        print(json.dumps({**figures, "signature": signature}))
    else:
        print(f"LER {result.percent:.2f}% ({result.errors:,} errors in {result.scored:,} units)")
        print(f"First candidate {baseline.percent:.2f}%")
        print(signature)
