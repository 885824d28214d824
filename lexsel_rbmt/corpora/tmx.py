"""Translation memories in TMX."""

from collections.abc import Iterator

from lexsel_rbmt.corpora.memories import MemoryEntry
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, START, TEXT, read_events

# These hold the original document's markup.
_CODES = {"bpt", "ept", "it", "ph", "ut"}


def read_tmx(file: TextFile) -> Iterator[MemoryEntry]:
    texts: dict[str, str] = {}
    pieces: list[str] = []
    source, language, inside, codes = "", "", False, 0
    for kind, value, attributes, _ in read_events(file):
        if kind == TEXT:
            pieces += [value] if inside and not codes else []
        elif value in _CODES:
            codes += 1 if kind == START else -1
            # A placeholder, such as a line break, parts words. Paired codes may fall inside one.
            pieces += [WORD_BOUNDARY] if value == "ph" and inside and not codes else []
        elif value == "seg":
            inside = kind == START
        elif (kind, value) == (START, "header"):
            source = attributes.get("srclang", "")
        elif (kind, value) == (START, "tuv"):
            language, pieces = attributes.get("lang", "").strip().lower(), []
        elif (kind, value) == (END, "tuv"):
            texts[language] = texts.get(language) or respace("".join(pieces))
        elif (kind, value) == (END, "tu"):
            yield MemoryEntry(texts, source)
            texts = {}
