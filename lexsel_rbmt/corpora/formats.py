"""Tells a corpus file's format from its first lines."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from lexsel_rbmt.corpora.bibles import ces, osis, plain, usfm
from lexsel_rbmt.corpora.bibles.verses import Verse
from lexsel_rbmt.corpora.europarl import is_europarl
from lexsel_rbmt.corpora.text_file import TextFile
from lexsel_rbmt.corpora.titles import MAX_TITLE_LINES
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

LINES, EUROPARL, TMX = "line-parallel text", "Europarl", "TMX"
BIBLES: dict[str, Callable[[TextFile], Iterator[Verse]]] = {
    "OSIS": osis.read_osis,
    "CES": ces.read_ces,
    "mod2imp": osis.read_imp,
    "USFM": usfm.read_usfm,
    "verse per line": plain.read_verse_lines,
}
_XML_ROOTS = {"tmx": TMX, "osis": "OSIS", "cesDoc": "CES"}


def format_of(file: TextFile) -> str:
    first = file.head[0] if file.head else ""
    if first.startswith("<"):
        # The first element outside the prologue. A name is never preceded by `<!` or `<?`.
        text = "\n".join(file.head)[:20_000]
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|\Z)", "", text))
        if root and root[1] in _XML_ROOTS:
            return _XML_ROOTS[root[1]]
        if root and first.startswith("<?xml"):
            raise InputError(
                f"{file.path}: XML, but not TMX, OSIS or CES. Convert it to one of those."
            )
    # The readers of these two pass over a title.
    for head in (file.head[size:] for size in range(MAX_TITLE_LINES + 1)):
        if len(head) > 1 or head == file.head:
            if osis.is_imp(head):
                return "mod2imp"
            if usfm.is_usfm(head):
                return "USFM"
    if is_europarl(file.head):
        return EUROPARL
    return "verse per line" if plain.has_references(file.head) else LINES


def open_all(paths: Iterable[StrPath], encoding: str | None) -> list[tuple[TextFile, str]]:
    """Each file with its format. A folder stands for its files, in the order of their names."""
    files = []
    for path in paths:
        found = [path]
        if os.path.isdir(path):
            found = [p for p in sorted(Path(path).iterdir()) if p.is_file() and p.name[0] != "."]
            if not found:
                raise InputError(f"{path}: the folder has no files. Check the path.")
        files += [TextFile(each, encoding) for each in found]
    opened = [(file, format_of(file)) for file in files]
    # An empty file has no format to tell. Among sittings or books, it is one that is missing.
    filled = [(file, kind) for file, kind in opened if file.head]
    return filled if filled and all(kind != LINES for _, kind in filled) else opened
