"""gettext's PO files."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import polib

from lexsel_rbmt.corpora.memories import TARGET, MemoryEntry, interface_text
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.tables.titles import split_title

# polib reads a file whole.
MAX_CHARACTERS = 1 << 27
# polib would end a line at these.
_BREAKS = re.compile("[\0\r\x0b\x0c\x1c-\x1e\x85\u2028\u2029]")
_RECORD = re.compile(r"\s*(#|msg)")
_CREDITS = {"translator-credits", "translator_credits", "Your names", "Your emails"}


def is_po(head: list[str]) -> bool:
    starts = {line.split(" ", 1)[0] for line in head if line.endswith('"')}
    return "msgid" in starts and any(start.startswith("msgstr") for start in starts)


def read_po(file: TextFile) -> Iterator[MemoryEntry]:
    """A fuzzy translation counts as none. Messages are in English, unless the file says not."""
    catalogue = _parsed(file)
    target = catalogue.metadata.get("Language", "").strip() or TARGET
    source = catalogue.metadata.get("X-Source-Language", "").strip("C ") or "en"
    for entry in catalogue:
        if entry.obsolete or entry.msgid in _CREDITS or not entry.msgid:
            continue
        forms = entry.msgstr_plural
        texts = [(entry.msgid, forms.get(0, entry.msgstr))]
        texts += [(entry.msgid_plural, forms[1])] if 1 in forms else []
        for message, translation in texts:
            translation = "" if entry.fuzzy else interface_text(translation)
            both = {source: interface_text(message), target: translation}
            yield MemoryEntry(both, source, f"{entry.msgctxt}\4{message}")


def pair_catalogues(
    sources: Iterable[TextFile], targets: Iterable[TextFile], dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Two translations of the same messages, which is bitext for a pair without English."""
    ours, theirs = (
        {
            unit.context: text
            for file in files
            for unit in read_po(file)
            if (text := list(unit.texts.values())[-1])
        }
        for files in (sources, targets)
    )
    if unpaired := len(ours.keys() ^ theirs.keys()):
        dropped["messages translated on one side only"] += unpaired
    return ((text, theirs[message]) for message, text in ours.items() if message in theirs)


def _parsed(file: TextFile) -> polib.POFile:
    lines, size = list[str](), 0
    title, rest = split_title(file.path, file, _RECORD.match)
    lines += [""] * len(title)
    for _, line in rest:
        lines.append(_BREAKS.sub(" ", line))
        if (size := size + len(line) + 1) > MAX_CHARACTERS:
            raise InputError(f"{file.path}: over {MAX_CHARACTERS:,} characters. Split the file.")
    try:
        return polib.pofile("\n".join([*lines, "", ""]), encoding="utf-8")
    except (OSError, ValueError, LookupError) as error:
        found = re.search(r"\(line (\d+)\)", str(error))
        raise InputError(
            f"{file.path}{f', line {found[1]}' if found else ''}: not a valid PO file. "
            "`msgfmt --check` says what to mend."
        ) from error
