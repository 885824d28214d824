"""Which files of a folder or an archive are its corpus. A warning names each of the others."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.binary_file import Source
from lexsel_rbmt.files.paths import StrPath, warn_of_unused
from lexsel_rbmt.files.text_file import ArchiveError, TextFile
from lexsel_rbmt.readers.corpora.file_names import (
    in_other_languages,
    is_among,
    name_of,
    plain_name,
    translations,
)
from lexsel_rbmt.readers.corpora.formats import BIBLES, LINES, format_of
from lexsel_rbmt.readers.corpora.one_side import is_sgml, unwrapped
from lexsel_rbmt.readers.tables.json_lines import is_json_lines

# Files, each with its format.
Opened = list[tuple[TextFile, str]]
# What OPUS, eBible, Paratext and software projects keep beside their text.
_NO_TEXT = re.compile(
    r"(?i)(readme|licen[cs]e|copying|citation|linguas|makefile|potfiles|_about)(\..*)?"
    r"|(?-i:INFO)|thumbs\.db|desktop\.ini|.*~|~\$.*"
    r"|.*\.(bak|old|orig|ids|scores?|asc|sig|md5|css|html?|js|ya?ml|md|sql|pdf|png|jpe?g|ttf"
    r"|woff2?|eot|sty|vrs|ldml|lds|ssf|pot)"
)
_BOOK = re.compile(r"(?i).*\.(u?sfm|usx)")
_CATALOGUE = re.compile(r"(?i).*\.(po|g?mo|xlf|\w*xliff)")
_COMPILED = re.compile(r"(.*)\.g?mo")
# Beside catalogues lie scripts and rules. Only these are taken for bitext there.
_BITEXT = re.compile(r"(?i).*\.(tmx|[ct]sv|tab|txt|xlsx|jsonl?|xml)")
_NO_CORPUS = "licences, notes, settings or backups"


def open_all(paths: Iterable[StrPath], encoding: str | None, language: str = "") -> Opened:
    """The files of one side. A folder or an archive stands for its files, by their names.

    Where those names tell languages apart, only the files in `language` are taken.
    """
    opened: Opened = []
    for path in paths:
        files = open_path(path, encoding, [language])
        plain = [file for file, kind in files if kind == LINES]
        if ours := [file for file, _ in translations(plain, language)]:
            warn_of_unused([f.path for f, _ in files if f not in ours], f"not named as {language}")
            files = [(file, LINES) for file in ours]
        opened += [(unwrapped(f, language) if kind == LINES else f, kind) for f, kind in files]
    # An empty file has no format to tell. Among sittings or books, it is one that is missing.
    filled = [(file, kind) for file, kind in opened if file.head]
    if filled and all(kind != LINES for _, kind in filled):
        warn_of_unused([file.path for file, _ in opened if not file.head], "empty")
        return filled
    return opened


def open_path(path: StrPath, encoding: str | None, languages: Sequence[str]) -> Opened:
    """One file, or the corpus in a folder or an archive, for one side's language or for two."""
    found: Sequence[Source]
    if os.path.isdir(path):
        found = _files_under(Path(path), languages)
    else:
        try:
            return [(file := TextFile(path, encoding), format_of(file))]
        except ArchiveError as error:
            found = [m for m in error.archive.members() if not _is_hidden(PurePath(m.name))]
    found = sorted(found, key=lambda each: (str(each).count(os.sep), str(each)))
    found = _without(found, [each for each in found if _is_aside(each, languages)], _NO_CORPUS)
    if len(languages) == 2:
        found = _without(found, in_other_languages(found, languages), "named for other languages")
    names = set(map(str, found))
    compiled = [p for p in found if (mo := _COMPILED.fullmatch(str(p))) and f"{mo[1]}.po" in names]
    opened = _corpus_among(_without(found, compiled, "compiled from a PO file"), encoding)
    if not opened:
        raise InputError(f"{path}: it has no files of text. Check the path.")
    return opened


def _without(paths: Sequence[Source], unused: Sequence[Source], reason: str) -> list[Source]:
    warn_of_unused(unused, reason)
    left_out = set(unused)
    return [path for path in paths if path not in left_out]


def _is_aside(path: Source, languages: Sequence[str]) -> bool:
    """Whether the name is not one of text. A suffix such as Bashkir's `.bak` may be a language."""
    name = plain_name(path)
    return bool(
        _NO_TEXT.fullmatch(name.stem if is_among(name.suffix[1:], languages) else name.name)
    )


def _files_under(folder: Path, languages: Sequence[str]) -> list[Path]:
    """Its own files, and those of its subfolders if it has no text itself.

    A folder with no books of its own also gets those below it, and likewise with catalogues.
    """
    own, deeper = list[Path](), list[Path]()
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(PurePath(name))]
        paths = [Path(parent, name) for name in names if not _is_hidden(PurePath(name))]
        (own if Path(parent) == folder else deeper).extend(filter(Path.is_file, paths))
    if all(_is_aside(path, languages) for path in own):
        return own + deeper
    taken = set(own)
    for kind in [_BOOK] if len(languages) == 1 else [_CATALOGUE]:
        if not any(kind.fullmatch(path.name) for path in own):
            taken.update(path for path in deeper if kind.fullmatch(path.name))
    warn_of_unused(sorted(set(deeper) - taken), "in subfolders of a folder with text")
    if len(languages) != 1 and any(_CATALOGUE.fullmatch(path.name) for path in taken):
        unused = [path for path in own if not _may_be_bitext(path, languages)]
        warn_of_unused(sorted(unused), "neither catalogues nor tables")
        taken.difference_update(unused)
    return list(taken)


def _may_be_bitext(path: Source, languages: Sequence[str]) -> bool:
    name = plain_name(path)
    is_side = is_among(name.suffix[1:], languages)
    return is_side or any(kind.fullmatch(name.name) for kind in (_CATALOGUE, _BITEXT))


def _is_hidden(path: PurePath) -> bool:
    return any(part == "__MACOSX" or (part[0] == "." and part != "..") for part in path.parts)


def _corpus_among(paths: Sequence[Source], encoding: str | None) -> Opened:
    opened: Opened = []
    faults: dict[Source, InputError] = {}
    for path in paths:
        try:
            opened.append((file := TextFile(path, encoding), format_of(file)))
        except InputError as error:
            faults[path] = error
    books = [(file, kind) for file, kind in opened if kind in BIBLES]
    for path, fault in faults.items():
        is_aside = not _BOOK.fullmatch(name_of(path)) if books else _is_data(path) and opened
        if not is_aside:
            raise fault
    texts = books or [(f, kind) for f, kind in opened if kind != LINES or not _holds_settings(f)]
    used = {file.path for file, _ in texts}
    unused = [path for path in paths if path not in used]
    warn_of_unused(unused, "no books of a Bible" if books else "XML or JSON of another kind")
    return texts


def _is_data(path: Source) -> bool:
    return plain_name(path).suffix.lower() in (".xml", ".json")


def _holds_settings(file: TextFile) -> bool:
    """XML or JSON in none of the formats of a corpus holds settings, or sentences' ids."""
    is_corpus = is_sgml(file.head) or (is_json_lines(file.head) and len(file.head) > 1)
    return _is_data(file.path) and not is_corpus
