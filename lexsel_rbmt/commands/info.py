"""Check a model, and show how it was trained and how well it did on held-out lines.

For example:
    lexsel info eng-spa.lexsel
    lexsel info eng-spa.lexsel --word know
"""

import argparse
import json
from collections.abc import Iterator

import numpy as np

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import as_text
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers.loading import load_model
from lexsel_rbmt.scorers.questions import INFORMANTS, Question, Questions
from lexsel_rbmt.selection.mix import scorer_weights, stored_scorers
from lexsel_rbmt.stream.units import names_of, parse_reading
from lexsel_rbmt.training.summary import summary_lines, summary_row

SHOWN_VALUES = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", nargs="?", metavar="MODEL", help="default: the built-in model")
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument(
        "--word", type=as_text, metavar="W", help="print the binary questions for a source word"
    )
    shown.add_argument("--json", action="store_true", help="print all metadata as one object")


def run(args: argparse.Namespace) -> None:
    model = load_model(args.model)
    about = model.metadata
    if args.word is not None:
        _show_word(model, args.word)
        return
    if args.json:
        print(json.dumps({**about, **model.stamp._asdict()}, ensure_ascii=False))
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
    print("\n".join(summary_lines(about["summary"])))


def _question_lines(question: Question, indent: str = "") -> Iterator[str]:
    yield f"{indent}Informant: {INFORMANTS[question.informant]}"
    yield f"{indent}Information: {question.bits:.3f} bits"
    for number, side in enumerate(question.sides, 1):
        values = side.values[:SHOWN_VALUES]
        if side.takes_the_rest:
            values.append("any rare or new value")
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
