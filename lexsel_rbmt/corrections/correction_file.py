"""A maintainer's corrections: a sentence, a word of it, and the translation that it should get.

A translation with + in front is to be added to the word's candidates, and one with - is banned.
A row with neither a sentence nor a sign is a glossary's term.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lexsel_rbmt.analysis.corpus import Paths, listed
from lexsel_rbmt.corrections.glossary.tbx import is_tbx, read_tbx
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import language_in
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import TableFile, column_names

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
# A row of a glossary, perhaps with a space after its comma.
_TWO_CELLS = re.compile(r"[^,;]+[,;][^,;.!?]*")
_NUMBERED = re.compile(r"(.+?) ?#([1-9]\d{0,3})")
# The signs before a translation.
ADD = "+"
BAN = "-"
# A spreadsheet may put ' or = before the sign, and a word processor makes a dash of a hyphen.
_SIGNED = re.compile(r"['=]?([-+\u2010-\u2014\u2212]) ?(\w.*)")
_FORM = "Write a sentence, a word of it and its translation, or else a term and its translation."
# Stands for the column of sentences in a glossary, which has none.
_NO_COLUMN = 1 << 30


class Correction(NamedTuple):
    """One row of a file of corrections."""

    # The file and the line, for messages.
    place: str
    # Empty for a term, and for a ban that has no example. Both hold everywhere.
    sentence: str
    word: str
    # Which of the sentence's such words is meant, from 1. None means each.
    occurrence: int | None
    translation: str

    @property
    def is_term(self) -> bool:
        return not (self.sentence or self.signed[0])

    @property
    def signed(self) -> tuple[str, str]:
        """ADD, BAN or nothing, and the rest of the translation."""
        if match := _SIGNED.fullmatch(self.translation):
            return ADD if match[1] == ADD else BAN, match[2]
        return "", self.translation


def read_corrections(
    paths: Paths,
    encoding: str | None = None,
    columns: Sequence[str] | None = None,
    languages: tuple[str, str] | None = None,
) -> list[Correction]:
    """Those of tables and TBX files. `columns` names three of a table's, or a glossary's two."""
    count = len(columns[0].split(",") if len(columns) == 1 else columns) if columns else 0
    names, corrections = column_names(columns, ROLES[1:] if count == 2 else ROLES), []
    for file in (TextFile(path, encoding) for path in listed(paths)):
        if not is_tbx(file):
            corrections += _read_table(file, names, languages)
        elif languages:
            rows = read_tbx(file, languages)
            corrections += [Correction(place, "", term, None, own) for place, term, own in rows]
        else:
            raise InputError(f"{file.path}: a term must be tried in a pair. Add --pair.")
    return corrections


def _read_table(
    file: TextFile, names: Sequence[str], languages: tuple[str, str] | None
) -> list[Correction]:
    """Comments, a header row and a title above it are left out, as are any further columns."""
    of_words = all(_TWO_CELLS.fullmatch(line) for line in file.head if line.strip())
    table, path = TableFile(file, _columns, _is_record, "# ", of_words), file.path
    columns = _glossary_layout(table, names, languages) or _layout(table, names)
    corrections, untranslated = [], []
    for row in (row for row in table if row.filled):
        sentence, word, translation = (" ".join(row.get(n).split()) for n in columns)
        if (sentence or word).startswith("#") and row.filled == 1:
            continue
        is_short = len(row.cells) <= max(columns) or bool(_SIGNED.fullmatch(word))
        if sentence and word and not translation and is_short and _is_term(sentence, word):
            sentence, word, translation = "", sentence, word
        numbered = _NUMBERED.fullmatch(word) if sentence else None
        word, occurrence = (numbered[1], int(numbered[2])) if numbered else (word, None)
        place = f"{path}, line {row.line}"
        correction = Correction(place, sentence, word, occurrence, translation)
        if correction.is_term and word:
            # Cells that an unquoted comma has cut off make it several translations.
            rest = filter(None, row.cells[columns[2] + 1 :] if table.is_ragged(row) else ())
            corrections.append(correction._replace(translation=", ".join([translation, *rest])))
        elif sentence and not translation and len(row.cells) > max(columns):
            untranslated.append(place)
        elif columns[0] == _NO_COLUMN and not word:
            warn(f"{place}: no term, so the row is passed over.")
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


def _is_term(first: str, second: str) -> bool:
    """Whether two cells are a term and its translation, and not a sentence and a word of it."""
    words = first.split()
    return not first.endswith(tuple(".!?$")) and not (len(words) > 3 and second in words)


def _glossary_layout(
    table: TableFile, names: Sequence[str], languages: tuple[str, str] | None
) -> list[int]:
    """As `_layout`, with no column of sentences. Empty if the table is no glossary."""
    if names or table.header or not (rows := table.sample):
        return [_NO_COLUMN, *table.named(names)] if len(names) == 2 else []
    first = rows[0]
    if kinds.is_header(first.cells, languages or ()):
        usable = [n for n in range(len(first.cells)) if not kinds.is_aside(first, n)]
        columns = kinds.completed(kinds.sides_by_heading(first, usable, languages), usable)
        body = [[row.get(n) for n in columns] for row in rows[1:] if row.filled > 1]
        has_terms = columns and 2 * sum(_is_term(*cells) for cells in body) > len(body)
        if has_terms or (columns and not body and first.filled == 2):
            table.set_header(first)
            return [_NO_COLUMN, *columns]
    pairs = [row for row in rows if row.filled == 2 and all(row.cells[:2])]
    is_glossary = 2 * sum(_is_term(*row.cells[:2]) for row in pairs) > sum(
        row.filled > 1 for row in rows
    )
    has_sentences = any(row.filled > 2 and not table.is_ragged(row) for row in rows)
    return [_NO_COLUMN, 0, 1] if is_glossary and not has_sentences else []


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
