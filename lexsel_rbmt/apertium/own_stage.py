"""The lexsel-proc that a mode already runs: its model, its flags and its place."""

import argparse
import os
import re
import shlex
from typing import Any, NamedTuple

from lexsel_rbmt.apertium.modes import STAGE, Mode
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.errors import ApertiumError

_VALUES = {"--method": str, "--scorers": str, "--beam": int, "--min-confidence": float}
_BUILT_IN = re.compile(r"^\w+-\w+$|/data/models/\w+-\w+\.lexsel$")


class OwnStage(NamedTuple):
    """The lexsel-proc that is written in a mode already."""

    # None if the command names no model.
    model: str | None
    # Keywords of `Selector`, and the flags that do not bear on its choices, such as -t.
    options: dict[str, Any]
    other_flags: list[str]
    placement: Placement

    @property
    def is_built_in(self) -> bool:
        """Whether it names a built-in model, of this release or of an earlier one."""
        return not self.model or bool(_BUILT_IN.search(self.model))


def own_stage(mode: Mode) -> OwnStage | None:
    commands = [shlex.split(mode.stages[index]) for index in mode.slot()]
    ours = [words[1:] for words in commands if os.path.basename(words[0]) == STAGE]
    if not ours:
        return None
    options, other_flags = _parse(ours[-1], mode)
    model = options.pop("model", "-")
    if any("--before-rules" in words for words in ours):
        placement = Placement.BEFORE_RULES
    elif os.path.basename(commands[-1][0]) != STAGE:
        placement = Placement.RULES_LAST
    else:
        placement = Placement.AFTER_RULES
    # These two follow from the placement and from the model, when the mode is written again.
    options.pop("before_rules", None)
    options.pop("notes", None)
    return OwnStage(None if model == "-" else _found(model, mode), options, other_flags, placement)


def _parse(words: list[str], mode: Mode) -> tuple[dict[str, Any], list[str]]:
    parser = argparse.ArgumentParser(
        add_help=False, allow_abbrev=False, exit_on_error=False, argument_default=argparse.SUPPRESS
    )
    for flag, kind in _VALUES.items():
        parser.add_argument(flag, type=kind)
    for flag in ("--before-rules", "--extend", "--join-terms", "--notes"):
        parser.add_argument(flag, action="store_true")
    try:
        known, rest = parser.parse_known_args([w for w in words if w not in ("$1", "$2")])
    except argparse.ArgumentError as error:
        raise ApertiumError(f"{mode.path}: {STAGE}: {error}. Mend the mode.") from error
    flags = [word for word in rest if word.startswith("-") and word != "-"]
    files = [word for word in rest if word not in flags]
    return vars(known) | ({"model": files[0]} if files else {}), flags


def _found(model: str, mode: Mode) -> str:
    """`apertium` takes a relative path from the working folder, which is mostly the pair's."""
    model = os.path.expanduser(os.path.expandvars(model))
    in_pair = mode.path.absolute().parent.parent / model
    return str(in_pair) if not os.path.exists(model) and in_pair.exists() else model
