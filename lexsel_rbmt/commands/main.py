"""Lexical selection for Apertium. The pipeline stage itself is lexsel-proc.

For example:
    echo 'The party won the election.' | lexsel translate --pair eng-spa
    lexsel train --pair eng-cat --source corpus.en --target corpus.ca -o eng-cat.lexsel
    lexsel train --help
"""

import signal
from collections.abc import Sequence
from importlib import import_module

from lexsel_rbmt import __version__
from lexsel_rbmt.commands.common import Parser, run_reporting

# Each names a module here with `add_arguments` and `run`, whose docstring is its help.
COMMANDS = [
    *("demo", "translate", "mode", "train", "info", "eval"),
    *("explain", "report", "correct", "suggest", "export"),
    *("label", "semeval", "grammar", "morph", "lookup", "completion"),
]


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    # Unwinding, instead of dying at once, removes temporary files and ends child processes.
    signal.signal(signal.SIGTERM, _unwind)
    return run_reporting(f"lexsel {args.command}", lambda: args.run(args))


def build_parser() -> Parser:
    parser = Parser(prog="lexsel", description=__doc__)
    parser.add_argument("--version", action="version", version=f"lexsel {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"lexsel_rbmt.commands.{name}")
        text = module.__doc__ or ""
        subparser = subparsers.add_parser(name, help=text.partition("\n")[0], description=text)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run, program=parser)
    return parser


def _unwind(number: int, _: object) -> None:
    raise SystemExit(128 + number)
