"""gettext's catalogues as bitext. A compiled one arrives here as the text of a PO file."""

import gettext
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import closeness, language_in
from lexsel_rbmt.readers.corpora.memories import TARGET, MemoryEntry, is_copy
from lexsel_rbmt.readers.corpora.messages import interface_text
from lexsel_rbmt.readers.corpora.po_syntax import read_messages

# The translation of these is the translator's name.
_CREDITS = {"translator-credits", "translator_credits", "Your names", "Your emails"}
# The English plural is paired with the form for this number, since two may take a dual.
_SEVERAL = 3
# Arabic and Welsh have this many forms: for zero, one, two, few, many and the rest.
_ALL_FORMS = 6


def read_po(file: TextFile) -> Iterator[MemoryEntry]:
    """Each message with its translation. Messages are in English, unless the header says not."""
    source, target, plural_forms = "en", TARGET, None
    for fields, is_fuzzy in read_messages(file):
        message, context = fields["msgid"], fields.get("msgctxt", "")
        if not message and not context:
            header = dict(re.findall(r"(?m)^([\w-]+):(.*)", fields.get("msgstr", "")))
            source = _language(header.get("X-Source-Language", "")) or "en"
            target = _language(header.get("Language", "")) or TARGET
            plural_forms = _plural_forms(header.get("Plural-Forms", ""))
        elif message and message not in _CREDITS:
            for original, translation in _forms(fields, plural_forms):
                ours, theirs = interface_text(original), interface_text(translation)
                is_unfinished = is_fuzzy or (
                    is_copy(ours, theirs) and not closeness(source, target)
                )
                texts = {source: ours, target: theirs}
                yield MemoryEntry(texts, source, f"{context}\4{original}", is_unfinished)


def language_of(file: TextFile) -> str:
    """The language of the catalogue's translations. Empty if its header names none."""
    code = next((list(entry.texts)[-1] for entry in read_po(file)), TARGET)
    return "" if code == TARGET else code


def pair_catalogues(
    sources: Iterable[TextFile], targets: Iterable[TextFile], dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Two translations of the same messages, which is bitext for a pair without English."""
    ours, theirs = (
        {
            entry.context: text
            for file in files
            for entry in read_po(file)
            if (text := list(entry.texts.values())[-1]) and not entry.is_unfinished
        }
        for files in (sources, targets)
    )
    if unpaired := len(ours.keys() ^ theirs.keys()):
        dropped["messages translated on one side only"] += unpaired
    return ((text, theirs[message]) for message, text in ours.items() if message in theirs)


def _language(field: str) -> str:
    """The code in a header's field, which may hold a name, or still the template's `LL`."""
    field = field.strip()
    return field if re.match(r"(?!LL)[A-Za-z]{2,3}(\b|_)", field) else language_in(field) or ""


def _plural_forms(field: str) -> tuple[int, int] | None:
    """Which forms are for one and for several, if the header has a formula that works."""
    if formula := re.search(r"\bplural *=([^;]+)", field):
        with suppress(ValueError, SyntaxError, ArithmeticError):
            form_for = gettext.c2py(formula[1].strip())
            return form_for(1), form_for(_SEVERAL)
    return None


def _forms(fields: dict[str, str], plural_forms: tuple[int, int] | None) -> list[tuple[str, str]]:
    """The message with its translation, and its plural with that of the plural."""
    if "msgid_plural" not in fields:
        return [(fields["msgid"], fields["msgstr"])]
    has_all_forms = f"msgstr[{_ALL_FORMS - 1}]" in fields
    one, several = plural_forms or ((1, _SEVERAL) if has_all_forms else (0, 1))
    pairs = [(fields["msgid"], fields.get(f"msgstr[{one}]", ""))]
    if several != one and f"msgstr[{several}]" in fields:
        pairs.append((fields["msgid_plural"], fields[f"msgstr[{several}]"]))
    return pairs
