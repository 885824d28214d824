"""Apply your own examples to a model, or check that a model follows them.

A line of FILE has a sentence, a word of it and the wanted translation, with tabs between.
Write +TRANSLATION to add one that the dictionary lacks, and -TRANSLATION to ban a learned one.

For example:
    printf 'We had a birthday party.\\tparty\\tfiesta\\n' > corrections.tsv
    lexsel correct corrections.tsv -o corrected.lexsel
    lexsel correct corrections.tsv --check --model corrected.lexsel
"""

import argparse
from dataclasses import replace

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import (
    MODEL_HELP,
    add_columns_flag,
    add_encoding_flag,
    add_pair_flags,
    add_placement_flags,
    given,
    stage_options,
)
from lexsel_rbmt.corrections.correction_file import ROLES, read_corrections
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import check_writable
from lexsel_rbmt.model.file import write_model
from lexsel_rbmt.scorers.loading import load_model
from lexsel_rbmt.tables.table import column_names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corrections", metavar="FILE")
    parser.add_argument("--model", help=MODEL_HELP)
    action = parser.add_mutually_exclusive_group(required=True)
    adder(action)("-o", "--output", metavar="MODEL", help="write the corrected model here")
    action.add_argument("--check", action="store_true", help="list those that fail, and exit 1")
    add_pair_flags(parser, required=False)
    add_placement_flags(parser, "for the check: ")
    add_encoding_flag(parser)
    add_columns_flag(parser.add_argument, "the sentence, the word and the translation")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.analysis.languages import Languages
    from lexsel_rbmt.corrections.check import failures
    from lexsel_rbmt.corrections.overlay import corrected
    from lexsel_rbmt.explanation.model_facts import change_lines
    from lexsel_rbmt.pair.stage_choice import choose_stage

    corrections = read_corrections(
        args.corrections, args.encoding, column_names(args.columns, ROLES)
    )
    stage, _ = choose_stage(**stage_options(args))
    # Corrections need some model to be stored in, even for a pair that has none.
    model = stage.model or load_model()
    languages = Languages.recorded(model.metadata, **given(args, "pair", "directory"))
    if args.output:
        check_writable(args.output, [args.corrections])
        model = corrected(model, corrections, languages)
        write_model(model, args.output)
        stage = replace(stage, model=model)
        print(*change_lines(model), f"Wrote {args.output}", sep="\n")
    failed = list(failures(corrections, stage, languages))
    print(*failed, f"{len(corrections) - len(failed):,} of {len(corrections):,} hold", sep="\n")
    if failed:
        raise InputError(f"{len(failed):,} failed. They are listed on standard output.")
