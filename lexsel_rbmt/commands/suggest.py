"""From bitext, list translations that the bidix lacks, and candidates that are never used.

Prints a .dix, with counts and examples in its comments. Read each entry before you take it.
With no bitext, it prints the translations that a model has learned. With -o NAME.dix, the words
that the monolingual dictionaries lack go to NAME.source.dix and NAME.target.dix.
With --review, it writes those as a table for your verdicts, which `correct` and `train` read.

For example:
    lexsel suggest --pair eng-spa --source corpus.en --target corpus.es -o suggested.dix
    lexsel suggest --model eng-spa.lexsel -o learned.dix
    lexsel suggest --model eng-spa.lexsel --review documents.en -o review.csv
    lexsel suggest --model eng-spa.lexsel -d . --merge apertium-eng-spa.eng-spa.dix
"""

import argparse
from collections.abc import Mapping
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import Mode, find_mode
from lexsel_rbmt.commands.flags import (
    add_bitext_flags,
    add_encoding_flag,
    add_force_flag,
    add_pair_flags,
    bitext_options,
    given,
)
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.writing import check_writable, write_all_or_none
from lexsel_rbmt.model.file import Model

TOP = 200
MIN_COUNT = 5


class _Result(NamedTuple):
    data: bytes
    # What to say of it, if it goes to a file.
    counts: str
    more_files: Mapping[str, bytes] = {}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_pair_flags(parser, required=False)
    add("--model", help="write this model's learned entries (default: the pair's built-in one)")
    add_bitext_flags(parser)
    add("--target-pair", metavar="PAIR", help="analyses the target (default: the reverse mode)")
    add("-o", "--output", metavar="F", help="default: standard output")
    add("--merge", metavar="BIDIX", help="add a model's entries to this file, or with -o to a copy")
    add("--accepted", action="store_true", help="take only the edits that a review has accepted")
    add(
        "--review",
        nargs="+",
        action="extend",
        metavar="TEXT",
        help="list the model's unreviewed edits as CSV, with examples from this source text",
    )
    add(
        "--top",
        type=int,
        metavar="N",
        help=f"list N of each kind (default: {TOP}), or of a model's unknown words",
    )
    add("--min-count", type=int, metavar="N", help=f"examples needed (default: {MIN_COUNT})")
    add(
        "--source-side",
        choices=("left", "right"),
        help="of the bidix (default: as in --merge, or in the name of the pair's folder)",
    )
    add("--json", action="store_true", help="print one object")
    add_encoding_flag(parser)
    add_force_flag(
        parser,
        "use bitext even if it looks swapped, out of step or in another language; "
        "replace a review that has verdicts",
    )
    add("--work", metavar="DIR", help="keep analysed text in DIR, and use what is there")
    add("-j", "--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> None:
    has_bitext = args.source or args.target or args.bitext
    if has_bitext and args.model:
        raise UsageError("--model needs no bitext. Give one or the other.")
    if not (args.pair or args.model):
        raise UsageError("give --pair, or --model.")
    if args.merge and (has_bitext or args.json):
        raise UsageError(
            "--merge takes a model's entries, which are tried. Drop --json and bitext."
        )
    if has_bitext and (args.review or args.accepted):
        raise UsageError("--review and --accepted are for a model's edits. Drop the bitext.")
    if not has_bitext and given(args, "min_count", "target_pair"):
        raise UsageError("--min-count and --target-pair need --source and --target.")
    if min(given(args, "top", "min_count").values(), default=1) < 1:
        raise UsageError("--top and --min-count must be at least 1.")
    if args.review and (args.merge or args.json or args.accepted or args.top):
        raise UsageError("--review writes a table. Drop --merge, --accepted, --top and --json.")
    result = (_from_bitext if has_bitext else _review if args.review else _from_model)(args)
    if output := args.output or args.merge:
        write_all_or_none({output: result.data, **result.more_files})
        print(f"Wrote {output}: {result.counts}")
    else:
        print(result.data.decode(), end="")


def _model_and_mode(args: argparse.Namespace) -> tuple[Model, Mode]:
    from lexsel_rbmt.apertium.pair.model_fit import check_fit
    from lexsel_rbmt.apertium.pair.stage_choice import named_model

    model = named_model(args.model, None if args.model else args.pair, args.directory)
    if not (pair := args.pair or model.metadata["languages"]["pair"]):
        raise UsageError("the model does not name its pair. Add --pair.")
    check_fit(model, mode := find_mode(pair, args.directory))
    if args.output:
        check_writable(args.output, [model.path, *(args.review or ())])
    return model, mode


def _review(args: argparse.Namespace) -> _Result:
    from lexsel_rbmt.apertium.modes import standards
    from lexsel_rbmt.apertium.pair.model_fit import stored_placement
    from lexsel_rbmt.apertium.pair.runner import PairRunner
    from lexsel_rbmt.apertium.pair.stage import Stage
    from lexsel_rbmt.evaluation.review import HEADINGS, review_rows
    from lexsel_rbmt.jobs.workers import Workers
    from lexsel_rbmt.readers.corpora.bitext import read_sentences
    from lexsel_rbmt.readers.corrections.review_file import has_verdicts
    from lexsel_rbmt.readers.tables.spreadsheet import as_csv

    model, mode = _model_and_mode(args)
    if args.output and not args.force and has_verdicts(args.output, args.encoding):
        raise UsageError(
            f"{args.output} holds verdicts, which would be lost. Keep it for the next training, "
            "and write this review to another file. To replace it, give --force."
        )
    lines = list(read_sentences(args.review, args.encoding, standards(mode.name)[0]))
    stage = Stage(model, stored_placement(model, mode))
    rows = review_rows(stage, PairRunner(mode, Workers(args.jobs), tolerant=True), lines)
    used = sum(row.uses > 0 for row in rows)
    counts = f"{len(rows):,} to review, of which the text uses {used:,}."
    counts += "\nWrite yes or no in the first column, and give the file to `lexsel correct`."
    return _Result(as_csv(HEADINGS, (row.cells() for row in rows)), counts)


def _from_model(args: argparse.Namespace) -> _Result:
    from lexsel_rbmt.apertium.checkout.bidix_file import BidixFile
    from lexsel_rbmt.export.entries.from_model import learned_entries

    model, mode = _model_and_mode(args)
    bidix = BidixFile(args.merge) if args.merge else None
    found = learned_entries(model, mode, args.source_side, bidix, args.top, args.accepted)
    if bidix:
        rest = len(found.unsafe) + len(found.phrases) + len(found.terms)
        rest += sum(word.lacks_translation for word in found.unknown.words)
        counts = f"{found.written:,} new translations"
        if rest:
            counts += (
                f". {rest:,} more need more than an entry here, and are listed without --merge"
            )
        return _Result(bidix.merged(found.document()), counts)
    counts = f"{found.written:,} translations"
    counts += f", and {len(found.phrases):,} phrases as comments" if found.phrases else ""
    counts += f", and {len(found.terms):,} terms" if found.terms else ""
    more = {}
    for side, words in {"source": found.unknown.source, "target": found.unknown.target}.items():
        if args.output and words and not args.json:
            more[path := f"{args.output.removesuffix('.dix')}.{side}.dix"] = words.text().encode()
            counts += f"\nWrote {path}: {len(words):,} words that the {side}'s dictionary lacks"
    counts += (
        "\n--merge BIDIX would add the translations to the bidix, with each <sdef> that it lacks."
    )
    return _Result((found.as_json() if args.json else found.as_dix()).encode(), counts, more)


def _from_bitext(args: argparse.Namespace) -> _Result:
    from lexsel_rbmt.examples.analysis.corpus import Corpus
    from lexsel_rbmt.examples.analysis.languages import Languages
    from lexsel_rbmt.export.entries.from_bitext import suggest
    from lexsel_rbmt.jobs.progress import Progress
    from lexsel_rbmt.jobs.workers import Workers

    top, min_count = (
        {"top": TOP, "min_count": MIN_COUNT} | given(args, "top", "min_count")
    ).values()
    if bool(args.source) != bool(args.target):
        raise UsageError("give --source and --target, or --bitext.")
    corpus = Corpus(**bitext_options(args), work=args.work, force=args.force)
    languages = Languages(**given(args, "pair", "directory", "target_pair", "languages"))
    if args.output:
        check_writable(args.output, corpus.files)
    workers = Workers(args.jobs, Progress(not args.quiet))
    found = suggest(corpus, languages, workers, min_count, top, args.source_side)
    counts = f"{len(found.missing):,} entries, {len(found.unused):,} unused candidates"
    return _Result((found.as_json() if args.json else found.as_dix()).encode(), counts)
