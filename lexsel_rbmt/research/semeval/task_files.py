"""The files of SemEval's cross-lingual WSD task (Lefever and Hoste 2013)."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile, read_lines
from lexsel_rbmt.files.xml import END, START, TEXT, read_events
from lexsel_rbmt.readers.tables.titles import split_title

# What parts an instance from its answers, for each kind of scoring.
MARKS = {"best": "::", "oof": ":::"}
# A file that is not in Unicode is read as the task's own such files are saved.
_ANY_BYTES = "latin-1"
_ITEM = re.compile(r"\s*\S+\.[a-z]\.[a-z]{2,3}\b")
_LINE = re.compile(r"\s*(\S+)\s+(\S+)\s+(:{2,})(?:\s+|$)(.*)")
_RESPONSE = re.compile(r"(.*\S)\s+(\d{1,9})")
# The organisers' script folds the case of ASCII letters only.
_ASCII_LOWER = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz")


class Instance(NamedTuple):
    """A word to translate, the head, with the text before and after it."""

    item: str
    id: str
    before: str
    head: str
    after: str


class AnswerLine(NamedTuple):
    """A line of an answer or a gold file. The item has its language, as in `coach.n.es`."""

    item: str
    id: str
    entries: list[str]
    number: int


def read_instances(path: StrPath, encoding: str | None = None) -> list[Instance]:
    """Where a context marks several heads, the first counts."""
    instances = []
    item = name = ""
    parts: list[str] = []
    for kind, value, attributes, line in read_events(TextFile(path, encoding)):
        if kind == TEXT:
            parts[-1:] = [part + value for part in parts[-1:]]
        elif (kind, value) == (START, "lexelt"):
            item = attributes.get("item", "").strip()
        elif (kind, value) == (START, "instance"):
            name = attributes.get("id", "").strip()
        elif (kind, value) == (START, "context") or (value == "head" and 0 < len(parts) < 3):
            parts.append("")
        elif (kind, value) == (END, "context"):
            if len(parts) != 3 or len(item.split()) != 1 or len(name.split()) != 1:
                raise InputError(
                    f"{path}, line {line}: a context needs a <head>, in an <instance id> of a "
                    "<lexelt item>. Mend the file."
                )
            instances.append(Instance(item, name, *(" ".join(part.split()) for part in parts)))
            parts = []
    if not instances:
        raise InputError(f"{path}: no <context> elements. Give one of the task's WORD.data files.")
    return instances


def read_answers(
    path: StrPath, kind: str, encoding: str | None = None, gold_is_unicode: bool = False
) -> Iterator[AnswerLine]:
    """Yield the answers as the organisers' script sees them.

    It compares bytes. So without `encoding`, an accented answer in a code page matches nothing in
    gold that is in Unicode.
    """
    file = TextFile(path, encoding or _ANY_BYTES)
    lines = iter(file)
    if gold_is_unicode and not (encoding or file.encoding.startswith("utf")):
        if not all(map(str.isascii, file)):
            warn(
                f"{path} is not in UTF-8, so its accented answers earn nothing, as in the "
                "organisers' script. Give --encoding to have them count."
            )
        lines = (re.sub("[^\0-\x7f]", "\ufffd", line) for line in lines)
    return _read(path, kind, lines)


def read_gold(
    path: StrPath, encoding: str | None = None
) -> Iterator[tuple[AnswerLine, list[tuple[str, int]]]]:
    """Each line, with its responses and how many annotators gave each."""
    for line in _read(path, "best", read_lines(path, encoding or _ANY_BYTES)):
        matches = [_RESPONSE.fullmatch(entry) for entry in line.entries]
        fault = f"{path}, line {line.number}: gold entries need counts, as in `autocar 3;`."
        if line.entries and not any(matches):
            raise InputError(f"{fault} Give the answers first, and then the gold.")
        if not all(matches):
            warn(f"{fault} Those without are left out.")
        yield line, [(match[1], int(match[2])) for match in matches if match]


def items_in(path: StrPath, kind: str, encoding: str | None = None) -> set[str]:
    """The items of the lines of this kind, in a file that may be anything."""
    lines = read_lines(path, encoding or _ANY_BYTES)
    matches = (_LINE.fullmatch(line.translate(_ASCII_LOWER)) for line in lines)
    return {match[1] for match in matches if match and match[3] == MARKS[kind]}


def is_unicode(path: StrPath) -> bool:
    """Whether a file is in Unicode. A pipe counts as such, since a look would use it up."""
    if not os.path.isfile(path):
        return True
    file = TextFile(path, _ANY_BYTES)
    return file.encoding.startswith("utf") or all(map(str.isascii, file))


def _read(path: StrPath, kind: str, lines: Iterator[str]) -> Iterator[AnswerLine]:
    folded = (line.translate(_ASCII_LOWER).rstrip() for line in lines)
    for number, line in split_title(path, folded, _is_record)[1]:
        if not line:
            continue
        match = _LINE.fullmatch(line)
        if not match or match[3] != MARKS[kind]:
            found = f"it has {match[3]}, not {MARKS[kind]}" if match else "it cannot be read"
            raise InputError(
                f"{path}, line {number}: {found}. For --type {kind}, write "
                f"`coach.n.es 1 {MARKS[kind]} autocar;autobús;`."
            )
        entries = [entry.strip() for entry in match[4].split(";")]
        yield AnswerLine(match[1], match[2], [entry for entry in entries if entry], number)


def _is_record(line: str) -> bool:
    """Whether the line is meant as an answer. A damaged one must not pass for a title."""
    return bool(_ITEM.match(line) or re.search(r"\d\s*::", line))
