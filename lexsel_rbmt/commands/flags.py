"""Flags that several commands share, each with one meaning."""

import argparse
from collections.abc import Callable
from typing import Any

from lexsel_rbmt.commands.common import VERSION, Parser, adder

MODEL_HELP = "a file or a built-in's name (default: the mode's own, or the pair's built-in one)"
APERTIUM_SWITCHES = [
    ("-u", "no_marks", "do not mark unknown words with *"),
    ("-n", "no_stops", "add no full stop where a sentence may end"),
    ("-H", "mark_headings", "end a heading with ❡, for pairs that know that sign"),
    ("-a", "ambiguity", "have the tagger mark ambiguous words"),
    ("-z", "null_flush", "write all that is held at each NUL"),
]
_STAGE_HELP = """\
The pipeline stage: reads what `lt-proc -b` writes, and keeps one candidate in each unit.

For example:
    echo '^party<n><sg>/fiesta<n><f><sg>/partido<n><m><sg>$' | lexsel-proc
"""


def stage_parser() -> Parser:
    parser = Parser(prog="lexsel-proc", description=_STAGE_HELP)
    add = parser.add_argument
    add(
        "model",
        nargs="?",
        default="-",
        metavar="MODEL",
        help="a file or a built-in's name (default, or -: eng-spa)",
    )
    add("input", nargs="?", default="-", metavar="IN", help="default, or -: standard input")
    add("output", nargs="?", default="-", metavar="OUT", help="default, or -: standard output")
    add("-z", "--null-flush", action="store_true", help="accepted; a NUL always flushes")
    add("-m", "--max-ent", action="store_true", help="accepted, as modes pass it; does nothing")
    add("-t", "--trace", action="store_true", help="print each decision to standard error")
    add_selection_flags(parser)
    add_switch(parser, "--before-rules", "decide only words where the model beats the pair's rules")
    add_switch(parser, "--extend", "also offer the translations that the model has learned")
    add_switch(
        parser, "--join-terms", "as --extend, and a term or an unknown word gets a new source side"
    )
    add_switch(parser, "--notes", "leave notes on dropped and new words, for --read-notes")
    add_switch(parser, "--read-notes", "carry out those notes, just before the generator")
    add("--version", action="version", version=f"lexsel-proc {VERSION}")
    return parser


def add_switch(group: Any, flag: str, text: str) -> None:
    """A flag that `given` leaves out unless it was given."""
    adder(group)(flag, action="store_true", default=None, help=text)


def add_pair_flags(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument("--pair", required=required, help="a mode's name, or a .mode file")
    parser.add_argument(
        "-d", "--directory", metavar="DIR", help="look for the mode in DIR, as `apertium -d` does"
    )


def add_encoding_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of the files that are not in UTF-8 or UTF-16")


def add_force_flag(parser: argparse.ArgumentParser, text: str) -> None:
    parser.add_argument("--force", action="store_true", help=text)


def add_work_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-j", "--jobs", type=int, metavar="N", help="cores to use (default: all)")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def add_bitext_flags(parser: argparse.ArgumentParser) -> None:
    add = adder(parser.add_argument_group("bitext"))
    files: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "F"}
    add("--source", help="source-language text, a sentence a line, or a Bible", **files)
    add("--target", help="its translation", **files)
    add(
        "--bitext",
        help="tables, JSON Lines, TMX, XLIFF, PO or .mo; or archives and folders",
        **files,
    )
    add_columns_flag(add, "the source and the target")
    add("--languages", nargs=2, metavar=("SRC", "TGT"), help="their codes (default: the pair's)")
    add("--keep-uneven-chapters", action="store_true", help="of Bibles, if verse counts differ")


def add_columns_flag(add: Callable[..., object], roles: str) -> None:
    add("--columns", nargs="+", metavar="C", help=f"a table's headings or numbers for {roles}")


def bitext_options(args: argparse.Namespace) -> dict[str, Any]:
    """The bitext flags that were given, as keywords of `Corpus`."""
    return given(args, "source", "target", "bitext", "columns", "keep_uneven_chapters", "encoding")


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        help="most-frequent, hmm1, hmm2, maxent, memm, memm-backoff or mix (default: the model's)",
    )
    parser.add_argument("--scorers", metavar="A,B", help="mix just these of the model's scorers")
    parser.add_argument("--beam", type=int, metavar="N", help="beam width (default: the model's)")


def add_selection_flags(parser: argparse.ArgumentParser) -> None:
    add_method_flags(parser)
    parser.add_argument(
        "--min-confidence",
        type=float,
        metavar="P",
        help="leave a unit unchanged if its best candidate's probability is below P",
    )


def add_apertium_flags(parser: argparse.ArgumentParser, *direction_flags: str) -> None:
    """Those of `apertium` itself. `direction_flags` is its `-o`, where that is free."""
    add = adder(parser.add_argument_group("as for apertium"))
    add("-f", "--format", help="txt, html, odt and so on (default: as the file's name shows)")
    for flag, name, text in APERTIUM_SWITCHES:
        add(flag, f"--{name.replace('_', '-')}", action="store_true", help=text)
    add("-m", "--memory", metavar="TMX", help="reuse the translations of this memory")
    add(
        *direction_flags,
        "--memory-direction",
        metavar="SRC-TGT",
        help="the memory's codes (default: the mode's name)",
    )


def apertium_flags(args: argparse.Namespace, mode_name: str) -> list[str]:
    """The flags that were given, as `apertium` takes them, less -f."""
    flags = [flag for flag, name, _ in APERTIUM_SWITCHES if getattr(args, name)]
    memory = ["-m", args.memory, "-o", args.memory_direction or mode_name]
    return flags + (memory if args.memory else [])


def add_stage_flags(parser: argparse.ArgumentParser) -> None:
    add_pair_flags(parser, required=False)
    parser.add_argument("--model", help=MODEL_HELP)
    add_placement_flags(parser)
    add_extend_flag(parser)
    add_selection_flags(parser)


def add_placement_flags(parser: argparse.ArgumentParser, when: str = "") -> None:
    group = parser.add_mutually_exclusive_group()
    add_switch(
        group, "--after-rules", f"{when}run after lrx-proc (default, unless the model has a place)"
    )
    add_switch(group, "--replace-rules", f"{when}run in place of lrx-proc, not after it")
    add_switch(
        group, "--before-rules", f"{when}overrule lrx-proc where the model is clearly better"
    )


def add_extend_flag(parser: argparse.ArgumentParser, when: str = "") -> None:
    add_switch(parser, "--no-extend", f"{when}leave out the model's learned translations")


def selection_options(args: argparse.Namespace) -> dict[str, Any]:
    """The selection flags that were given, as keywords of `Selector`."""
    switches = "before_rules", "extend", "join_terms", "notes"
    return given(args, "method", "scorers", "beam", "min_confidence", *switches)


def labeller_options(args: argparse.Namespace) -> dict[str, Any]:
    """The method and pair flags that were given, as keywords of `Labeller`."""
    return given(args, "method", "scorers", "beam", "pair", "directory", "lexicon")


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def stage_options(args: argparse.Namespace) -> dict[str, Any]:
    """The stage flags that were given, as keywords of `choose_stage`."""
    names = "pair", "directory", "model", "after_rules", "replace_rules", "no_extend"
    return given(args, *names) | selection_options(args)
