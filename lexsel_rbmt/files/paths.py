"""Where bundled files lie, and how files are named in messages."""

import os
from collections.abc import Sequence

from lexsel_rbmt.errors import warn
from lexsel_rbmt.prefixes import common_prefix

StrPath = str | os.PathLike[str]
Paths = StrPath | Sequence[StrPath]
# Readers take this name for descriptor 0, whether or not the system has such a file.
STANDARD_INPUT = "/dev/stdin"
# A warning names this many files, and counts the rest.
SHOWN_NAMES = 50


def listed(*groups: Paths | None) -> list[StrPath]:
    paths: list[StrPath] = []
    for group in groups:
        paths += [group] if isinstance(group, str | os.PathLike) else group or []
    return paths


def cache_folder() -> str:
    """Where files go that can be made again. It may not exist yet."""
    return os.path.join(
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "lexsel"
    )


def as_text(name: str) -> str:
    """An argument or a file's name, read as UTF-8 where the locale could not decode it."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


def warn_of_unused(files: Sequence[object], reason: str) -> None:
    """Name the files that are passed over. The folder that they share is named once."""
    if files:
        paths = [str(file) for file in files[:SHOWN_NAMES]]
        folder = "".join(common_prefix(paths).rpartition(os.sep)[:2])
        names = ", ".join(path.removeprefix(folder) for path in paths)
        more = f" and {len(files) - SHOWN_NAMES:,} more" if len(files) > SHOWN_NAMES else ""
        warn(f"passed over{f' in {folder}' if folder else ''}, as {reason}: {names}{more}.")
