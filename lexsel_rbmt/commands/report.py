"""Write one HTML page on a model's errors in a gold set.

For example:
    lexsel report gold.src gold.ref --model eng-spa.lexsel -o report.html
"""

import argparse
import os

from lexsel_rbmt.commands.flags import add_encoding_flag
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.error_rate import GoldSet
from lexsel_rbmt.files.writing import check_writable, write_all_or_none


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SRC", help="an ambiguous stream")
    add("reference", metavar="REF", help="the same without the wrong candidates")
    add("--model", help="default: the built-in eng-spa model")
    add("--method", help="the method whose errors are listed (default: the model's)")
    add("-o", "--output", required=True, metavar="PAGE.html")
    add("--csv", metavar="F", help="also write every error to F, for a spreadsheet")
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.evaluation.diagnosis import Diagnosis, Mistake
    from lexsel_rbmt.evaluation.report import render
    from lexsel_rbmt.readers.tables.spreadsheet import as_csv

    paths = args.source, args.reference
    for output in filter(None, [args.output, args.csv]):
        check_writable(output, [*paths, args.model or ""])
    if args.csv and os.path.realpath(args.csv) == os.path.realpath(args.output):
        raise UsageError("-o and --csv name the same file. Name two.")
    gold = GoldSet.read(*paths, args.encoding)
    diagnosis = Diagnosis(gold, args.model, args.method)
    files = {args.output: render(diagnosis)}
    if args.csv:
        rows = (m._replace(probability=round(m.probability, 4)) for m in diagnosis.mistakes)
        files[args.csv] = as_csv(Mistake._fields, rows)
    write_all_or_none(files)
    print(f"Wrote {args.output}: LER {diagnosis.result.ler:.2f}%")
