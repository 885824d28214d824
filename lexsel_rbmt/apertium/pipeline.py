"""Running a mode's programs over lines of text, with the lines kept in step."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from typing import IO

from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.stream import units

# Programs are started afresh for this many lines. It is fixed, because a tagger carries state from
# line to line: shards that followed the number of cores would give each machine a different model.
SHARD_LINES = 4000
# NUL would start a new line and U+FFFF reads as end of file; `~` is the post-generator's mark.
_SPACING = re.compile(r"[\s\x00-\x1f\x7f-\x9f~\ufeff\ufffd-\uffff]+")
# Without a blank after it, lt-proc can lose a last word that might begin a multiword.
LINE_END = b" []"
_MARKUP = re.compile(r"\\(.)|\[\]", re.DOTALL)
# Older releases of macOS lack the first.
UTF8_LOCALE = "C.UTF-8" if sys.platform != "darwin" else "en_US.UTF-8"
_END_MARK = b"[lexsel-end]"


def escape(text: str) -> str:
    """Plain text made safe for a stream, on one line."""
    return units.escape(clean(text))


def clean(text: str) -> str:
    return _SPACING.sub(" ", text).strip()


def deformat(line: str) -> bytes:
    """One line of plain text as the analyser expects it."""
    return escape(line).encode() + LINE_END


def reformat(line: bytes) -> str:
    """The inverse of `deformat`, for what a whole mode writes."""
    text = _MARKUP.sub(lambda match: match[1] or "", line.decode(errors="replace"))
    return " ".join(text.split())


def analyse(commands: Sequence[Command], lines: Sequence[bytes]) -> list[bytes]:
    """The programs' output for each deformatted line."""
    chunks = run(commands, b"\0".join([*lines, _END_MARK, b""])).split(b"\0")
    # Some programs add a NUL at the end, so a count proves nothing. The mark's place does.
    if len(chunks) <= len(lines) or _END_MARK not in chunks[len(lines)]:
        programs = ", ".join(dict.fromkeys(command[0] for command in commands))
        raise ApertiumError(
            f"the pair's programs ({programs}) lost or added lines. "
            "Check that each of them supports null flush (-z)."
        )
    return chunks[: len(lines)]


def run(commands: Sequence[Command], data: bytes) -> bytes:
    """Pipe `data` through the commands, and name the one at fault if any fails."""
    with ExitStack() as stack:
        source: IO[bytes] = stack.enter_context(tempfile.TemporaryFile())
        source.write(data)
        source.seek(0)
        running = []
        for command in commands:
            log = stack.enter_context(tempfile.TemporaryFile())
            process = stack.enter_context(_start(command, source, log))
            stack.callback(process.kill)
            running.append((command, process, log))
            source.close()
            assert process.stdout is not None
            source = process.stdout
        output = source.read()
        failed = [entry for entry in running if entry[1].wait()]
        # Programs upstream of a dead one die of the broken pipe, so they are blamed last.
        failed.sort(key=lambda entry: entry[1].returncode == -signal.SIGPIPE)
        if failed:
            command, process, log = failed[0]
            log.seek(0)
            raise failure(command[0], process.returncode, log.read())
        return output


def failure(program: str, status: int, log: bytes) -> ApertiumError:
    """One message for a program that ended badly, with its own last words."""
    how = f"exited with status {status}" if status > 0 else f"was killed by signal {-status}"
    said = " ".join(" ".join(log.decode(errors="replace").strip().splitlines()[-3:]).split())
    return ApertiumError(
        f"{program} {how}{f' ({said[-300:]})' if said else ''}. "
        "Check that the pair is built and that `apertium` can run its mode."
    )


def _start(command: Command, source: IO[bytes], log: IO[bytes]) -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            command,
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=log,
            env={**os.environ, "LC_ALL": UTF8_LOCALE},
        )
    except OSError as error:
        raise ApertiumError(
            f"cannot run {command[0]}: {error.strerror}. Install it, or put it on PATH."
        ) from error
