"""Show the lines of a text that a model changes, and its commonest changes.

With a reference, the lines are sorted by their gain, and the difference is tested.
On the page, you can accept or reject each learned translation, and save that as a review.

For example:
    lexsel diff text.en --pair eng-spa
    lexsel diff report.docx --pair eng-spa
    lexsel diff text.en text.es --model new.lexsel --against eng-spa -o changes.html
    lexsel diff text.en -d . --pair eng-spa --against stock.txt
"""

import argparse
import os
import sys

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import (
    MODEL_HELP,
    add_apertium_flags,
    add_bitext_flags,
    add_encoding_flag,
    add_extend_flag,
    add_pair_flags,
    add_placement_flags,
    add_selection_flags,
    apertium_flags,
    bitext_options,
    stage_options,
)
from lexsel_rbmt.errors import InputError, UsageError, warn
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.files.writing import check_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "first",
        nargs="?",
        metavar="TEXT",
        help="a sentence a line, or a document (default: standard input)",
    )
    add("second", nargs="?", metavar="REF", help="its translation")
    add_pair_flags(parser, required=False)
    add("--model", help=MODEL_HELP)
    add(
        "--against",
        metavar="OTHER",
        help="a second model; or saved output of `apertium -u`, to check the pair as it is built "
        "(default: the stock pair)",
    )
    add = adder(parser.add_mutually_exclusive_group())
    add("-o", "--output", metavar="PAGE.html", help="write a page, and print just the totals")
    add("--json", action="store_true", help="print one object")
    add_placement_flags(parser)
    add_extend_flag(parser)
    add_selection_flags(parser)
    add_encoding_flag(parser)
    add_bitext_flags(parser)
    add_apertium_flags(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.modes import find_mode
    from lexsel_rbmt.apertium.pair.runner import PairRunner
    from lexsel_rbmt.apertium.pair.stage import Stage
    from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair
    from lexsel_rbmt.evaluation import changes_shown, versions
    from lexsel_rbmt.evaluation.changes import find_changes
    from lexsel_rbmt.evaluation.review import review_rows

    if args.first and (args.source or args.target or args.bitext):
        raise UsageError("give TEXT and REF, or else --source and --target or --bitext.")
    args.source, args.target = args.source or args.first, args.target or args.second
    options, is_build = stage_options(args), versions.is_saved_output(args.against)
    if is_build and (not args.pair or options.keys() - {"pair", "directory"}):
        raise UsageError("saved output is compared with the pair as it is built. Give just --pair.")
    stage, mode = (
        (Stage(), find_mode(args.pair, args.directory)) if is_build else stage_in_pair(**options)
    )
    if is_build and _is_document(args):
        raise UsageError("saved output is compared line by line. Give plain text, and no -m.")
    if args.ambiguity:
        warn("-a is left out, as only finished translations can be compared.")
    lines, references = _text(args, mode.name)
    if is_build:
        names, *both = versions.of_builds(lines, mode, args.against, args.encoding)
    else:
        other = {**options, "pair": mode.path, "model": args.against}
        names, *both = versions.of_stages(
            lines, mode, stage_in_pair(**other)[0] if args.against else Stage(), stage
        )
    changes = find_changes(names, lines, both[0], both[1], references)
    if args.output:
        rows = review_rows(stage, PairRunner(mode), lines) if stage.model and stage.extends else []
        page = changes_shown.as_page(changes, [row for row in rows if row.uses])
        write_atomically(args.output, [page])
        print(*changes.summary(), f"Wrote {args.output}", sep="\n")
    elif args.json:
        print(changes_shown.as_json(changes))
    else:
        in_colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        print(*changes_shown.as_lines(changes, in_colour), sep="\n")


def _text(args: argparse.Namespace, pair: str) -> tuple[list[str], list[str] | None]:
    """The source's lines, and the references if there are any."""
    from lexsel_rbmt.evaluation.end_to_end import text_pairs
    from lexsel_rbmt.examples.analysis.corpus import Corpus
    from lexsel_rbmt.files.paths import listed
    from lexsel_rbmt.files.text_file import read_lines

    corpus = Corpus(**bitext_options(args))
    if args.output:
        check_writable(args.output, [*corpus.files, *filter(None, [args.model, args.against])])
    if args.target and not args.source:
        raise UsageError("--target needs --source.")
    if _is_document(args):
        return _paragraphs(args, pair)
    if args.target or args.bitext:
        return text_pairs(corpus, pair, args.languages)
    paths = listed(args.source if args.source not in (None, "-") else STANDARD_INPUT)
    if lines := [line for path in paths for line in read_lines(path, args.encoding)]:
        return lines, None
    raise InputError(f"{paths[0]}: no text. Give a sentence a line.")


def _is_document(args: argparse.Namespace) -> bool:
    """Whether it takes Apertium to find the text."""
    from lexsel_rbmt.apertium.documents import has_markup

    if args.format:
        return args.format not in ("txt", "txtu", "line") or bool(args.memory)
    return bool(args.memory or (args.first and has_markup(args.first)))


def _paragraphs(args: argparse.Namespace, pair: str) -> tuple[list[str], None]:
    from lexsel_rbmt.apertium.translating import paragraphs_of

    if args.target or args.bitext or (args.source and not args.first):
        raise UsageError("a document is compared alone, as TEXT. For bitext, drop -f and -m.")
    path = args.first if args.first not in (None, "-") else STANDARD_INPUT
    if lines := paragraphs_of(path, args.format, apertium_flags(args, pair), args.encoding):
        return lines, None
    raise InputError(f"{path} has no text to translate.")
