"""Add WSD and sense-similarity features to the rules of a Hiero grammar.

For example:
    lexsel grammar rules.gz --model MODEL --sentence 'he goes to town every month'
    lexsel grammar rules.gz --source corpus.en --target corpus.es --links corpus.links -o new
"""

import argparse
import math
import sys

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import (
    add_bitext_flags,
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    bitext_options,
    given,
    labeller_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import as_text, check_writable, gzipped, write_atomically
from lexsel_rbmt.scorers.similarity import SIMILARITY_VARIANTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="in the format of Joshua and cdec")
    parser.add_argument("-o", "--output", metavar="OUT", help="may end in .gz (default: stdout)")
    add_encoding_flag(parser)
    add_bitext_flags(parser)
    add = adder(parser.add_argument_group("P_wsd and Pty_wsd"))
    add("--model", help="an open-vocabulary model, best trained with --phrases")
    add(
        "--sentence",
        type=as_text,
        metavar="TEXT",
        help="the source sentence, tokenised as the grammar is",
    )
    add("--costs", action="store_true", help="write their negative logarithms")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add = adder(
        parser.add_argument_group(
            "sense similarity, from bitext that is tokenised as the grammar is"
        )
    )
    add("--links", nargs="+", metavar="F", help="the bitext's alignments (default: align it)")
    add(
        "--similarity",
        nargs="+",
        action="extend",
        choices=SIMILARITY_VARIANTS,
        help="default: alg2-cos",
    )
    add("--exponents", nargs=3, type=number, metavar="L", help="Alg2's (default: 1 1 1)")
    add("--no-context", type=number, metavar="LOG", help="for rules with none (default: the worst)")


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _check(args: argparse.Namespace) -> None:
    wanted = [bool(args.model), args.sentence is not None, bool(args.source), bool(args.target)]
    if not any([*wanted, args.bitext]) or wanted[0] != wanted[1] or wanted[2] != wanted[3]:
        raise UsageError("give --model and --sentence, or --source and --target, or all four.")
    if args.model and not args.sentence.strip():
        raise UsageError("--sentence is empty. Give the tokenised source sentence.")
    for_model = [*labeller_options(args), *(["costs"] if args.costs else [])]
    for_bitext = list(given(args, "links", "similarity", "exponents", "no_context"))
    for flags, need in [(for_model, "model"), (for_bitext, "source")]:
        if flags and not (getattr(args, need) or (need == "source" and args.bitext)):
            raise UsageError(
                f"--{flags[0].replace('_', '-')} needs --{need}. Add it, or drop this."
            )


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.all_words.labeller import Labeller
    from lexsel_rbmt.analysis.corpus import Corpus
    from lexsel_rbmt.hiero.features import HieroGrammar

    _check(args)
    bitext = Corpus(**bitext_options(args), **given(args, "links"))
    if args.output:
        check_writable(args.output, [args.model or "", *bitext.files])
    grammar = HieroGrammar(args.grammar, args.encoding)
    if args.model:
        grammar.add_wsd(Labeller(args.model, **labeller_options(args)), args.sentence, args.costs)
    if args.source or args.bitext:
        options = given(args, "similarity", "exponents", "no_context")
        grammar.add_similarity(bitext, args.languages and tuple(args.languages), **options)
    if args.output:
        write_atomically(args.output, gzipped(grammar) if args.output.endswith(".gz") else grammar)
    else:
        sys.stdout.buffer.writelines(grammar)
