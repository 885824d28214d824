"""Print a script that completes the commands and flags of lexsel and lexsel-proc.

For example, in ~/.bashrc:
    eval "$(lexsel completion bash)"
"""

import argparse

from lexsel_rbmt.commands.common import FILE_COMPLETION
from lexsel_rbmt.commands.flags import stage_parser


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"))


def run(args: argparse.Namespace) -> None:
    import shtab

    FILE_COMPLETION.update(shtab.FILE)
    for parser in (args.program, stage_parser()):
        print(shtab.complete(parser, args.shell))
