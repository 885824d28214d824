"""The models that come with lexsel, each named for its pair in three-letter codes."""

import os
import re
from pathlib import Path

from lexsel_rbmt.apertium.modes import Mode, direction, standards
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import BUILT_IN_FOLDER, built_in_path

FOLDER = Path(BUILT_IN_FOLDER)
# The pair of the model that is used where nothing names a pair.
DEFAULT_PAIR = "eng-spa"


def built_in_models() -> dict[str, Path]:
    """Each by its pair, in alphabetical order."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.lexsel"))}


def built_in_model(mode: Mode) -> Path | None:
    """The one for the mode's own written standards, or else for its languages."""
    name = mode.name
    if not all(re.fullmatch("[a-z]{3}", code) for code in direction(name)):
        # A mode may have any name, but a bidix is called after its pair.
        name = os.path.basename(mode.bidix()[-1]).partition(".")[0]
    path = built_in_path("-".join(standards(name)), FOLDER)
    return Path(path) if path else None


def is_built_in(path: StrPath) -> bool:
    return Path(path).resolve().parent == FOLDER.resolve()
