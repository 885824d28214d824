"""A maintainer's corrections: a sentence, a word of it, and the translation that it should get.

A translation with + in front is to be added to the word's candidates, and one with - is banned.
"""

import re
from typing import NamedTuple

from lexsel_rbmt.corpora.text_file import read_lines
from lexsel_rbmt.corpora.titles import split_title
from lexsel_rbmt.corpora.tsv import cells, records
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

_HEADINGS = [
    re.compile(r"(?i)sentence|example|context|text"),
    re.compile(r"(?i)(source|src)?[ _]?(word|lemma)"),
    re.compile(r"(?i)(wanted|right|correct)?[ _]?(translation|target)|wanted"),
]
# A second cell, or what follows a sentence in a correction that lacks its tabs.
_NO_TITLE = re.compile(r"\t\S|[.!?$][\s,;]+\S")
_NUMBERED = re.compile(r"(.+?) ?#([1-9]\d{0,3})")
ADD, BAN = "+", "-"
# A spreadsheet may put ' or = before the sign, and a word processor makes a dash of a hyphen.
_SIGNED = re.compile(r"['=]?([-+\u2010-\u2014\u2212]) ?(\w.*)")
_FORM = "Write a sentence, a tab, a word of it, a tab, and its translation."


class Correction(NamedTuple):
    # The file and the line, for messages.
    place: str
    # A ban holds everywhere, and may have none.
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


def read_corrections(path: StrPath, encoding: str | None = None) -> list[Correction]:
    """Comments, a header row and a title above it are left out, as are any further columns."""
    title, lines = split_title(path, read_lines(path, encoding), _NO_TITLE.search)
    rows = [
        (number, row)
        for number, line in records((line for _, line in lines), len(title) + 1)
        if any(row := [" ".join(cell.split()) for cell in cells(line)]) and row[0][:2] != "# "
    ]
    for index, (_, row) in enumerate(rows[:3]):
        if columns := _columns(row):
            rows = [
                (n, [(r + [""] * max(columns))[c] for c in columns]) for n, r in rows[index + 1 :]
            ]
            break
    corrections = []
    for number, (sentence, *rest) in rows:
        word, translation, *_ = [*rest, "", ""]
        if sentence.startswith("#") and not word:
            continue
        if not translation and _SIGNED.fullmatch(word) and not sentence.endswith(tuple(".!?$")):
            sentence, word, translation = "", sentence, word
        numbered = _NUMBERED.fullmatch(word)
        word, occurrence = (numbered[1], int(numbered[2])) if numbered else (word, None)
        place = f"{path}, line {number}"
        correction = Correction(place, sentence, word, occurrence, translation)
        if not ((sentence or correction.signed[0] == BAN) and word and translation):
            raise InputError(f"{place}: not a correction. {_FORM}")
        corrections.append(correction)
    if not corrections:
        raise InputError(f"{path}: no corrections. {_FORM}")
    return corrections


def _columns(row: list[str]) -> list[int] | None:
    """Where the sentence, the word and the translation are, if this is a header row."""
    named = [[n for n, cell in enumerate(row) if name.fullmatch(cell)] for name in _HEADINGS]
    if all(named):
        return [numbers[0] for numbers in named]
    return [0, 1, 2] if len(row) > 2 and 1 in named[1] and len(row[0].split()) < 3 else None
