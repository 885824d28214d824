"""cdec's input: a sentence a line, each in a `<seg>` that names the sentence's own grammar."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import HEAD_LINES, VerbatimFile
from lexsel_rbmt.readers.tables.titles import split_title
from lexsel_rbmt.research.hiero.grammar_file import tokens_of

_START = re.compile(r"\s*<seg\b", re.IGNORECASE)
_SEGMENT = re.compile(r"""\s*<seg\b((?:"[^"]*"|'[^']*'|[^"'>])*)>(.*?)</seg>""", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""([\w-]+)\s*=\s*("[^"]*"|'[^']*'|[^\s"']+)""")
# cdec loads `grammar`, and then `grammar1` and so on.
_GRAMMAR = re.compile(r"grammar\d*")
_EXAMPLE = '`<seg id="0" grammar="grammar.0.gz"> the sentence </seg>`'


class SentenceGrammar(NamedTuple):
    """A grammar's path, the tokens of its sentence, and where the path is written."""

    path: str
    sentence: list[str]
    line: int
    span: tuple[int, int]


def has_segments(file: VerbatimFile) -> bool:
    return any(map(_START.match, file.lines[:HEAD_LINES]))


def read_segments(file: VerbatimFile) -> Iterator[SentenceGrammar]:
    """Every grammar that the file names, in order."""
    for number, line in split_title(file.path, file.lines, _START.match)[1]:
        if not line.strip():
            continue
        place, segment = f"{file.path}, line {number}", _SEGMENT.match(line)
        attributes = _ATTRIBUTE.finditer(line, *segment.span(1)) if segment else ()
        named = [each for each in attributes if _GRAMMAR.fullmatch(each[1])]
        if not (segment and named):
            raise InputError(f"{place}: not a sentence with its grammar. Write {_EXAMPLE}.")
        # References may follow the sentence.
        tokens = [*tokens_of(segment[2]), "|||"]
        for each in named:
            path = _found(each[2].strip("\"'"), str(file.path), place)
            yield SentenceGrammar(path, tokens[: tokens.index("|||")], number, each.span(2))


def with_paths(file: VerbatimFile, paths: list[tuple[SentenceGrammar, str]]) -> Iterator[bytes]:
    """The file as it was, but with a new path for each grammar."""
    lines = list(file.lines)
    for (_, _, number, (start, end)), path in reversed(paths):
        lines[number - 1] = f'{lines[number - 1][:start]}"{path}"{lines[number - 1][end:]}'
    return file.encoded(lines)


def _found(name: str, listing: str, place: str) -> str:
    """cdec looks in the current folder. The listing's own is tried next."""
    for path in (name, os.path.join(os.path.dirname(listing), name)):
        if os.path.isfile(path):
            return os.path.abspath(path)
    raise InputError(f"{place}: the grammar {name} is not there. Mend the path.")
