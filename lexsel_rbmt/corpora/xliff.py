"""XLIFF 1 and 2."""

from collections.abc import Iterator

from lexsel_rbmt.corpora.memories import SOURCE, TARGET, MemoryEntry, interface_text
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.files.xml import END, START, TEXT, read_events

# Suggestions from a memory or a machine, and the original document's markup.
_NO_TEXT = {"alt-trans", "matches", "ignorable", "bin-unit", "bpt", "ept", "it", "ph"}
_PLACEHOLDERS = {"ph", "x", "cp"}
_UNFINISHED = {"new", "needs-translation"}


def read_xliff(file: TextFile) -> Iterator[MemoryEntry]:
    languages = {"source": SOURCE, "target": TARGET}
    texts: dict[str, str] = {}
    pieces: list[str] = []
    side, language, skipping, is_wanted = "", "", 0, True
    for kind, value, attributes, _ in read_events(file):
        if kind == TEXT:
            pieces += [value] if side and not skipping else []
            continue
        pieces += [WORD_BOUNDARY] if value in _PLACEHOLDERS and side else []
        if value in _NO_TEXT:
            skipping += 1 if kind == START else -1
        elif skipping:
            continue
        elif kind == START and value in ("xliff", "file"):
            for name, short in [("source", "srcLang"), ("target", "trgLang")]:
                code = attributes.get(f"{name}-language") or attributes.get(short)
                languages[name] = code or languages[name]
        elif kind == START and value in ("trans-unit", "unit"):
            is_wanted = attributes.get("translate") != "no"
        elif kind == START and value in languages:
            side, pieces = value, []
            language = attributes.get("lang") or languages[side]
            if attributes.get("state") in _UNFINISHED:
                side = ""
        elif kind == END and value == side:
            texts[language], side = interface_text(respace("".join(pieces))), ""
        elif kind == END and value in ("trans-unit", "segment"):
            if len(texts) < 2:
                texts.setdefault(languages["target"], "")
            yield MemoryEntry(texts if is_wanted else dict.fromkeys(texts, ""), languages["source"])
            texts = {}
