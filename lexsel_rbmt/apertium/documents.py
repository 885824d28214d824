"""A user's document as `apertium` needs it: its format, and its text in UTF-8."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files.binary_file import Source, reporting_damage
from lexsel_rbmt.files.decoding import DecodedFile
from lexsel_rbmt.readers.corpora.file_names import plain_name
from lexsel_rbmt.readers.corpora.po_syntax import is_po

# The formats that are zip files, each with the start of a name that it must hold.
PACKAGES = {"docx": "word/", "xlsx": "xl/", "pptx": "ppt/", "odt": "content.", "odp": "content."}
# All that `apertium -f` takes, some also with a `u` after them. It would read any other as txt.
FORMATS = [
    *("txt", "line", "html", "html-noent", "html-alt", "rtf", "latex", "latex-raw", "wxml"),
    *("mediawiki", "xpresstag", "none", *PACKAGES),
]
_BY_SUFFIX = {name: name for name in ("html", "rtf", "mediawiki", *PACKAGES)} | {
    "htm": "html",
    "xhtml": "html",
    "tex": "latex",
    "wiki": "mediawiki",
}
# Formats that Apertium lacks. Read as plain text, their keys, code or markup would be translated.
_UNKNOWN_SUFFIXES = """
    po pot xlf xliff sdlxliff mqxliff tmx tbx ts resx strings properties arb ftl
    srt vtt ass ssa sbv sub ttml md markdown mdx rst adoc asciidoc org texi ipynb
    xml sgm sgml svg dita dix json jsonl yaml yml toml ini csv eml php js jsx py
""".split()  # noqa: SIM905
_MARKUP_START = re.compile(r"(?i)\s*(<(!doctype|html|\?xml)\b|\{\\rtf|\\documentclass|WEBVTT)")
_CHARSET = re.compile(
    r"""(?i)((?:<meta[^>]{0,200}charset|<\?xml[^>]{0,99}encoding)=["']?)([\w-]+)"""
)
_TAG = re.compile("(<[^<>]*>)")
_LINES_TO_TELL = 200


def has_markup(path: Source) -> bool:
    """Whether its name shows one of Apertium's formats other than plain text."""
    return _suffix(path) in _BY_SUFFIX


def document_format(document: DecodedFile, named: str | None) -> str:
    """Return the format that -f names, or else the one that the file's name shows."""
    path = document.file.path
    if named:
        if named not in FORMATS and named.removesuffix("u") not in FORMATS:
            raise UsageError(
                f"Apertium has no format {named!r}. Give -f one of: {', '.join(FORMATS)}."
            )
        return named
    if (suffix := _suffix(path)) in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    head = list(islice(document.lines(), _LINES_TO_TELL)) if document.is_text else []
    if suffix in _UNKNOWN_SUFFIXES:
        raise InputError(
            f"{path}: Apertium has no format for .{suffix} files, and would translate their markup "
            "too. Take the text out first, or give -f txt to translate every word of the file."
        )
    if not document.is_text or is_po(head) or _MARKUP_START.match("".join(head)):
        raise InputError(
            f"{path} is not plain text, and its name shows no format that Apertium has. "
            "Name its format with -f, or take the text out first."
        )
    return "txt"


def utf8_text(document: DecodedFile, kind: str) -> Iterator[bytes]:
    """Yield a text document in UTF-8, with its line ends as they are.

    Accents are composed, as the pair's dictionaries have them. Markup keeps its own, since a link
    may name a file whose name has them apart.
    """
    if kind.startswith(("txt", "line")):
        texts: Iterator[str] = map(composed, document.lines())
    elif kind.startswith(("html", "wxml")):
        parts = _TAG.split(_CHARSET.sub(_saying_utf8, "".join(document.lines()), 1))
        texts = (part if number % 2 else composed(part) for number, part in enumerate(parts))
    else:
        texts = document.lines()
    # Apertium's programs take U+FFFF for the end of the file.
    return (text.replace("\uffff", "\ufffd").encode() for text in texts)


def is_package(data: bytes, kind: str) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            return any(name.startswith(PACKAGES[kind]) for name in package.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def refuse_inline_strings(path: object, workbook: bytes) -> None:
    """Apertium translates only a workbook's shared strings, and pandas may write none."""
    with reporting_damage(path), zipfile.ZipFile(io.BytesIO(workbook)) as package:
        sheets = (name for name in package.namelist() if name.startswith("xl/worksheets/"))
        is_inline = any(b't="inlineStr"' in package.read(name) for name in sheets)
    if is_inline:
        raise InputError(
            f"{path} has text that Apertium would not translate, as it is stored in the cells. "
            "Open the workbook in Excel or LibreOffice, and save it again."
        )


def _suffix(path: Source) -> str:
    return plain_name(path).suffix.lower().removeprefix(".")


def _saying_utf8(match: re.Match[str]) -> str:
    return match[0] if match[2].lower() == "utf-8" else f"{match[1]}utf-8"
