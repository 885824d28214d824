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
import os
import zlib
from typing import Any

from lexsel_rbmt import __version__
from lexsel_rbmt.commands import eval_text
from lexsel_rbmt.commands.common import (
    add_encoding_flag,
    add_pair_flags,
    add_selection_flags,
    selection_options,
)
from lexsel_rbmt.corpora.gold import StreamFile, is_stream
from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.error_rate import GoldSet, Result
from lexsel_rbmt.evaluation.statistics import SEED
from lexsel_rbmt.model.file import is_model, read_model
from lexsel_rbmt.selection.selector import Selector


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SRC", help="an ambiguous stream")
    parser.add_argument("reference", metavar="REF", help="the same without the wrong candidates")
    system = parser.add_mutually_exclusive_group()
    system.add_argument("--model", help="default: the built-in eng-spa model")
    system.add_argument("--output", metavar="OUT", help="what some system made of SRC")
    parser.add_argument(
        "--against", metavar="OTHER", help="a second model or output, for a significance test"
    )
    add_selection_flags(parser)
    add_encoding_flag(parser)
    add_pair_flags(parser, required=False)
    parser.add_argument("--links", metavar="F", help="the bitext's links (default: align it)")
    parser.add_argument(
        "--end-to-end", action="store_true", help="SRC and REF are text: give chrF and BLEU"
    )
    parser.add_argument(
        "--replace-rules", action="store_true", help="with --end-to-end: in place of lrx-proc"
    )
    parser.add_argument("--json", action="store_true", help="print one object")


def run(args: argparse.Namespace) -> None:
    if args.end_to_end:
        eval_text.end_to_end(args)
        return
    if args.replace_rules:
        raise UsageError("--replace-rules is for --end-to-end. Drop it.")
    options = selection_options(args)
    if args.output and options:
        raise UsageError("--output is scored as it is. Drop the flags that are for a model.")
    if args.model and read_model(args.model).section("lexicon") and not _is_stream(args):
        eval_text.all_words(args)
        return
    if args.links:
        raise UsageError("--links is for bitext and an open-vocabulary model. Drop it.")
    source = StreamFile.read(args.source, args.encoding, limits=False)
    reference = StreamFile.read(args.reference, args.encoding, limits=False)
    gold = GoldSet(source, reference)
    if args.output:
        result, system = _judge_output(gold, args.output, args.encoding)
    else:
        result, system = _judge_model(gold, args.model, options)
    data = zlib.crc32(reference.data, zlib.crc32(source.data))
    figures = _figures(result) | {
        "first_candidate": gold.judge_output(source).ler,
        "signature": f"lexsel:{__version__}|{system}|data:{data:08x}|seed:{SEED}",
    }
    if args.against:
        if is_model(args.against):
            other, system = _judge_model(gold, args.against, {})
        else:
            other, system = _judge_output(gold, args.against, args.encoding)
        figures["against"] = _figures(other) | {"p_value": result.p_value(other), "system": system}
    print(json.dumps(figures) if args.json else _as_text(figures))


def _is_stream(args: argparse.Namespace) -> bool:
    # Only a regular file can be looked into and then read again.
    return os.path.isfile(args.source) and is_stream(TextFile(args.source, args.encoding))


def _judge_model(gold: GoldSet, path: str | None, options: dict[str, Any]) -> tuple[Result, str]:
    selector = Selector(path, **options)
    return gold.judge_selector(selector), selector.signature


def _judge_output(gold: GoldSet, path: str, encoding: str | None) -> tuple[Result, str]:
    output = StreamFile.read(path, encoding, limits=False)
    return gold.judge_output(output), f"output:{zlib.crc32(output.data):08x}"


def _figures(result: Result) -> dict[str, Any]:
    return {
        "ler": result.ler,
        "errors": int(result.wrong.sum()),
        "scored": len(result.wrong),
        "interval": result.interval(),
        "ndcg_at_3": result.ndcg,
        "mrr": result.mrr,
        "coverage": 100 * result.coverage,
    }


def _as_text(figures: dict[str, Any]) -> str:
    rate = "{ler:.2f}% ({errors:,} errors in {scored:,} units; 95% interval "
    rate += "{interval[0]:.2f} to {interval[1]:.2f})"
    text = f"LER {rate}\n" + "First candidate {first_candidate:.2f}%\n"
    text += "NDCG@3 {ndcg_at_3:.3f}  MRR {mrr:.3f}  coverage {coverage:.1f}%\n"
    text = text.format(**figures)
    if other := figures.get("against"):
        text += f"Against {rate.format(**other)}: p = {other['p_value']:.4f}\n"
    return f"{text}{figures['signature']}"
