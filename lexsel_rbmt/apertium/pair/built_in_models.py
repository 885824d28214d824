"""The models that come with lexsel, each named for its pair in three-letter codes."""

import os
import re
from pathlib import Path

from lexsel_rbmt.apertium.modes import Mode, direction, standards
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import BUILT_IN_FOLDER, built_in_path

FOLDER = Path(BUILT_IN_FOLDER)


def built_in_models() -> dict[str, Path]:
    """Each by its pair, in alphabetical order."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.lexsel"))}


def built_in_model(mode: Mode) -> Path | None:
    """The one for the mode's own written standards. Another's would write that one's words."""
    name, has_codes = mode.name, all(re.fullmatch("[a-z]{3}", x) for x in direction(mode.name))
    if name.count("-") > 1 or not has_codes:
        # A mode may have any name, but a bidix is called after its pair.
        bidix = os.path.basename(mode.bidix()[-1]).partition(".")[0]
        if bidix.count("-") > 1:
            # It has a vocabulary of its own, as `eco-es-fr` has for economics.
            return None
        name = name if has_codes else bidix
    path = built_in_path("-".join(standards(name)), FOLDER)
    return Path(path) if path else None


def is_built_in(path: StrPath) -> bool:
    return Path(path).resolve().parent == FOLDER.resolve()
