"""Check a model, and show how it was trained and how well it did on held-out lines.

For example:
    lexsel info eng-spa.lexsel
    lexsel info eng-spa.lexsel --word know
"""

import argparse
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import as_text
from lexsel_rbmt.model.file import Model, read_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers.questions import INFORMANTS, Question, Questions
from lexsel_rbmt.selection.mix import scorer_weights, stored_scorers
from lexsel_rbmt.stream.units import names_of, parse_reading

SHOWN_VALUES = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", nargs="?", metavar="MODEL", help="default: the built-in model")
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument(
        "--word", type=as_text, metavar="W", help="print the binary questions for a source word"
    )
    shown.add_argument("--json", action="store_true", help="print all metadata as one object")


def run(args: argparse.Namespace) -> None:
    model = read_model(args.model)
    about = model.metadata
    if args.word is not None:
        _show_word(model, args.word)
        return
    if args.json:
        print(json.dumps({**about, **model.stamp._asdict()}, ensure_ascii=False))
        return
    settings = about["settings"] | {"words": len(about["settings"]["words"] or ()) or None}
    settings["scorers"] = ",".join(settings["scorers"] or ()) or None
    print(_row("Model", f"{model.path} ({model.stamp.size / 1e6:.1f} MB)"))
    print(_row("Format version", f"{model.stamp.format_version}, from lexsel {about['lexsel']}"))
    print(_row("Checksum", model.stamp.checksum))
    print(_row("Pair", about["languages"]["pair"] or "none"))
    print(_row("Data", ", ".join(about["data"])))
    print(
        _row(
            "Settings",
            " ".join(f"{k}={v}" for k, v in settings.items() if v is not None and v is not False),
        )
    )
    print(_row("Stored scorers", ", ".join(stored_scorers(model))))
    print("\n".join(summary_lines(about["summary"])))


def summary_lines(summary: dict[str, Any]) -> Iterator[str]:
    skipped = summary["pairs_skipped"]
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    yield _row("Pairs read", f"{summary['pairs_read']:,}")
    yield _row("Pairs skipped", f"{sum(skipped.values()):,}" + (f" ({reasons})" if reasons else ""))
    yield _row(
        "Examples", f"{summary['examples']:,} of {summary['ambiguous_units']:,} ambiguous units"
    )
    yield _row("Classifiers", f"{summary['classifiers']:,} of {summary['words']:,} words")
    if not summary["held_out"]:
        why = "too few lines to hold any out" if summary["held_out"] == 0 else "there is no bitext"
        yield _row("Held-out error", f"unknown: {why}")
        return
    yield _row("Held-out error", f"on {summary['held_out']:,} examples")
    for method, errors in sorted(summary["held_out_errors"].items(), key=lambda e: (-e[1], e[0])):
        yield _row(f"  {method}", f"{100 * errors / summary['held_out']:5.1f}%")
    if summary["scorers"]:
        yield _row("Scorers", "error alone  gain in log loss")
    for name, facts in sorted(summary["scorers"].items(), key=lambda e: (not e[1]["mixed"], e[0])):
        gain = "" if facts["gain"] is None else f"{100 * facts['gain']:.1f}%"
        fate = "in the mix" if facts["mixed"] else "left out"
        error = 100 * facts["errors"] / summary["held_out"]
        yield _row(f"  {name}", f"{error:5.1f}%       {gain:>6}  {fate}")


def _question_lines(question: Question, indent: str = "") -> Iterator[str]:
    yield f"{indent}Informant: {INFORMANTS[question.informant]}"
    yield f"{indent}Information: {question.bits:.3f} bits"
    for number, side in enumerate(question.sides, 1):
        values = side.values[:SHOWN_VALUES] + ["any rare or new value"] * side.takes_the_rest
        shares = [f"{name or '(nothing)'} {p:.3f}" for name, p in side.translations.items()]
        yield f"{indent}Sense {number}"
        yield f"{indent}  Values: {', '.join(values)}"
        yield f"{indent}  Translations: {', '.join(shares)}"
        if side.question:
            yield from _question_lines(side.question, indent + "    ")


def _show_word(model: Model, entry: str) -> None:
    scorer_weights(model, ["questions"])
    words, wanted = Vocabularies.of(model).words, parse_reading(entry).word
    seen = np.flatnonzero(model.arrays["mix.tiers"]).tolist()
    matches = [n for n in seen if wanted in names_of(words.string(n))]
    if not matches:
        raise InputError(
            f"{model.path} has no examples of {entry!r}. "
            "Name an ambiguous source lemma, as `party` or `party<n>`."
        )
    for number in matches:
        question = Questions(model).describe(number)
        print(f"Word: {words.string(number)}")
        print("\n".join(_question_lines(question)) if question else "No question helps.")


def _row(name: str, value: str) -> str:
    return f"{name:<23}{value}"
