"""The two ways in which `lexsel eval` scores bitext, and not a gold set."""

import argparse
import json
from typing import Any

from lexsel_rbmt import __version__
from lexsel_rbmt.commands.common import given, labeller_options
from lexsel_rbmt.commands.mode import checked_stage
from lexsel_rbmt.corpora.bitext import read_bitext
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.evaluation.statistics import SEED, bootstrap_interval, paired_p_value
from lexsel_rbmt.model.file import read_model


def end_to_end(args: argparse.Namespace) -> None:
    from lexsel_rbmt.evaluation.end_to_end import compare, require_sacrebleu, translate_twice

    if flags := given(args, "output", "against", "links"):
        raise UsageError(f"--end-to-end compares with the stock pair. Drop --{min(flags)}.")
    require_sacrebleu()
    args.pair = args.pair or read_model(args.model).metadata["languages"]["pair"]
    if not args.pair:
        raise UsageError("the model does not name its pair. Add --pair.")
    mode, selector = checked_stage(args)
    pairs = read_bitext([args.source], [args.reference], encoding=args.encoding)
    kept = [pair for pair in pairs if all(map(str.strip, pair))]
    if not kept or looks_like_stream(kept[0][0]):
        raise InputError(f"{args.source}: no plain text. Give sentences, then their translations.")
    sources, references = map(list, zip(*kept, strict=True))
    stock, ours = translate_twice(mode, selector, sources, args.replace_rules)
    metrics = compare(stock, ours, references)
    changed = sum(a != b for a, b in zip(stock, ours, strict=True))
    signature = f"lexsel:{__version__}|{selector.signature}|pair:{mode.name}"
    signature += "|replace-rules" * args.replace_rules
    if args.json:
        print(
            json.dumps({**metrics, "lines": len(kept), "changed": changed, "signature": signature})
        )
        return
    print(f"      {'stock':>6}  {'lexsel':>6}  p")
    for title, each in zip(("chrF", "BLEU"), metrics.values(), strict=True):
        print("{}  {stock:6.2f}  {lexsel:6.2f}  {p_value:.4f}  {signature}".format(title, **each))
    print(f"{changed:,} of {len(kept):,} lines changed\n{signature}")


def all_words(args: argparse.Namespace) -> None:
    from lexsel_rbmt.evaluation.all_words import AlignedText
    from lexsel_rbmt.training.corpus import Corpus
    from lexsel_rbmt.training.labeller import Labeller

    if args.min_confidence is not None:
        raise UsageError("all words get a translation here. Drop --min-confidence.")
    labeller = Labeller(args.model, **labeller_options(args))
    corpus = Corpus(args.source, args.reference, links=args.links or (), encoding=args.encoding)
    gold = AlignedText(corpus, labeller)
    wrong = gold.judge(labeller)
    low, high = bootstrap_interval(~wrong, gold.lines)
    figures: dict[str, Any] = {
        "accuracy": 100 * float((~wrong).mean()),
        "ler": 100 * float(wrong.mean()),
        "errors": int(wrong.sum()),
        "scored": len(wrong),
        "accuracy_interval": [low, high],
        "signature": f"lexsel:{__version__}|{labeller.decoder.signature}|seed:{SEED}",
    }
    text = f"Accuracy {figures['accuracy']:.2f}% ({figures['errors']:,} errors in {len(wrong):,} "
    text += f"words; 95% interval {low:.2f} to {high:.2f})\n"
    if args.against:
        other = gold.judge(Labeller(args.against, **given(args, "pair", "directory")))
        p_value = paired_p_value(wrong, other, gold.lines)
        figures["against"] = {"accuracy": 100 * float((~other).mean()), "p_value": p_value}
        text += f"Against {figures['against']['accuracy']:.2f}%: p = {p_value:.4f}\n"
    print(json.dumps(figures) if args.json else text + figures["signature"])
