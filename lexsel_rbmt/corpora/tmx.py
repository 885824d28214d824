"""Translation memories in TMX."""

from collections.abc import Iterator

from lexsel_rbmt.corpora.memories import MemoryEntry
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import read_elements

# These hold the original document's markup. A placeholder, such as a line break, parts words,
# but a paired code may fall inside one.
_CODES = {"ph": WORD_BOUNDARY, "bpt": "", "ept": "", "it": "", "ut": ""}


def read_tmx(file: TextFile) -> Iterator[MemoryEntry]:
    source = ""
    for element in read_elements(file, {"header", "tu"}):
        if element.name == "header":
            source = element.get("srclang")
            continue
        texts: dict[str, str] = {}
        for variant in element.find("tuv"):
            language = variant.get("lang").strip().lower()
            pieces = (seg.text(lambda tag: _CODES.get(tag.name)) for seg in variant.find("seg"))
            texts[language] = texts.get(language) or respace(" ".join(pieces))
        yield MemoryEntry(texts, source)
