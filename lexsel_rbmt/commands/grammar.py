"""Add WSD and sense-similarity features to the rules of a Hiero grammar.

For example:
    lexsel grammar rules.gz --model MODEL --sentence 'he goes to town every month'
    lexsel grammar test.sgml --model MODEL -o grammars > new.sgml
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
    add_work_flags,
    bitext_options,
    given,
    labeller_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import as_text
from lexsel_rbmt.files.writing import check_writable, write_atomically
from lexsel_rbmt.stage.scorers.similarity import SIMILARITY_VARIANTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "grammar",
        metavar="GRAMMAR",
        help="in the format of Joshua and cdec; or sentences, each in a <seg> that names its own",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="may end in .gz (default: stdout); for sentences, a folder for their new grammars",
    )
    add_encoding_flag(parser)
    add_work_flags(parser)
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
    add(
        "--no-context",
        type=number,
        metavar="LOG",
        help="for rules with none (default: the others' 10th percentile)",
    )


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _check(args: argparse.Namespace) -> None:
    has_sentence = args.sentence is not None
    is_partial = (has_sentence and not args.model) or bool(args.source) != bool(args.target)
    if is_partial or not (args.model or args.source or args.bitext):
        raise UsageError("give --model and --sentence, or --source and --target, or all four.")
    if has_sentence and not args.sentence.strip():
        raise UsageError("--sentence is empty. Give the tokenised source sentence.")
    for_model = [*labeller_options(args), *(["costs"] if args.costs else [])]
    for_bitext = list(given(args, "links", "similarity", "exponents", "no_context"))
    for flags, need in [(for_model, "model"), (for_bitext, "source")]:
        if flags and not (getattr(args, need) or (need == "source" and args.bitext)):
            raise UsageError(
                f"--{flags[0].replace('_', '-')} needs --{need}. Add it, or drop this."
            )


def _check_input(args: argparse.Namespace, is_listing: bool) -> None:
    if is_listing and args.sentence:
        raise UsageError(f"{args.grammar} has the sentences. Drop --sentence.")
    if is_listing and not args.output:
        raise UsageError("each sentence gets a new grammar. Name a folder for them with -o.")
    if args.model and not (is_listing or args.sentence):
        raise UsageError("--model needs --sentence, or sentences with a <seg> each. Add it.")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.examples.all_words.labeller import Labeller
    from lexsel_rbmt.examples.analysis.corpus import Corpus
    from lexsel_rbmt.files.text_file import VerbatimFile
    from lexsel_rbmt.jobs.progress import Progress
    from lexsel_rbmt.jobs.workers import Workers
    from lexsel_rbmt.research.hiero.features import Features
    from lexsel_rbmt.research.hiero.runs import for_grammar, write_grammars
    from lexsel_rbmt.research.hiero.segments import has_segments
    from lexsel_rbmt.research.hiero.similarity import Similarity

    _check(args)
    bitext = Corpus(**bitext_options(args), **given(args, "links"))
    file, workers = (
        VerbatimFile(args.grammar, args.encoding),
        Workers(args.jobs, Progress(not args.quiet)),
    )
    _check_input(args, is_listing := has_segments(file))
    if args.output and not is_listing:
        check_writable(args.output, [args.model or "", *bitext.files])
    options = given(args, "similarity", "exponents", "no_context")
    similarity = Similarity(bitext, args.languages and tuple(args.languages), **options)
    features = Features(
        Labeller(args.model, **labeller_options(args)) if args.model else None,
        args.costs,
        similarity if args.source or args.bitext else None,
    )
    if is_listing:
        sys.stdout.buffer.writelines(
            write_grammars(file, args.encoding, args.output, features, workers)
        )
        return
    additions = for_grammar(file, args.sentence or "", features, workers)
    if args.output:
        write_atomically(args.output, additions.encoded(file, args.output))
    else:
        sys.stdout.buffer.writelines(file.encoded(additions.lines(file)))
