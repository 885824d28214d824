"""Print a script that completes the commands and flags of lexsel and lexsel-proc.

For example, in ~/.bashrc:
    eval "$(lexsel completion bash)"
"""

import argparse

from lexsel_rbmt.commands import proc


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"))


def run(args: argparse.Namespace) -> None:
    import shtab

    for parser in (args.program, proc.build_parser()):
        _offer_files(parser, shtab.FILE)
        print(shtab.complete(parser, args.shell))


def _offer_files(parser: argparse.ArgumentParser, files: object) -> None:
    """Nearly every value that is no number and has no fixed choices is a path."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subparser in action.choices.values():
                _offer_files(subparser, files)
        elif action.nargs != 0 and not (action.choices or action.type):
            vars(action)["complete"] = files
