"""Translates a user's file with `apertium`, and lets no fault pass in silence."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from threading import Thread
from typing import IO

from lexsel_rbmt.apertium.documents import (
    PACKAGES,
    document_format,
    is_package,
    refuse_inline_strings,
    utf8_text,
)
from lexsel_rbmt.apertium.pipeline import UTF8_LOCALE, failure
from lexsel_rbmt.apertium.wrapper import stock_apertium
from lexsel_rbmt.errors import ApertiumError, InputError
from lexsel_rbmt.files.binary_file import BinaryFile
from lexsel_rbmt.files.decoding import DecodedFile
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.readers.live_stream import read_live
from lexsel_rbmt.stream.scanner import NUL

# For most formats `apertium` ends with `exit 0`, whatever became of the mode, which it runs as a
# script on a pipe. bash reads this before each script, and so the mode leaves its status in a file.
_STATUS_HOOK = """case $0 in /dev/fd/* | /proc/*)
    set -o pipefail
    trap 'echo $? >> "$LEXSEL_STATUS_FILE"' EXIT ;;
esac
"""
_READ_BYTES = 1 << 16
# An escaped character; the end of a paragraph; a blank that is bound to a word; or another blank.
_STREAM_MARKUP = re.compile(r"\\(.)|(\[\])|(\[\[.*?\]\])|\[(?:[^]\\]|\\.)*\]", re.DOTALL)


def translate_file(
    mode: Path, path: StrPath, kind: str | None, flags: Sequence[str], encoding: str | None
) -> Generator[bytes, None, None]:
    """`kind` is a format of `apertium -f`, or None for the file's own. Text comes out in UTF-8."""
    if "-z" in flags and kind in (None, "txt", "none"):
        # A client waits for each answer before it writes more, so nothing can be read ahead.
        yield from translate(mode, ["-f", kind or "txt", *flags], read_live(path, encoding))
        return
    document = DecodedFile(BinaryFile(path), encoding)
    kind = document_format(document, kind)
    flags = ["-f", kind, *flags]
    if (package := kind.removesuffix("u")) not in PACKAGES:
        is_empty = True
        for block in translate(mode, flags, utf8_text(document, kind)):
            is_empty = False
            yield block
        if is_empty and any(map(str.strip, document.lines())):
            raise ApertiumError(f"apertium made nothing of {path} as {kind}. Check its format.")
        return
    if not is_package(whole := document.file.read(), package):
        raise InputError(f"{path} is no {package} file. Name its format with -f.")
    if package == "xlsx":
        refuse_inline_strings(path, whole)
    with tempfile.NamedTemporaryFile(suffix=f".{package}") as copy:
        copy.write(whole)
        copy.flush()
        output = b"".join(translate(mode, flags, [], copy.name))
    if not is_package(output, package):
        raise ApertiumError(f"apertium made no {package} file of {path}. Install zip and unzip.")
    yield output


def paragraphs_of(
    path: StrPath, kind: str | None, flags: Sequence[str], encoding: str | None
) -> list[str]:
    """The text that a mode would get from a document, without its markup.

    What a translation memory has translated never reaches the mode, and so is left out.
    """
    with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch:
        mode, copy = Path(scratch, "modes", "copy.mode"), Path(scratch, "stream")
        mode.parent.mkdir()
        mode.write_text(f"tee -a {shlex.quote(str(copy))}\n")
        copy.touch()
        # -H adds a sign to each heading, which is no part of the text.
        list(
            translate_file(mode, path, kind, [x for x in flags if x not in ("-z", "-H")], encoding)
        )
        stream = copy.read_text("utf-8", "replace")
    # Without -n, Apertium has added a full stop to each paragraph.
    text = _STREAM_MARKUP.sub(
        _as_plain_text, stream if "-n" in flags else stream.replace(".[]", "[]")
    )
    return [" ".join(each.split()) for each in text.split("\0") if any(map(str.isalnum, each))]


def _as_plain_text(match: re.Match[str]) -> str:
    escaped, paragraph_end, wordbound_blank = match.groups()
    return escaped or ("\0" if paragraph_end else "" if wordbound_blank else " ")


def translate(
    mode: Path, flags: Sequence[str], blocks: Iterable[bytes], *file: str
) -> Iterator[bytes]:
    """What `apertium` makes of the blocks, or of a file. It fails if any of its programs does."""
    with tempfile.TemporaryDirectory(prefix="lexsel-") as scratch, tempfile.TemporaryFile() as log:
        hook, statuses = Path(scratch, "hook.sh"), Path(scratch, "statuses")
        hook.write_text(_STATUS_HOOK)
        statuses.touch()
        ours = {"BASH_ENV": str(hook), "LEXSEL_STATUS_FILE": str(statuses), "LC_ALL": UTF8_LOCALE}
        blocks = iter(blocks)
        # Most faults of the input show at once.
        blocks = chain([next(blocks, b"")], blocks)
        try:
            process = subprocess.Popen(
                [
                    stock_apertium() or "apertium",
                    "-d",
                    mode.parent.parent,
                    *flags,
                    mode.stem,
                    *file,
                ],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | ours,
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
        if status := status or max(map(int, statuses.read_text().split()), default=0):
            raise failure(f"the {mode.stem} pipeline", status, log.read())
        sys.stderr.write(log.read().decode(errors="replace"))


def _feed(blocks: Iterable[bytes], sink: IO[bytes], faults: list[Exception]) -> None:
    # If the pipeline has gone, its own status says why.
    with suppress(BrokenPipeError), sink:
        try:
            for block in blocks:
                sink.write(block)
                if NUL in block:
                    sink.flush()
        except BrokenPipeError:
            raise
        except Exception as error:
            faults.append(error)
