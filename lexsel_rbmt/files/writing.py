"""Writes files so that a command which fails leaves every one of them as it was."""

import os
import shutil
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from lexsel_rbmt.errors import LexselError, UsageError
from lexsel_rbmt.files.paths import StrPath


def write_atomically(path: StrPath, pieces: Iterable[bytes]) -> None:
    """Replace `path` in one step, so that a failed or killed run leaves the old file whole."""
    with replacing([path]) as (draft,):
        write_draft(draft, pieces)


def write_all_or_none(files: Mapping[str, bytes], follows_links: bool = True) -> None:
    """Write several files, each with its content, or leave all of them as they were."""
    with replacing(files, follows_links) as drafts:
        for draft, data in zip(drafts, files.values(), strict=True):
            write_draft(draft, [data])


def link_atomically(path: StrPath, target: StrPath) -> None:
    """Replace `path` in one step with a symbolic link."""
    os.symlink(target, draft := _draft_name(os.fspath(path)))
    os.replace(draft, path)


@contextmanager
def replacing(paths: Iterable[StrPath], follows_links: bool = True) -> Iterator[list[str]]:
    """Give an empty draft for each path, and put all the drafts in place if the block ends well.

    A draft has the permissions of the file that it replaces. A device or a pipe, which a rename
    would destroy, is its own draft. Without `follows_links`, a symbolic link is itself replaced.
    """
    drafts: list[str] = []
    moves: dict[str, str] = {}
    try:
        for path in (os.fspath(each) for each in paths):
            if _is_stream(path):
                drafts.append(path)
                continue
            real = os.path.realpath(path)
            if os.path.islink(path) and not follows_links:
                real = path
            else:
                check_writable(path)
            drafts.append(draft := _draft_name(real))
            moves[draft] = real
            _create_like(draft, real)
        yield drafts
        for draft, real in moves.items():
            os.replace(draft, real)
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.filename not in drafts:
            raise
        raise LexselError(
            f"{moves.get(error.filename, error.filename)}: cannot write: {error.strerror}. "
            "Any earlier file is unchanged. Free some space or choose another place."
        ) from error
    finally:
        for draft in filter(os.path.exists, moves):
            os.remove(draft)


def write_draft(draft: str, pieces: Iterable[bytes]) -> None:
    """Fill one of the drafts that `replacing` gives. A pipe gets each piece as it comes."""
    is_stream = _is_stream(draft)
    try:
        with open(draft, "ab") as file:
            for piece in pieces:
                file.write(piece)
                if is_stream:
                    file.flush()
            file.flush()
            if not is_stream:
                os.fsync(file.fileno())
    except OSError as error:
        error.filename = error.filename or draft
        raise


def make_folder(path: StrPath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise LexselError(
            f"{path}: cannot make this folder: {error.strerror}. Choose another."
        ) from error


def is_same_file(first: StrPath, second: StrPath) -> bool:
    return os.path.isfile(first) and os.path.isfile(second) and os.path.samefile(first, second)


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
    if _is_stream(os.fspath(path)):
        return
    if not os.path.isdir(folder):
        raise LexselError(f"{path}: the folder {folder} does not exist. Create it first.")
    if not os.access(folder, os.W_OK):
        raise LexselError(f"{path}: the folder {folder} is not writable. Choose another.")
    # A rename would replace it all the same.
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise LexselError(f"{path} is read-only. Name another file, or change its permissions.")


def gzipped(pieces: Iterable[bytes], level: int) -> Iterator[bytes]:
    packer = zlib.compressobj(level, wbits=16 + zlib.MAX_WBITS)
    yield from map(packer.compress, pieces)
    yield packer.flush()


def _draft_name(path: str) -> str:
    return f"{path}.{os.urandom(4).hex()}.tmp"


def _is_stream(path: str) -> bool:
    """Whether it is a device, a pipe, or a name for an open descriptor, as /dev/stdout is."""
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return is_special or path.startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))


def _create_like(draft: str, old: str) -> None:
    """Create an empty file that is never more open to others than the old one is."""
    exists = os.path.exists(old) and not os.path.islink(old)
    os.close(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if exists else 0o666))
    if not exists:
        return
    status = os.stat(old)
    # Only root may give a file away, and anyone may give it to a group that they are in.
    for owner in (-1, status.st_uid):
        with suppress(OSError):
            os.chown(draft, owner, status.st_gid)
    # This copies access control lists too, and the old times, which are then set right.
    shutil.copystat(old, draft)
    os.utime(draft)
