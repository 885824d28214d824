"""The syntax of gettext's PO files: keywords, strings and comments.

Python's PO libraries go by lines, and refuse or misread some of what gettext takes: two strings
on a line, no space after a keyword or a `#`, and octal escapes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.encodings import charset_named
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.tables.titles import split_title

_TOKEN = re.compile(
    r'"(?P<string>(?:[^"\\]++|\\.)*+)"|(?P<comment>#.*)'
    r"|(?P<keyword>domain|msgctxt|msgid_plural|msgid|msgstr(?: *\[ *\d{1,3} *\])?)|\S"
)
_RECORD = re.compile(r"\s*(#|msg|domain)")
_KEYWORD = re.compile(r'(msgid|msgstr) *(?:\[ *\d+ *\])?\s*".*"')
# For each keyword, those that may come just before it in a message.
_FOLLOWS = {
    "msgctxt": {""},
    "msgid": {"", "msgctxt"},
    "msgid_plural": {"msgid"},
    "msgstr": {"msgid"},
    "msgstr[]": {"msgid_plural", "msgstr[]"},
    "domain": {""},
}
# A message is whole after one of these.
_LAST = {"", "msgstr", "msgstr[]", "domain"}
_BYTE = r"\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2})"
_ESCAPE = re.compile(rf"(?P<bytes>(?:{_BYTE})++)|\\(?P<sign>.)")
_SIGNS = dict.fromkeys("abfrtv", " ") | {"n": "\n"}
_CONTROLS = re.compile("[\0-\x08\x0e-\x1b\ud800-\udfff]")


class Message(NamedTuple):
    """An entry of a catalogue."""

    # By keyword, such as `msgid` or `msgstr[1]`.
    fields: dict[str, str]
    is_fuzzy: bool


def is_po(head: list[str]) -> bool:
    return len({found[1] for line in head if (found := _KEYWORD.match(line.strip()))}) == 2


def read_messages(file: TextFile) -> Iterator[Message]:
    """The header is a message too, with an empty msgid. Obsolete messages are comments."""
    charset = None
    for strings, is_fuzzy in _entries(file):
        fields = {key: _unescaped(parts, charset) for key, parts in strings.items()}
        if fields.get("msgid") == "" and (
            declared := re.search(r"charset=([\w-]+)", fields.get("msgstr", ""))
        ):
            charset = charset_named(declared[1])
        if "msgid" in fields:
            yield Message(fields, is_fuzzy)


def _entries(file: TextFile) -> Iterator[tuple[dict[str, list[str]], bool]]:
    strings: dict[str, list[str]] = {}
    # The strings of the last keyword, and that keyword without its number.
    parts, last = [""], ""
    is_fuzzy = next_is_fuzzy = False
    number = 0
    for number, kind, text in _tokens(file):
        if kind == "comment":
            # The flags above an obsolete message are its own.
            is_flagged = text.startswith(("#,", "#!")) and "fuzzy" in re.split(r"[\s,!]+", text)
            next_is_fuzzy = (next_is_fuzzy or is_flagged) and not text.startswith("#~")
        elif kind == "string" and last:
            parts.append(text)
        elif kind == "keyword" and parts:
            keyword = re.sub(r"[ \d]", "", text)
            if last in _LAST and "" in _FOLLOWS[keyword]:
                yield strings, is_fuzzy
                strings, is_fuzzy, next_is_fuzzy = {}, next_is_fuzzy, False
            elif last not in _FOLLOWS[keyword]:
                raise _invalid(file, number)
            parts = strings[text.replace(" ", "")] = []
            last = keyword
        else:
            raise _invalid(file, number)
    if last not in _LAST or not parts:
        raise _invalid(file, number)
    yield strings, is_fuzzy


def _tokens(file: TextFile) -> Iterator[tuple[int, str | None, str]]:
    """Each token's line, kind and text. What is no token has no kind."""
    for number, line in split_title(file.path, file, _RECORD.match)[1]:
        for token in _TOKEN.finditer(line):
            yield number, token.lastgroup, token[token.lastgroup or 0]


def _invalid(file: TextFile, line: int) -> InputError:
    return InputError(
        f"{file.path}, line {line}: not a valid PO file. `msgfmt --check` says what to mend."
    )


def _unescaped(parts: list[str], charset: str | None) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if sign := escape["sign"]:
            return _SIGNS.get(sign, sign)
        codes = escape["bytes"].split("\\")[1:]
        data = bytes((int(c[1:], 16) if c[0] == "x" else int(c, 8)) & 255 for c in codes)
        return data.decode(charset or "utf-8", "replace")

    return composed(_CONTROLS.sub(" ", _ESCAPE.sub(meaning, "".join(parts))))
