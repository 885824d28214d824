"""Makes plain `apertium` use lexsel, with a script of that name which comes before it on PATH.

The script points `apertium` at a folder of all modes. It writes that folder again whenever a pair
or lexsel has been upgraded, and runs the stock pairs if it cannot. No package's file is touched.
"""

import os
import shlex
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexsel_rbmt.errors import ApertiumError, UsageError
from lexsel_rbmt.files.writing import make_folder, write_atomically

# This file is written last in a folder of all modes, and so shows how old that is.
STAMP = "written-by-lexsel"
_FOR_ALL_USERS = Path("/usr/local/bin")
_HEAD = "#!/bin/sh\n# Runs apertium with lexsel. `lexsel mode --uninstall` removes this file.\n"
_BODY = """\
folder=${XDG_DATA_HOME:-$HOME/.local/share}/lexsel

[ "${APERTIUM_DATADIR:-$pairs}" = "$pairs" ] || exec "$apertium" "$@"
if [ -n "$(find "$pairs/modes/" "$lexsel" -newer "$folder/$stamp" 2>&1)" ] &&
    ! "$lexsel" mode -d "$pairs" -o "$folder" $flags </dev/null >/dev/null; then
    echo "$0: lexsel has failed, so the stock pairs run. Install it again, or remove this file." >&2
    APERTIUM_DATADIR=$pairs exec "$apertium" "$@"
fi
APERTIUM_DATADIR=$folder exec "$apertium" "$@"
"""


def users_folder() -> Path:
    """The folder of all modes that the script uses."""
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "lexsel")


def stock_apertium() -> Path | None:
    """Apertium's own program, and not the script."""
    return next((path for path in _on_path() if not _is_wrapper(path)), None)


def wrapper_path() -> Path:
    """Where the script belongs: in the user's own folder of programs, or else in the machine's.

    If neither comes before Apertium's on PATH, it is the user's.
    """
    if not (stock := stock_apertium()):
        raise ApertiumError("cannot find apertium. Install it, or put it on PATH.")
    folders = [Path(name).absolute() for name in os.get_exec_path()]
    earlier = folders[: folders.index(stock.parent)]
    is_shared = _FOR_ALL_USERS in earlier and os.access(_FOR_ALL_USERS, os.W_OK)
    path = (
        _FOR_ALL_USERS if is_shared and _for_user() not in earlier else _for_user()
    ) / "apertium"
    if os.path.lexists(path) and not _is_wrapper(path):
        raise UsageError(f"{path} was not written by lexsel. Move it, or use `lexsel mode -o DIR`.")
    return path


def write_wrapper(path: Path, pairs: Path, lexsel: Path, flags: Sequence[str]) -> None:
    """`pairs` has the installed modes, and `lexsel mode` is to write them with these flags."""
    values = {"apertium": stock_apertium(), "pairs": pairs, "lexsel": lexsel}
    words = values | {"stamp": STAMP, "flags": " ".join(flags)}
    settings = "".join(f"{name}={shlex.quote(str(value))}\n" for name, value in words.items())
    make_folder(path.parent)
    write_atomically(path, [os.fsencode(_HEAD + settings + _BODY)])
    path.chmod(0o755)


def is_first_on_path(path: Path) -> bool:
    return next(_on_path(), None) == path


def remove_wrappers() -> list[Path]:
    """Return those that there were."""
    paths = dict.fromkeys([*_on_path(), _for_user() / "apertium"])
    found = [path for path in paths if _is_wrapper(path)]
    for path in found:
        path.unlink(missing_ok=True)
    return found


def _for_user() -> Path:
    return Path.home() / ".local/bin"


def _on_path() -> Iterator[Path]:
    found = (shutil.which("apertium", path=folder or ".") for folder in os.get_exec_path())
    return (Path(path).absolute() for path in found if path)


def _is_wrapper(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(_HEAD.encode())
