"""Where bundled files lie, and how files are written safely."""

import os
import zlib
from collections.abc import Iterable, Iterator, Sequence

from lexsel_rbmt.errors import LexselError, UsageError, warn

StrPath = str | os.PathLike[str]
# Readers take this name for descriptor 0, whether or not the system has such a file.
STANDARD_INPUT = "/dev/stdin"
# A warning names so many files, and counts the rest.
SHOWN_NAMES = 50


def bundled(*parts: str) -> str:
    """The path of a bundled file: inside an installed package, or beside a checkout's."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    inside = os.path.join(package, *parts)
    return inside if os.path.exists(inside) else os.path.join(os.path.dirname(package), *parts)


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
        folder = "".join(os.path.commonprefix(paths).rpartition(os.sep)[:2])
        names = ", ".join(path.removeprefix(folder) for path in paths)
        more = f" and {len(files) - SHOWN_NAMES:,} more" if len(files) > SHOWN_NAMES else ""
        warn(f"passed over{f' in {folder}' if folder else ''}, as {reason}: {names}{more}.")


def make_folder(path: StrPath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise LexselError(
            f"{path}: cannot make this folder: {error.strerror}. Choose another."
        ) from error


def check_not_inputs(outputs: Iterable[StrPath], inputs: Iterable[StrPath]) -> None:
    def identity(path: StrPath) -> tuple[int, int]:
        status = os.stat(path)
        return status.st_dev, status.st_ino

    taken = set(map(identity, filter(os.path.exists, inputs)))
    for path in filter(os.path.isfile, outputs):
        if identity(path) in taken:
            raise UsageError(f"{path} is also an input, and would be lost. Name another output.")


def check_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Raise an error now if `path` cannot be written, rather than after long work."""
    check_not_inputs([path], inputs)
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise LexselError(f"{path} is a folder. Name a file to write.")
    if os.path.exists(path) and not os.path.isfile(path):
        return
    if not os.path.isdir(folder):
        raise LexselError(f"{path}: the folder {folder} does not exist. Create it first.")
    if not os.access(folder, os.W_OK):
        raise LexselError(f"{path}: the folder {folder} is not writable. Choose another.")


def write_atomically(path: StrPath, pieces: Iterable[bytes]) -> None:
    """Replace `path` in one step, so that a failed or killed run leaves the old file whole."""
    real = os.path.realpath(path)
    temporary = f"{real}.{os.urandom(4).hex()}.tmp"
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A rename would replace a device such as /dev/null.
            with open(path, "wb") as file:
                file.writelines(pieces)
            return
        with open(temporary, "xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, real)
    except OSError as error:
        raise LexselError(
            f"{path}: cannot write: {error.strerror}. Any earlier file is unchanged. "
            "Free some space or choose another place."
        ) from error
    finally:
        if os.path.exists(temporary):
            os.remove(temporary)


def gzipped(pieces: Iterable[bytes], level: int) -> Iterator[bytes]:
    packer = zlib.compressobj(level, wbits=16 + zlib.MAX_WBITS)
    yield from map(packer.compress, pieces)
    yield packer.flush()
