"""Tells a corpus file's format from its first lines."""

import re
from collections.abc import Callable, Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.corpora.bibles import ces, osis, plain, usfm
from lexsel_rbmt.readers.corpora.bibles.verses import Verse
from lexsel_rbmt.readers.corpora.europarl import is_europarl
from lexsel_rbmt.readers.corpora.file_names import plain_name
from lexsel_rbmt.readers.corpora.one_side import is_sgml
from lexsel_rbmt.readers.corpora.po_syntax import is_po
from lexsel_rbmt.readers.tables.titles import MAX_TITLE_LINES

# The formats, as messages name them.
TMX = "TMX"
XLIFF = "XLIFF"
PO = "gettext PO"
LINES = "line-parallel text"
EUROPARL = "Europarl"
# A reader takes the file and its language, which is empty if it is not known.
BIBLES: dict[str, Callable[[TextFile, str], Iterator[Verse]]] = {
    "OSIS": osis.read_osis,
    "CES": ces.read_ces,
    "mod2imp": osis.read_imp,
    "USFM": usfm.read_usfm,
    "USX": usfm.read_usx,
    "verse per line": plain.read_verse_lines,
}
_XML_ROOTS = {"tmx": TMX, "xliff": XLIFF, "usx": "USX", "osis": "OSIS", "cesDoc": "CES"}
# The line that gives a cue's times in SubRip, WebVTT and SubViewer, and the start of SubStation.
_CUE_TIMES = re.compile(r"(\d+:){1,2}\d\d[,.]\d+( *--> *|,)\d+:\d\d|\[Script Info\]")
_LINES_BEFORE_A_CUE = 30


def format_of(file: TextFile) -> str:
    first = file.head[0] if file.head else ""
    if first.startswith("<"):
        # The first element outside the prologue. A name is never preceded by `<!` or `<?`.
        text = "\n".join(file.head)[:20_000]
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|\Z)", "", text))
        if root and root[1] in _XML_ROOTS:
            return _XML_ROOTS[root[1]]
        if root and first.startswith("<?xml") and not is_sgml(file.head):
            raise InputError(
                f"{file.path}: XML, but not TMX, XLIFF, OSIS, USX or CES. Convert it to one."
            )
    if any(map(_CUE_TIMES.match, file.head[:_LINES_BEFORE_A_CUE])):
        raise InputError(
            f"{file.path} has subtitles, which each language cuts and times in its own way. "
            "Align them into a sentence a line first, or take OpenSubtitles from OPUS."
        )
    # A catalogue's opening comments may fill all of the first lines.
    if is_po(file.head) or (first.startswith("#") and plain_name(file.path).suffix == ".po"):
        return PO
    # The readers of these two pass over a title.
    for head in (file.head[size:] for size in range(MAX_TITLE_LINES + 1)):
        if len(head) > 1 or head == file.head:
            if osis.is_imp(head):
                return "mod2imp"
            if usfm.is_usfm(head):
                return "USFM"
    if is_europarl(file.head):
        return EUROPARL
    return "verse per line" if plain.has_references(file) else LINES
