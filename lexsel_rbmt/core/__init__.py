"""The core: the modules that Cython compiles, and the choice between them and their source.

A compiled file's name holds a checksum of all the core's source. So after any edit the files no
longer match, and the source runs interpreted until it is built again.
"""

import os
import sys
import zlib
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec

PACKAGE = "lexsel_rbmt"
# None of these may import numpy before it is asked for an array of numpy's.
MODULES = [
    f"{PACKAGE}.{folder}{name}"
    for folder, names in {
        "": "buffers",
        "stream.": "scanner units word_classes",
        "model.": "faults key_index vocabulary",
        "stage.features.": "type_table sentences templates cursor",
        "stage.scorers.": "base frequency hmm vectors linear maxent svm questions cooccurrence neighbours"
        " adaptation corrections order faults",
        "stage.": "matching.offers matching.verbatim matching.negation unit_types search.beam"
        " search.scored_units matching.vetoes matching.matcher matching.terms filter",
    }.items()
    for name in names.split()
]
# Cython's own support code, which all the compiled modules share.
SHARED = f"{__name__}.shared"
FOLDER = os.path.dirname(os.path.abspath(__file__))


def source_path(module: str) -> str:
    return os.path.join(os.path.dirname(FOLDER), *module.split(".")[1:]) + ".py"


def file_names() -> dict[str, str]:
    """For each module, the name that its compiled file must have, less the platform's suffix."""
    checksum = 0
    for module in MODULES:
        with open(source_path(module), "rb") as file:
            checksum = zlib.crc32(file.read(), checksum)
    return {name: f"{'-'.join(name.split('.')[1:])}-{checksum:08x}" for name in [*MODULES, SHARED]}


class CompiledFinder:
    """An importer of the compiled modules. It has all of them, or none."""

    def __init__(self) -> None:
        names = {} if os.environ.get("LEXSEL_INTERPRETED") else file_names()
        paths = {m: os.path.join(FOLDER, n + EXTENSION_SUFFIXES[0]) for m, n in names.items()}
        self.paths = paths if all(map(os.path.exists, paths.values())) else {}

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if (path := self.paths.get(name)) is None:
            return None
        return ModuleSpec(name, ExtensionFileLoader(name, path), origin=path)


_finder = CompiledFinder()
IS_COMPILED = bool(_finder.paths)
# For `--version`.
STATE = "compiled" if IS_COMPILED else "interpreted"
if IS_COMPILED:
    sys.meta_path.insert(0, _finder)
