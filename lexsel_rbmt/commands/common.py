"""The parser that all commands use, and how errors reach the user."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from lexsel_rbmt import __version__
from lexsel_rbmt.buffers import IS_COMPILED
from lexsel_rbmt.errors import LexselError, LexselWarning, UsageError

# What `--version` prints after the program's name.
VERSION = f"{__version__} ({'compiled' if IS_COMPILED else 'interpreted'})"
# How each shell offers files. `lexsel completion` fills it in, so that no other imports shtab.
FILE_COMPLETION: dict[str, Any] = {}


class Parser(argparse.ArgumentParser):
    """An argument parser with one-line errors, and with no abbreviations of flags."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today could be broken by any new flag.
        options.update(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter)
        super().__init__(**options)

    def add_argument(self, *names: Any, **options: Any) -> argparse.Action:
        return _completing(super().add_argument(*names, **options))

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        # Help and the version are output too, and may not have been written.
        super().exit(status or run_reporting(self.prog, sys.stdout.flush), message)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def _completing(action: argparse.Action) -> argparse.Action:
    """Tells shtab to offer files. Nearly every value but a number or a fixed choice is a path."""
    if action.nargs != 0 and not (action.choices or action.type):
        vars(action)["complete"] = FILE_COMPLETION
    return action


def adder(group: Any) -> Callable[..., argparse.Action]:
    """`add_argument` for a group of flags, which does not go through its parser's."""
    return lambda *names, **options: _completing(group.add_argument(*names, **options))


def run_reporting(program: str, action: Callable[[], None]) -> int:
    """Run a command and return its exit status. A fault gets one line on stderr."""

    def report(message: object, *_: object) -> None:
        print(f"{program}: {message}", file=sys.stderr)

    try:
        for stream in (sys.stderr, sys.stdout):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("always", LexselWarning)
            warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
            action()
        sys.stdout.flush()
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except LexselError as error:
        report(error)
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else "cannot read or write: "
        report(f"{place}{error.strerror or error}. Check the path, its rights and the free space.")
        return 1
    finally:
        _settle_output()
    return 0


def _settle_output() -> None:
    """Python flushes stdout again as it exits. If that fails, it complains and exits with 120."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
