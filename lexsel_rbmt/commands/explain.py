"""Show why each ambiguous word gets its translation.

For example:
    lexsel explain 'The party won the election.'
    lexsel explain --input gold.src --word party --json
"""

import argparse
import sys

from lexsel_rbmt.commands.flags import (
    MODEL_HELP,
    add_encoding_flag,
    add_extend_flag,
    add_method_flags,
    add_pair_flags,
    add_placement_flags,
    given,
    stage_options,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import STANDARD_INPUT, as_text
from lexsel_rbmt.files.text_file import read_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help="a sentence or a stream (default: standard input)")
    add("-i", "--input", metavar="F", help="read the text or the stream from F")
    add("--model", help=MODEL_HELP)
    add(
        "--word", type=as_text, metavar="W", help="just this source lemma, as `party` or `party<n>`"
    )
    add_placement_flags(parser)
    add_extend_flag(parser)
    add("--json", action="store_true", help="print one object")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.pair.stage_choice import choose_stage
    from lexsel_rbmt.evaluation.explanation.display import as_json, as_lines
    from lexsel_rbmt.evaluation.explanation.running_text import decoder_of, explain_lines

    if args.text and args.input:
        raise UsageError("give TEXT or --input, not both.")
    stage, _ = choose_stage(**stage_options(args))
    decoder = decoder_of(stage)
    if args.text:
        lines = as_text(" ".join(args.text)).split("\n")
    else:
        lines = list(read_lines(args.input or STANDARD_INPUT, args.encoding))
    found = explain_lines(lines, decoder, stage, **given(args, "word", "pair", "directory"))
    if args.json:
        print(as_json(found))
    elif decoder and (found.units or found.phrases or found.decided_by_rules):
        print(*as_lines(found, "questions" in decoder.mix.names, bool(args.word)), sep="\n")
    elif decoder:
        hint = " --word takes a lemma." if args.word else ""
        print(f"No {args.word or 'word'} here has several translations.{hint}", file=sys.stderr)
