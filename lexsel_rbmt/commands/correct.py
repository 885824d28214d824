"""Apply your own examples to a model, or check that a model follows them.

A line of FILE has a sentence, a word of it and the wanted translation, with tabs between.

For example:
    printf 'We had a birthday party.\\tparty\\tfiesta\\n' > corrections.tsv
    lexsel correct corrections.tsv -o corrected.lexsel
    lexsel correct corrections.tsv --check --model corrected.lexsel
"""

import argparse
import warnings

from lexsel_rbmt.commands.common import add_encoding_flag, add_pair_flags, given
from lexsel_rbmt.corpora.corrections import read_corrections
from lexsel_rbmt.errors import InputError, LexselWarning
from lexsel_rbmt.files import check_writable
from lexsel_rbmt.model.file import write_model
from lexsel_rbmt.scorers.corrections import entries_of
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.selector import Selector


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corrections", metavar="FILE")
    parser.add_argument("--model", help="default: the built-in eng-spa model")
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument("-o", "--output", metavar="MODEL", help="write the corrected model here")
    action.add_argument("--check", action="store_true", help="list those that fail, and exit 1")
    add_pair_flags(parser, required=False)
    parser.add_argument(
        "--replace-rules", action="store_true", help="check without the pair's own lrx-proc"
    )
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.evaluation.corrections import failures
    from lexsel_rbmt.training.corrections import locate, refuse_faults, with_corrections
    from lexsel_rbmt.training.languages import Languages

    corrections = read_corrections(args.corrections, args.encoding)
    model = Decoder(args.model).model
    languages = Languages.recorded(model.metadata, **given(args, "pair", "directory"))
    if args.output:
        check_writable(args.output, [args.corrections])
        located = locate(corrections, languages.ambiguous_streams)
        refuse_faults(located)
        corrected = with_corrections(model, located)
        kept = [(e["word"], e["context"]) for e in entries_of(corrected)]
        if lost := sum((e["word"], e["context"]) not in kept for e in entries_of(model)):
            warnings.warn(
                f"{lost:,} earlier corrections of {model.path} are not in the file, and are left "
                "out. Keep all of them in one file.",
                LexselWarning,
                stacklevel=1,
            )
        write_model(corrected, args.output)
        print(f"Wrote {args.output}")

    located = locate(
        corrections, lambda lines: languages.ambiguous_streams(lines, not args.replace_rules)
    )
    if not args.replace_rules and any(each.fault for each in located):
        plain = locate(corrections, languages.ambiguous_streams)
        overruled = "the pair's own rules choose another translation first. Mend them."
        located = [
            each._replace(fault=other.fault or overruled) if each.fault else each
            for each, other in zip(located, plain, strict=True)
        ]
    failed = list(failures(located, Selector(args.output or args.model)))
    print(*failed, f"{len(located) - len(failed):,} of {len(located):,} hold", sep="\n")
    if failed:
        raise InputError(f"{len(failed):,} failed. They are listed on standard output.")
