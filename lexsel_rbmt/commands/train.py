"""Train a model from bitext, or from a stream and its disambiguated copy.

lexsel train --pair eng-spa --source corpus.en --target corpus.es -o eng-spa.lexsel
lexsel train --biltrans gold.src --ref gold.ref -o eng-spa.lexsel
"""

import argparse

from lexsel_rbmt.commands.common import add_encoding_flag, add_pair_flags, given
from lexsel_rbmt.commands.info import summary_lines
from lexsel_rbmt.corpora.word_list import read_word_list
from lexsel_rbmt.training.settings import METHODS, Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="MODEL", help="the model file to write")
    add_pair_flags(parser, required=False)
    add("--source", nargs="+", action="extend", metavar="F", help="text, a sentence a line")
    add("--target", nargs="+", action="extend", metavar="F", help="its translation, line for line")
    add("--target-pair", metavar="PAIR", help="analyses the target (default: the reverse mode)")
    add("--biltrans", metavar="SRC", help="a stream as `lt-proc -b` writes it")
    add("--ref", metavar="REF", help="the same stream without the wrong candidates")
    add_encoding_flag(parser)
    add("--work", metavar="DIR", help="keep analysed text in DIR, and use what is there")
    add("-j", "--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("-q", "--quiet", action="store_true", help="show no progress")

    add = parser.add_argument_group("the model").add_argument
    add("--method", choices=METHODS, help=f"the model's default (default: {Settings.method})")
    add("--hmm-order", type=int, choices=(1, 2), help="of the MEMM's back-off (default: 2)")
    add("--beam", type=int, metavar="N", help=f"beam width (default: {Settings.beam})")
    add("--seed", type=int, metavar="N", help="picks the held-out lines (default: 1)")

    add = parser.add_argument_group("which words get classifiers").add_argument
    add("--min-count", type=int, metavar="N", help="those with N examples or more (default: 5)")
    add("--top", type=int, metavar="N", help="the N with the most examples")
    add("--words", metavar="F", help="those listed in F, one a line: `party` or `party<n>`")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.training.trainer import train

    options = given(
        args,
        *("pair", "directory", "source", "target", "target_pair", "biltrans", "ref", "encoding"),
        *("work", "jobs", "method", "hmm_order", "beam", "seed", "min_count", "top"),
    )
    if args.words is not None:
        options["words"] = read_word_list(args.words, args.encoding)
    summary = train(args.output, progress=not args.quiet, **options)
    print("\n".join(summary_lines(summary)))
    print(f"Wrote {args.output}")
