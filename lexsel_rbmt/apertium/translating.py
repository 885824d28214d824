"""Translates a user's file with `apertium`, and lets no fault pass in silence."""

import io
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from threading import Thread
from typing import IO

from lexsel_rbmt.apertium.pipeline import UTF8_LOCALE, failure
from lexsel_rbmt.errors import ApertiumError, InputError
from lexsel_rbmt.files.blocks import OfficeError, raw_blocks, read_blocks
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import as_utf8

# The formats that are zip files, each with the start of a name that it must hold.
_PACKAGES = {"docx": "word/", "xlsx": "xl/", "pptx": "ppt/", "odt": "content.", "odp": "content."}
_CHARSET = re.compile(
    rb"""(?i)((?:<meta[^>]{0,200}charset|<\?xml[^>]{0,99}encoding)=["']?)([\w-]+)"""
)
_READ_BYTES = 1 << 16


def translate_file(
    mode: Path, path: StrPath, kind: str, flags: Sequence[str], encoding: str | None
) -> Generator[bytes, None, None]:
    """`kind` is a format of `apertium -f`. Text comes out in UTF-8."""
    flags = ["-f", kind, *flags]
    if kind not in _PACKAGES:
        yield from translate(mode, flags, _text(path, kind, encoding))
        return
    whole = b"".join(raw_blocks(path))
    if not _is_package(whole, kind):
        raise InputError(f"{path} is no {kind} file. Name its format with -f.")
    # apertium ends well whatever becomes of these formats.
    with tempfile.NamedTemporaryFile(suffix=f".{kind}") as copy:
        copy.write(whole)
        copy.flush()
        output = b"".join(translate(mode, flags, [], copy.name))
    if not _is_package(output, kind):
        raise ApertiumError(f"apertium made no {kind} file of {path}. Install zip and unzip.")
    yield output


def translate(
    mode: Path, flags: Sequence[str], blocks: Iterable[bytes], *file: str
) -> Iterator[bytes]:
    """What `apertium` makes of the blocks, or of a file. It fails if any of its programs does."""
    with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch, tempfile.TemporaryFile() as log:
        # apertium runs the mode as a script on a pipe, where only the last program's status counts.
        hook = Path(scratch, "pipefail.sh")
        hook.write_text("case $0 in /dev/fd/* | /proc/*) set -o pipefail ;; esac\n")
        blocks = iter(blocks)
        # Most faults of the input show at once.
        blocks = chain([next(blocks, b"")], blocks)
        try:
            process = subprocess.Popen(
                ["apertium", "-d", str(mode.parent.parent), *flags, mode.stem, *file],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env={**os.environ, "BASH_ENV": str(hook), "LC_ALL": UTF8_LOCALE},
            )
        except FileNotFoundError as error:
            raise ApertiumError("cannot run apertium. Install it, or put it on PATH.") from error
        assert process.stdin and process.stdout
        faults: list[Exception] = []
        feeder = Thread(target=_feed, args=(blocks, process.stdin, faults), daemon=True)
        feeder.start()
        try:
            with process.stdout:
                while block := os.read(process.stdout.fileno(), _READ_BYTES):
                    yield block
        except BaseException:
            process.kill()
            raise
        finally:
            status = process.wait()
        log.seek(0)
        if faults:
            raise faults[0]
        if status:
            raise failure(f"the {mode.stem} pipeline", status, log.read())
        sys.stderr.write(log.read().decode(errors="replace"))


def _feed(blocks: Iterable[bytes], sink: IO[bytes], faults: list[Exception]) -> None:
    # If the pipeline has gone, its own status says why.
    with suppress(BrokenPipeError), sink:
        try:
            sink.writelines(blocks)
        except BrokenPipeError:
            raise
        except Exception as error:
            faults.append(error)


def _text(path: StrPath, kind: str, encoding: str | None) -> Iterator[bytes]:
    blocks = read_blocks(path)
    try:
        head = next(blocks, b"")
    except OfficeError as error:
        raise InputError(f"{path} is an office document. Name its format with -f.") from error
    is_markup = kind.startswith("html") or kind == "wxml"
    declared = _CHARSET.search(head) if is_markup else None
    if declared and not encoding and not declared[2].lower().startswith(b"utf"):
        encoding = re.sub("(?i)^(iso-8859-1|(us-)?ascii)$", "windows-1252", declared[2].decode())
    for number, block in enumerate(as_utf8(path, chain([head], blocks), encoding)):
        # Apertium's programs take U+FFFF for the end of the file.
        block = block.replace("\uffff".encode(), "\ufffd".encode())
        yield _CHARSET.sub(_saying_utf8, block, 1) if is_markup and not number else block


def _saying_utf8(match: re.Match[bytes]) -> bytes:
    return match[0] if match[2].lower() == b"utf-8" else match[1] + b"utf-8"


def _is_package(data: bytes, kind: str) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            return any(name.startswith(_PACKAGES[kind]) for name in package.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
