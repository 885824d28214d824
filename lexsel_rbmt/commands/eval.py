"""Measure the lexical-selection error rate (LER) of a model, or of another system's output.

With an open-vocabulary model, SRC and REF may be bitext, and every word is scored.

For example:
    lexsel eval gold.src gold.ref --model eng-spa.lexsel
    lexsel eval gold.src gold.ref --output lrx-proc.out
    lexsel eval gold.src gold.ref --model new.lexsel --against old.lexsel
    lexsel eval --end-to-end test.en test.es --pair eng-spa
"""

import argparse
import json

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import (
    add_bitext_flags,
    add_encoding_flag,
    add_extend_flag,
    add_pair_flags,
    add_placement_flags,
    add_selection_flags,
    bitext_options,
    given,
    labeller_options,
    selection_options,
    stage_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.error_rate import GoldSet
from lexsel_rbmt.evaluation.figures import Figures, gold_figures, read_system
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.readers.corpora.gold import StreamFile, is_stream_file
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stage.selector import Selector


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", nargs="?", metavar="SRC", help="an ambiguous stream")
    parser.add_argument(
        "second", nargs="?", metavar="REF", help="the same without the wrong candidates"
    )
    add = adder(parser.add_mutually_exclusive_group())
    add("--model", help="default: the built-in eng-spa model, or with --end-to-end the pair's")
    add("--output", metavar="OUT", help="what some system made of SRC")
    parser.add_argument(
        "--against", metavar="OTHER", help="a second model or output, for a significance test"
    )
    add_selection_flags(parser)
    add_encoding_flag(parser)
    add_bitext_flags(parser)
    add_pair_flags(parser, required=False)
    parser.add_argument("--links", metavar="F", help="the bitext's links (default: align it)")
    parser.add_argument(
        "--end-to-end", action="store_true", help="SRC and REF are text: give chrF and BLEU"
    )
    add_placement_flags(parser, "with --end-to-end: ")
    add_extend_flag(parser, "with --end-to-end: ")
    parser.add_argument("--json", action="store_true", help="print one object")


def run(args: argparse.Namespace) -> None:
    flags = given(args, "after_rules", "replace_rules", "before_rules", "no_extend")
    if flags and not args.end_to_end:
        raise UsageError(f"--{min(flags).replace('_', '-')} is for --end-to-end. Drop it.")
    if args.first and (args.source or args.target):
        raise UsageError("give SRC and REF, or --source and --target, not both.")
    args.source, args.target = args.source or args.first, args.target or args.second
    if bool(args.source) != bool(args.target) or not (args.source or args.bitext):
        raise UsageError("give SRC and REF, or --bitext.")
    if args.end_to_end:
        figures, lines = _end_to_end(args)
    elif args.output:
        figures, lines = _gold_set(args, None)
    elif (model := load_model(args.model)).section(PHRASE_TABLE) and (
        args.bitext or not args.first or not is_stream_file(args.first, args.encoding)
    ):
        figures, lines = _all_words(args, model)
    else:
        figures, lines = _gold_set(args, model)
    print(json.dumps(figures) if args.json else "\n".join([*lines, figures["signature"]]))


def _gold_set(args: argparse.Namespace, model: Model | None) -> tuple[Figures, list[str]]:
    options = selection_options(args)
    if args.output and options:
        raise UsageError("--output is scored as it is. Drop the flags that are for a model.")
    if args.links:
        raise UsageError("--links is for bitext and an open-vocabulary model. Drop it.")
    if args.bitext or not args.first:
        raise UsageError("bitext needs --end-to-end, or an open-vocabulary model.")
    figures = gold_figures(
        GoldSet.read(args.source, args.target, args.encoding),
        Selector(model, **options) if model else StreamFile.read(args.output, args.encoding, False),
        read_system(args.against, args.encoding) if args.against else None,
    )
    rate = "{ler:.2f}% ({errors:,} errors in {scored:,} units; 95% interval "
    rate += "{interval[0]:.2f} to {interval[1]:.2f})"
    lines = [
        f"LER {rate.format(**figures)}",
        "First candidate {first_candidate:.2f}%".format(**figures),
        "NDCG@3 {ndcg_at_3:.3f}  MRR {mrr:.3f}  coverage {coverage:.1f}%".format(**figures),
    ]
    if other := figures.get("against"):
        lines.append(f"Against {rate.format(**other)}: p = {other['p_value']:.4f}")
    return figures, lines


def _end_to_end(args: argparse.Namespace) -> tuple[Figures, list[str]]:
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair
    from lexsel_rbmt.evaluation.end_to_end import end_to_end_figures
    from lexsel_rbmt.examples.analysis.corpus import Corpus

    if flags := given(args, "output", "against", "links"):
        raise UsageError(f"--end-to-end compares with the stock pair. Drop --{min(flags)}.")
    stage, mode = stage_in_pair(**stage_options(args))
    figures = end_to_end_figures(stage, mode, Corpus(**bitext_options(args)), args.languages)
    row = "{}  {stock:6.2f}  {lexsel:6.2f}  {p_value:.4f}  {signature}"
    return figures, [
        f"      {'stock':>6}  {'lexsel':>6}  p",
        *(row.format(title, **figures[title.lower()]) for title in ("chrF", "BLEU")),
        "{changed:,} of {lines:,} lines changed".format(**figures),
    ]


def _all_words(args: argparse.Namespace, model: Model) -> tuple[Figures, list[str]]:
    from lexsel_rbmt.evaluation.accuracy import accuracy_figures
    from lexsel_rbmt.examples.all_words.labeller import Labeller
    from lexsel_rbmt.examples.analysis.corpus import Corpus

    if args.min_confidence is not None:
        raise UsageError("all words get a translation here. Drop --min-confidence.")
    figures = accuracy_figures(
        Corpus(**bitext_options(args), **given(args, "links")),
        Labeller(model, **labeller_options(args), **given(args, "languages")),
        Labeller(args.against, **given(args, "pair", "directory")) if args.against else None,
    )
    text = "Accuracy {accuracy:.2f}% ({errors:,} errors in {scored:,} words; 95% interval "
    lines = [(text + "{accuracy_interval[0]:.2f} to {accuracy_interval[1]:.2f})").format(**figures)]
    if other := figures.get("against"):
        lines.append("Against {accuracy:.2f}%: p = {p_value:.4f}".format(**other))
    return figures, lines
