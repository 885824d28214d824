"""The CES XML of the multilingual Bible corpus (Christodouloupoulos and Steedman 2015)."""

from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, START, TEXT, read_events
from lexsel_rbmt.readers.corpora.bibles.verses import Verse
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY


def read_ces(file: TextFile, _language: str) -> Iterator[Verse]:
    verse, pieces, notes = None, list[str](), 0
    for kind, value, attributes, line in read_events(file):
        if kind == TEXT:
            pieces += [value] if verse and not notes else []
        elif value == "note":
            notes += 1 if kind == START else -1
            pieces.append(WORD_BOUNDARY)
        elif (kind, value) == (START, "seg") and attributes.get("type", "verse") == "verse":
            place, parts = f"{file.path}, line {line}", attributes.get("id", "").split(".")
            if len(parts) != 4:
                raise InputError(f"{place}: a verse needs an id such as b.GEN.1.1. Mend it.")
            verse, pieces = Verse.at(parts[1], parts[2], parts[3], place), []
        elif (kind, value) == (END, "seg") and verse:
            yield verse.saying("".join(pieces))
            verse = None
