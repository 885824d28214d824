"""An analyser for a language that no mode translates from: the pair's generator, run backwards."""

import shlex
from pathlib import Path
from tempfile import TemporaryDirectory

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.identity import file_checksum
from lexsel_rbmt.apertium.modes import Mode, languages
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.files.paths import cache_folder
from lexsel_rbmt.files.writing import make_folder, write_atomically

# There is no tagger to take the surface forms off. Escapes are matched so as to be passed over.
_DROP_SURFACES = r"s#(\\.)|(\^)([^/\\]|\\.)*/#\1\2#g"
# Lines end in NULs here, and only GNU's sed can be told so.
_SWAP_LINE_ENDS = r"tr '\000\n' '\n\000'"
_NAME_END = "-generator"


def is_generator_mode(mode: Mode) -> bool:
    return mode.name.endswith(_NAME_END)


def generator_mode(mode: Mode) -> Mode:
    """Each word gets its first reading, and what only the post-generator makes stays unknown."""
    generator = mode.generator()
    checksum = file_checksum(generator[-1]) if generator else None
    if not (generator and checksum and Path(generator[0]).name == "lt-proc"):
        raise ApertiumError("it has no generator that lt-proc reads.")
    inverted = Path(cache_folder(), f"{checksum}.inverted.bin")
    if not inverted.is_file():
        make_folder(inverted.parent)
        with TemporaryDirectory(prefix="lexsel-") as scratch:
            pipeline.run([["lt-invert", generator[-1], f"{scratch}/bin"]], b"")
            write_atomically(inverted, [Path(scratch, "bin").read_bytes()])
    commands = [
        ["lt-proc", "-w", "-N1", str(inverted)],
        [
            "sh",
            "-c",
            f"{_SWAP_LINE_ENDS} | sed -E {shlex.quote(_DROP_SURFACES)} | {_SWAP_LINE_ENDS}",
        ],
        ["apertium-pretransfer"],
    ]
    path = inverted.with_name(f"{languages(mode.name)[1]}{_NAME_END}.mode")
    stages = tuple(map(shlex.join, commands))
    return Mode(path, stages, stages)
