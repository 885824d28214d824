"""The syntax of gettext's PO files: keywords, strings and comments.

polib refuses a comment with no space after its `#`. It and Babel both misread octal escapes, and
neither takes two strings on a line. gettext itself takes all of these.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.titles import split_title

_TOKEN = re.compile(
    r'"(?P<string>(?:[^"\\]++|\\.)*+)"|(?P<comment>#.*)'
    r"|(?P<keyword>msgctxt|msgid_plural|msgid|msgstr(?:\[\d{1,3}\])?)|\S"
)
_KEYWORD = re.compile(r'(msgid|msgstr)(?:\[\d+\])?\s*".*"')
# The keywords of a whole message, in order.
_MESSAGE = re.compile(r"(msgctxt )?msgid (msgstr|msgid_plural( msgstr\[\d+\])+)")
_ESCAPE = re.compile(r"(?P<bytes>(?:\\(?:[0-3]?[0-7]{1,2}|x[\da-fA-F]{2}))++)|\\(?P<sign>.)")
_SIGNS = dict.fromkeys("abfrtv", " ") | {"n": "\n"}


class Message(NamedTuple):
    """An entry of a catalogue."""

    # By keyword, such as `msgid` or `msgstr[1]`.
    fields: dict[str, str]
    is_fuzzy: bool


def is_po(head: list[str]) -> bool:
    return len({found[1] for line in head if (found := _KEYWORD.match(line.strip()))}) == 2


def read_messages(file: TextFile) -> Iterator[Message]:
    """The header is a message too, with an empty msgid. Obsolete messages are comments."""
    fields: list[tuple[str, list[str]]] = []
    is_fuzzy = next_is_fuzzy = False
    start = 1
    for number, kind, text in chain(_tokens(file), [(0, "keyword", "msgctxt")]):
        if kind == "comment":
            # The flags above an obsolete message are its own.
            is_flagged = text.startswith("#,") and "fuzzy" in re.split(r"[\s,]+", text)
            next_is_fuzzy = (next_is_fuzzy or is_flagged) and not text.startswith("#~")
        elif kind == "string" and fields:
            fields[-1][1].append(text)
        elif kind != "keyword":
            raise _invalid(file, number)
        else:
            keywords = " ".join(keyword for keyword, _ in fields[:20])
            if text == "msgctxt" or (text == "msgid" and keywords != "msgctxt"):
                if fields and not (_MESSAGE.fullmatch(keywords) and all(x for _, x in fields)):
                    raise _invalid(file, start)
                if fields:
                    yield Message({key: _unescaped(own, file) for key, own in fields}, is_fuzzy)
                fields, start, is_fuzzy, next_is_fuzzy = [], number, next_is_fuzzy, False
            fields.append((text, []))


def _tokens(file: TextFile) -> Iterator[tuple[int, str | None, str]]:
    """Each token's line, kind and text. What is no token has no kind."""
    for number, line in split_title(file.path, file, re.compile(r"\s*(#|msg)").match)[1]:
        for token in _TOKEN.finditer(line):
            yield number, token.lastgroup, token[token.lastgroup or 0]


def _invalid(file: TextFile, line: int) -> InputError:
    return InputError(
        f"{file.path}, line {line}: not a valid PO file. `msgfmt --check` says what to mend."
    )


def _unescaped(strings: list[str], file: TextFile) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if sign := escape["sign"]:
            return _SIGNS.get(sign, sign)
        data = escape["bytes"].encode().decode("unicode_escape").encode("latin-1")
        return data.decode(file.encoding, "replace")

    return composed(_ESCAPE.sub(meaning, "".join(strings)))
