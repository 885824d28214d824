"""Check a model, and show how it was trained and how well it did on held-out lines.

With no model, the built-in ones are listed too.

For example:
    lexsel info eng-spa.lexsel
    lexsel info eng-spa.lexsel --word know
    lexsel info --pair eng-spa
"""

import argparse
import json

from lexsel_rbmt.commands.flags import add_pair_flags
from lexsel_rbmt.files.paths import as_text
from lexsel_rbmt.stage.search.mix import stored_scorers
from lexsel_rbmt.training.summary import summary_lines, summary_row


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", nargs="?", metavar="MODEL", help="a file or a built-in's name (default: eng-spa)"
    )
    add_pair_flags(parser, required=False)
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument(
        "--word",
        type=as_text,
        metavar="W",
        help="print a source word's learned translations and binary questions",
    )
    shown.add_argument("--json", action="store_true", help="print all metadata as one object")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.pair.stage_choice import named_model
    from lexsel_rbmt.evaluation.explanation import model_facts

    model = named_model(args.model, args.pair, args.directory)
    about, lists = model.metadata, args.model is None and args.pair is None
    if args.word is not None:
        print(*model_facts.word_lines(model, args.word), sep="\n")
        return
    if args.json:
        more = {"built_in": model_facts.built_in_facts()} if lists else {}
        about = about | {"parts": about["parts"] | model_facts.correction_facts(model)}
        print(json.dumps({**about, **model.stamp._asdict(), **more}, ensure_ascii=False))
        return
    words, scorers = about["settings"]["words"] or (), about["settings"]["scorers"] or ()
    settings = {
        **about["settings"],
        "words": len(words) or None,
        "scorers": ",".join(scorers) or None,
    }
    print(summary_row("Model", f"{model.path} ({model.stamp.size / 1e6:.1f} MB)"))
    print(
        summary_row(
            "Format version", f"{model.stamp.format_version}, from lexsel {about['lexsel']}"
        )
    )
    print(summary_row("Checksum", model.stamp.checksum))
    print(summary_row("Pair", about["languages"]["pair"] or "none"))
    print(summary_row("Data", ", ".join(about["data"])))
    print(
        summary_row(
            "Settings",
            " ".join(f"{k}={v}" for k, v in settings.items() if v is not None and v is not False),
        )
    )
    print(summary_row("Stored scorers", ", ".join(stored_scorers(model))))
    print(*summary_lines(about["summary"]), *model_facts.change_lines(model), sep="\n")
    if lists:
        print(*model_facts.built_in_lines(), sep="\n")
