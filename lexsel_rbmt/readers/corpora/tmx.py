"""Translation memories in TMX."""

from collections.abc import Iterator

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import Element, read_elements, text_of
from lexsel_rbmt.readers.corpora.memories import MemoryEntry
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.readers.tables.headings import Heading
from lexsel_rbmt.readers.tables.statuses import ACCEPTED, UNUSABLE, Note, statuses_in

# These hold the original document's markup. A placeholder, such as a line break, parts words,
# but a paired code may fall inside one.
_CODES = {"ph": WORD_BOUNDARY, "bpt": "", "ept": "", "it": "", "ut": ""}
# The author that translation tools record for a machine's translation that nobody has edited.
_MACHINE = "MT!"


def read_tmx(file: TextFile) -> Iterator[MemoryEntry]:
    """Yield each unit. Of a machine's draft and a person's text in one language, the person's."""
    source = ""
    for unit in read_elements(file, ["header", "tu"]):
        if unit.tag == "header":
            source = unit.get("srclang", "")
            continue
        texts: dict[str, str] = {}
        for variant in unit.findall("tuv"):
            language = variant.get("lang", "").strip().lower()
            pieces = (
                text_of(seg, lambda tag: _CODES.get(tag.tag)) for seg in variant.findall("seg")
            )
            text = "" if _is_draft(variant) else respace(" ".join(pieces))
            texts[language] = texts.get(language) or text
        yield MemoryEntry(texts, source, "", _is_draft(unit))


def _is_draft(element: Element) -> bool:
    """Whether a unit or a variant is marked so, as by `<prop type="origin">mt</prop>`."""
    notes = [Note(Heading.of(p.get("type", "")), text_of(p)) for p in element.findall("prop")]
    # Trados keeps the origin `mt` after a translator has confirmed the text.
    found = statuses_in(notes)
    author = element.get("changeid") or element.get("creationid")
    return author == _MACHINE or (bool(found & UNUSABLE) and ACCEPTED not in found)
