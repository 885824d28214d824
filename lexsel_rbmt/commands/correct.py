"""Apply your own examples or a glossary to a model, or check that a model follows them.

A row of FILE has a sentence, a word of it and the wanted translation.
Write +TRANSLATION to add one that the dictionary lacks, and -TRANSLATION to ban a learned one.
A glossary has just a term and its translation in each row, or is TBX. A term holds everywhere.
A review is the table of `lexsel suggest --review`, with your verdicts in it.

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
    add_force_flag,
    add_pair_flags,
    add_placement_flags,
    given,
    stage_options,
)
from lexsel_rbmt.errors import InputError, UsageError, warn
from lexsel_rbmt.files.writing import check_writable
from lexsel_rbmt.model.file import Model, is_model, read_model, write_model
from lexsel_rbmt.readers.corrections.correction_file import read_corrections


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corrections", nargs="+", metavar="FILE")
    parser.add_argument("--model", help=MODEL_HELP)
    action = parser.add_mutually_exclusive_group(required=True)
    adder(action)("-o", "--output", metavar="MODEL", help="write the corrected model here")
    action.add_argument("--check", action="store_true", help="list those that fail, and exit 1")
    add_pair_flags(parser, required=False)
    add_placement_flags(parser, "for the check: ")
    add_encoding_flag(parser)
    add_force_flag(parser, "replace MODEL even if its earlier corrections or its training are lost")
    add_columns_flag(parser.add_argument, "any sentence, the word and the translation")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.modes import standards
    from lexsel_rbmt.apertium.pair.stage_choice import choose_stage
    from lexsel_rbmt.edits.propose.corrections.check import check_corrections
    from lexsel_rbmt.edits.propose.corrections.overlay import check_none_lost, corrected
    from lexsel_rbmt.edits.propose.glossary.term_maker import make_glossary
    from lexsel_rbmt.evaluation.explanation.model_facts import change_lines
    from lexsel_rbmt.examples.analysis.languages import Languages
    from lexsel_rbmt.training.empty_model import empty_model

    stage, mode = choose_stage(needs_model=not args.output, **stage_options(args))
    pair = given(args, "pair", "directory")
    languages = (
        Languages.recorded(stage.model.metadata, **pair) if stage.model else Languages(**pair)
    )
    # Sentences that are given as streams need no pair to be installed.
    codes = standards(mode.name) if mode else None
    corrections = read_corrections(args.corrections, args.encoding, args.columns or [], codes)
    if args.output:
        check_writable(args.output, args.corrections)
    glossary, start = make_glossary(corrections, languages), stage.model
    if args.output:
        start = start or empty_model(languages)
        if not (args.model or args.force):
            _check_same_training(start, args.output)
        stage = replace(stage, model=corrected(start, corrections, glossary, languages))
    failed, left_out = check_corrections(corrections, glossary, stage, languages)
    holding = len(corrections) - len(failed) - len(left_out)
    is_refused = failed or not holding or (left_out and args.check)
    if args.output and start and stage.model and not is_refused:
        check_none_lost(start, stage.model, args.output, args.force)
        write_model(stage.model, args.output)
        print(*change_lines(stage.model), f"Wrote {args.output}", sep="\n")
    print(*left_out, *failed, f"{holding:,} of {len(corrections):,} hold", sep="\n")
    if is_refused:
        unwritten = f", and {args.output} is not written" if args.output else ""
        raise InputError(
            f"{len(failed + left_out):,} failed{unwritten}. They are listed on standard output."
        )
    if left_out:
        warn(f"rows that are left out: {len(left_out):,}. They are listed on standard output.")


def _check_same_training(start: Model, output: str) -> None:
    """Refuse to put the pair's usual model in the place of one that the user has trained."""
    if is_model(output) and read_model(output).metadata["data"] not in ([], start.metadata["data"]):
        raise UsageError(
            f"{output} was trained on other text than the model that is corrected, and would be "
            f"lost. To correct it, give --model {output}. To replace it, give --force."
        )
