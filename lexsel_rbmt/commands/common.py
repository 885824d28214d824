"""What the commands share: flags with one meaning, and how errors reach the user."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from lexsel_rbmt.errors import LexselError, LexselWarning, UsageError


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could be broken by any new flag.
        options.update(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter)
        super().__init__(**options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def add_pair_flags(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument("--pair", required=required, help="a mode's name, or a .mode file")
    parser.add_argument(
        "-d", "--directory", metavar="DIR", help="look for the mode in DIR, as `apertium -d` does"
    )


def add_encoding_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of the files that are not in UTF-8 or UTF-16")


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method", help="most-frequent, hmm1, hmm2, maxent, memm or mix (default: the model's)"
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


def selection_options(args: argparse.Namespace) -> dict[str, Any]:
    """The selection flags that were given, as keywords of `Selector`."""
    return given(args, "method", "scorers", "beam", "min_confidence")


def labeller_options(args: argparse.Namespace) -> dict[str, Any]:
    """The method and pair flags that were given, as keywords of `Labeller`."""
    return given(args, "method", "scorers", "beam", "pair", "directory", "lexicon")


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def run_reporting(program: str, action: Callable[[], None]) -> int:
    """Run a command and return its exit status. A fault gets one line on stderr."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    def report(message: object, *_: object) -> None:
        print(f"{program}: {message}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", LexselWarning)
            warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
            action()
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes stdout again as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except LexselError as error:
        report(error)
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        report(f"{place}{error.strerror or error}. Check the path, its rights and the free space.")
        return 1
    return 0
