"""One language's sentences, from files that wrap each in JSON or in SGML."""

import html
import re
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.columns import choose_columns
from lexsel_rbmt.readers.tables.headings import SOURCE, side_role
from lexsel_rbmt.readers.tables.json_lines import is_json_lines, refuse_json_document
from lexsel_rbmt.readers.tables.vocabulary import MISSING

_SGML_START = re.compile(r"(?i)\s*(<[?!][^<>]*>\s*)*<(srcset|refset|tstset|mteval|doc|seg)\b")
_SEGMENT_START = re.compile(r"(?i)<seg\b[^<>]*>")
_SEGMENT_END = re.compile(r"(?i)</seg>")
# The SGML has bare ampersands too, so only an entity with its semicolon is one.
_ENTITY = re.compile(r"&#?\w{1,10};")
_TAGGED_LINE = re.compile(r"</?[A-Za-z!?][^<>]*>(.*>)?")
# Fewer lines than this say nothing of a file's form.
_LINES_TO_TELL = 5


def is_sgml(head: list[str]) -> bool:
    """Whether it is a test set of WMT or IWSLT, with each sentence in a <seg>."""
    text = "\n".join(head)
    return bool(_SGML_START.match(text) and _SEGMENT_START.search(text))


def unwrapped(file: TextFile, language: str) -> TextFile:
    """The file as a sentence a line. Other markup, and columns, are refused."""
    refuse_json_document(file.path, file.head)
    if is_json_lines(file.head):
        return file.converted(lambda: _json_sentences(file, language))
    if is_sgml(file.head):
        return file.converted(lambda: _sgml_sentences(file))
    if len(lines := [line for line in file.head if line.strip() != "<range>"]) >= _LINES_TO_TELL:
        if sum(bool(_TAGGED_LINE.fullmatch(line)) for line in lines) > len(lines) / 2:
            raise InputError(f"{file.path}: most of its lines are markup. Remove the tags.")
        if all("\t" in line.strip() for line in lines):
            raise InputError(
                f"{file.path}: every line has several columns. Give a table with --bitext, or cut "
                "out the column of sentences."
            )
    return file


def _json_sentences(file: TextFile, language: str) -> Iterator[str]:
    layout = choose_columns(file, [side_role(SOURCE, language, "the sentences")])
    cells = (row.get(layout.columns[0]) for row in layout)
    return ("" if cell in MISSING else cell for cell in cells)


def _sgml_sentences(file: TextFile) -> Iterator[str]:
    # The lines of the segment that is open.
    pieces: list[str] | None = None
    for line in file:
        for number, part in enumerate(_SEGMENT_START.split(line)):
            if number and pieces is not None:
                yield _joined(pieces)
            pieces = [] if number else pieces
            if pieces is not None:
                text, *after = _SEGMENT_END.split(part, 1)
                pieces.append(text)
                if after:
                    yield _joined(pieces)
                    pieces = None
    if pieces is not None:
        raise InputError(f"{file.path}: the last <seg> is not closed. Fetch the file again.")


def _joined(pieces: list[str]) -> str:
    return " ".join(_ENTITY.sub(lambda entity: html.unescape(entity[0]), " ".join(pieces)).split())
