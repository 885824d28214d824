"""The `lexsel` command."""

import signal
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules

from lexsel_rbmt import __version__, commands
from lexsel_rbmt.commands.common import Parser, run_reporting

# Each names a module here with `add_arguments` and `run`, whose docstring is its help.
COMMANDS = sorted(
    {module.name for module in iter_modules(commands.__path__)} - {"common", "main", "proc"}
)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="lexsel",
        description="Lexical selection for Apertium. The pipeline stage itself is lexsel-proc.",
    )
    parser.add_argument("--version", action="version", version=f"lexsel {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"lexsel_rbmt.commands.{name}")
        text = module.__doc__ or ""
        subparser = subparsers.add_parser(name, help=text.partition("\n")[0], description=text)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    # Unwinding, instead of dying at once, removes temporary files and ends child processes.
    signal.signal(signal.SIGTERM, _unwind)
    return run_reporting(f"lexsel {args.command}", lambda: args.run(args))


def _unwind(number: int, _: object) -> None:
    raise SystemExit(128 + number)
