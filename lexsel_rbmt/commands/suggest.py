"""From bitext, list translations that the bidix lacks, and candidates that are never used.

Prints a .dix, with counts and examples in its comments. Read each entry before you take it.

For example:
    lexsel suggest --pair eng-spa --source corpus.en --target corpus.es -o suggested.dix
"""

import argparse

from lexsel_rbmt.commands.flags import add_encoding_flag, add_pair_flags, given
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files import check_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_pair_flags(parser)
    add("--source", nargs="+", action="extend", metavar="F", help="as for `lexsel train`")
    add("--target", nargs="+", action="extend", metavar="F")
    add("--bitext", nargs="+", action="extend", metavar="F", help="TSV or TMX files")
    add("--target-pair", metavar="PAIR", help="analyses the target (default: the reverse mode)")
    add("-o", "--output", metavar="F", help="default: standard output")
    add("--top", type=int, default=200, metavar="N", help="list N of each kind (default: 200)")
    add("--min-count", type=int, default=5, metavar="N", help="examples needed (default: 5)")
    add(
        "--source-side",
        choices=("left", "right"),
        help="of the bidix (default: as in the name of the pair's folder)",
    )
    add("--json", action="store_true", help="print one object")
    add_encoding_flag(parser)
    add("--work", metavar="DIR", help="keep analysed text in DIR, and use what is there")
    add("-j", "--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.analysis.corpus import Corpus
    from lexsel_rbmt.analysis.languages import Languages
    from lexsel_rbmt.dictionary.suggestions import suggest
    from lexsel_rbmt.jobs.progress import Progress
    from lexsel_rbmt.jobs.workers import Workers

    if min(args.top, args.min_count) < 1:
        raise UsageError("--top and --min-count must be at least 1.")
    if bool(args.source) != bool(args.target) or not (args.source or args.bitext):
        raise UsageError("give --source and --target, or --bitext.")
    corpus = Corpus(**given(args, "source", "target", "bitext", "encoding", "work"))
    languages = Languages(**given(args, "pair", "directory", "target_pair"))
    if args.output:
        check_writable(args.output, corpus.files)
    workers = Workers(args.jobs, Progress(not args.quiet))
    found = suggest(corpus, languages, workers, args.min_count, args.top, args.source_side)
    text = found.as_json() if args.json else found.as_dix()
    if args.output:
        write_atomically(args.output, [text.encode()])
        counts = f"{len(found.missing):,} entries, {len(found.unused):,} unused candidates"
        print(f"Wrote {args.output}: {counts}")
    else:
        print(text, end="")
