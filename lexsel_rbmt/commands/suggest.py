"""From bitext, list translations that the bidix lacks, and candidates that are never used.

Prints a .dix, with counts and examples in its comments. Read each entry before you take it.

For example:
    lexsel suggest --pair eng-spa --source corpus.en --target corpus.es -o suggested.dix
"""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from lexsel_rbmt.commands.common import add_encoding_flag, add_pair_flags, given
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files import check_writable, write_atomically
from lexsel_rbmt.stream.units import parse_reading

Row = dict[str, Any]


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
    from lexsel_rbmt.apertium import dix
    from lexsel_rbmt.training.corpus import Corpus
    from lexsel_rbmt.training.languages import Languages
    from lexsel_rbmt.training.progress import Progress
    from lexsel_rbmt.training.suggestions import suggest
    from lexsel_rbmt.training.workers import Workers

    if min(args.top, args.min_count) < 1:
        raise UsageError("--top and --min-count must be at least 1.")
    if bool(args.source) != bool(args.target) or not (args.source or args.bitext):
        raise UsageError("give --source and --target, or --bitext.")
    corpus = Corpus(**given(args, "source", "target", "bitext", "encoding", "work"))
    languages = Languages(**given(args, "pair", "directory", "target_pair"))
    if args.output:
        check_writable(args.output, corpus.files)
    reverse = dix.has_source_on_right(languages.mode())
    reverse = args.source_side == "right" if args.source_side else reverse
    workers = Workers(args.jobs, Progress(not args.quiet))
    missing, unused = suggest(corpus, languages, workers, args.min_count, args.top)
    rows = [e._asdict() | {"entry": dix.entry(e.source, e.target, reverse)} for e in missing]
    if args.json:
        whole = {"missing": rows, "unused": [each._asdict() for each in unused]}
        text = json.dumps(whole, ensure_ascii=False) + "\n"
    else:
        lines = [
            line for row in rows for line in ["", *map(dix.comment, _notes(row)), row["entry"]]
        ]
        lines += ["", dix.comment(f"Candidates that the corpus never uses: {len(unused):,}")]
        lines += (dix.comment(_unused_note(each._asdict())) for each in unused)
        text = dix.document(lines, (reading for each in missing for reading in each[:2]))
    if args.output:
        write_atomically(args.output, [text.encode()])
        print(f"Wrote {args.output}: {len(missing):,} entries, {len(unused):,} unused candidates")
    else:
        print(text, end="")


def _notes(row: Row) -> Iterator[str]:
    source, target = (parse_reading(row[side]).word for side in ("source", "target"))
    yield (
        f"{source} -> {target}: {row['count']:,} of {row['occurrences']:,} times. "
        f"The bidix has {', '.join(row['offered']) or 'nothing'}."
    )
    for sentence, translation in row["examples"]:
        yield from (f"  {sentence}", f"  = {translation}")


def _unused_note(row: Row) -> str:
    used = ", ".join(f"{name} {count:,}" for name, count in row["used"].items())
    return f"{row['source']} -> {row['candidate']}: 0 of {row['occurrences']:,} times; {used}"
