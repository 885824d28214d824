"""Lexical selection for Apertium. The pipeline stage itself is lexsel-proc.

For example:
    echo 'The party won the election.' | lexsel translate --pair eng-spa
    lexsel train --pair eng-cat --source corpus.en --target corpus.ca -o eng-cat.lexsel
    lexsel train --help
"""

import argparse
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from lexsel_rbmt.commands.common import VERSION, Parser, run_reporting

# Each command is a module here with `add_arguments` and `run`, whose docstring is its help.
COMMANDS_BY_USER = {
    "for a pair's maintainer": [
        *("demo", "train", "info", "eval", "diff", "explain"),
        *("report", "correct", "suggest", "export"),
    ],
    "for running the pipeline": ["translate", "mode", "completion"],
    "for a researcher": ["label", "semeval", "grammar", "morph", "lookup"],
}
COMMANDS = [name for names in COMMANDS_BY_USER.values() for name in names]


class _MainParser(Parser):
    """The parser of `lexsel` itself. Its help lists the commands by who uses them."""

    def format_help(self) -> str:
        # argparse can group arguments but not subcommands, so a second parser is made for show.
        usage = "%(prog)s [-h] [--version] COMMAND ..."
        shown = Parser(prog=self.prog, usage=usage, description=self.description, add_help=False)
        for user, names in COMMANDS_BY_USER.items():
            group = shown.add_argument_group(user)
            for name in names:
                group.add_argument(name, help=_summary(_module(name)))
        options = shown.add_argument_group("options")
        options.add_argument("-h", "--help", action="help", help="show this help message and exit")
        options.add_argument("--version", action="version")
        return shown.format_help()


def main(argv: Sequence[str] | None = None) -> int:
    args = _parse(sys.argv[1:] if argv is None else list(argv))
    # Unwinding, instead of dying at once, removes temporary files and ends child processes.
    signal.signal(signal.SIGTERM, _unwind)
    return run_reporting(f"lexsel {args.command}", lambda: args.run(args))


def _parse(words: list[str]) -> argparse.Namespace:
    """Parse a command line in which a file may follow a flag, as in `translate IN --pair P OUT`."""
    parser = build_parser()
    args, rest = parser.parse_known_args(words)
    if not rest:
        return args
    # argparse can do that only for a parser without subcommands, so the command's own is asked.
    if words[0] != args.command or args.parser._subparsers:
        return parser.parse_args(words)
    parsed: argparse.Namespace = args.parser.parse_intermixed_args(words[1:])
    parsed.command = args.command
    return parsed


def build_parser() -> Parser:
    parser = _MainParser(prog="lexsel", description=__doc__)
    parser.add_argument("--version", action="version", version=f"lexsel {VERSION}")
    subparsers = parser.add_subparsers(
        dest="command", metavar="COMMAND", required=True, parser_class=Parser
    )
    for name in COMMANDS:
        module = _module(name)
        # Older versions of shtab complete only the commands that have a `help`.
        subparser = subparsers.add_parser(name, help=_summary(module), description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run, program=parser, parser=subparser)
    return parser


def _module(command: str) -> ModuleType:
    return import_module(f"lexsel_rbmt.commands.{command}")


def _summary(module: ModuleType) -> str:
    return (module.__doc__ or "").partition("\n")[0]


def _unwind(number: int, _: object) -> None:
    raise SystemExit(128 + number)
