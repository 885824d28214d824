"""Tells one state of lexsel's code from another, which the release number alone cannot."""

import hashlib
from functools import cache
from pathlib import Path

from lexsel_rbmt import __version__

# This many hexadecimal digits of the hash are kept.
DIGITS = 12


@cache
def code_version() -> str:
    """The release and a hash of the package's modules, such as `0.2.0+1f0c9be27a44`.

    A checkout, an installed copy and a compiled copy of the same source all have the same.
    """
    state = hashlib.sha256()
    for name, path in sorted(_modules(Path(__file__).parent).items()):
        # On Windows, git may check out the same source with other line ends.
        content = path.read_bytes().replace(b"\r\n", b"\n")
        state.update(f"{name} {len(content)}\n".encode() + content)
    return f"{__version__}+{state.hexdigest()[:DIGITS]}"


def _modules(folder: Path) -> dict[str, Path]:
    """Each module's source by its dotted name."""
    found: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        name, dot, suffix = path.name.partition(".")
        if not name.isidentifier() or name == "__pycache__":
            continue
        if not dot and path.is_dir():
            found |= {f"{name}.{inner}": file for inner, file in _modules(path).items()}
        elif suffix == "py":
            found[name] = path
    return found
