"""A maintainer's corrections: a sentence, a word of it, and the translation that it should get.

A translation with + in front is to be added to the word's candidates, and one with - is banned.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import language_in
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import TableFile

ROLES = ("sentence", "word", "translation")
# The headings of each of the roles.
_HEADINGS = [
    re.compile(
        r"(?i)(source|src|example)?[ _]?(sentence|example|context|text|frase|oración)|source"
    ),
    re.compile(r"(?i)(source|src)?[ _]?(word|lemma|term|palabra|lema)"),
    re.compile(
        r"(?i)(wanted|right|correct)?[ _]?(translation|target|traducción)([ _](word|lemma))?"
        r"|wanted|correction"
    ),
]
# Words after the end of a sentence: a correction that lacks its tabs, and no title.
_RUNS_ON = re.compile(r"[.!?$][\s,;]+\S")
_NUMBERED = re.compile(r"(.+?) ?#([1-9]\d{0,3})")
# The signs before a translation.
ADD = "+"
BAN = "-"
# A spreadsheet may put ' or = before the sign, and a word processor makes a dash of a hyphen.
_SIGNED = re.compile(r"['=]?([-+\u2010-\u2014\u2212]) ?(\w.*)")
_FORM = "Write a sentence, a tab, a word of it, a tab, and its translation."


class Correction(NamedTuple):
    """One row of a file of corrections."""

    # The file and the line, for messages.
    place: str
    # Empty for a ban that has no example, since a ban holds everywhere.
    sentence: str
    word: str
    # Which of the sentence's such words is meant, from 1. None means each.
    occurrence: int | None
    translation: str

    @property
    def signed(self) -> tuple[str, str]:
        """ADD, BAN or nothing, and the rest of the translation."""
        if match := _SIGNED.fullmatch(self.translation):
            return ADD if match[1] == ADD else BAN, match[2]
        return "", self.translation


def read_corrections(
    path: StrPath, encoding: str | None = None, names: Sequence[str] = ()
) -> list[Correction]:
    """Comments, a header row and a title above it are left out, as are any further columns."""
    table = TableFile(TextFile(path, encoding), _columns, _is_record, comment="# ")
    columns = _layout(table, names)
    corrections, untranslated = [], []
    for row in (row for row in table if row.filled):
        sentence, word, translation = (" ".join(row.get(n).split()) for n in columns)
        if sentence.startswith("#") and not word:
            continue
        if not translation and _SIGNED.fullmatch(word) and not sentence.endswith(tuple(".!?$")):
            sentence, word, translation = "", sentence, word
        numbered = _NUMBERED.fullmatch(word)
        word, occurrence = (numbered[1], int(numbered[2])) if numbered else (word, None)
        place = f"{path}, line {row.line}"
        correction = Correction(place, sentence, word, occurrence, translation)
        if sentence and not translation and len(row.cells) > max(columns):
            untranslated.append(place)
        elif table.is_ragged(row):
            raise InputError(f"{place}: too many cells. Put a sentence with commas in quotes.")
        elif not ((sentence or correction.signed[0] == BAN) and word and translation):
            raise InputError(f"{place}: not a correction. {_FORM}")
        else:
            corrections.append(correction)
    if not corrections:
        fault = (
            f"{untranslated[0]}: not a correction" if untranslated else f"{path}: no corrections"
        )
        raise InputError(f"{fault}. {_FORM}")
    if untranslated:
        warn(f"{untranslated[0]}: no translation. {len(untranslated):,} such rows are passed over.")
    return corrections


def _layout(table: TableFile, names: Sequence[str]) -> list[int]:
    """The columns of the sentence, the word and the translation."""
    rows, columns = table.sample, _columns(table.header.cells) if table.header else [0, 1, 2]
    if not table.header and len(rows) > 1 and _are_names(rows[0].cells):
        table.set_header(rows[0])
        warn(f"{table.path}, line {rows[0].line}: taken for a header. --columns can name others.")
    columns = table.named(names) if names else columns
    texts = [] if table.header or names else kinds.text_columns([r for r in rows if r.filled > 3])
    # Only an id or the like in the first column moves the others.
    return texts[:3] if len(texts) > 2 and texts[0] else columns


def _is_record(row: list[str]) -> bool:
    return any(row[1:]) or bool(_RUNS_ON.search(row[0]))


def _columns(row: list[str]) -> list[int]:
    """Where the sentence, the word and the translation are. Empty if this is no header row."""
    named = [[n for n, cell in enumerate(row) if name.fullmatch(cell)] for name in _HEADINGS]
    # A language's name may head the sentences, and another's the translations.
    languages = [[n] for n, cell in enumerate(row) if len(cell) > 3 and language_in(cell)]
    if named[1] and len(languages) == named.count([]):
        named = [numbers or languages.pop(0) for numbers in named]
    if all(named):
        return [numbers[0] for numbers in named]
    return [0, 1, 2] if len(row) > 2 and 1 in named[1] and len(row[0].split()) < 3 else []


def _are_names(row: list[str]) -> bool:
    """Whether the row is a header in an unknown language: three words, and so no sentence."""
    return (
        len(row) > 2 and all(map(str.isalpha, row[:3])) and row[0][:2].lower() != row[1][:2].lower()
    )
