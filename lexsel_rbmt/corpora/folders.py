"""Which files of a folder or an archive are its corpus."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from lexsel_rbmt.corpora.formats import BIBLES, LINES, format_of
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.archives import Member
from lexsel_rbmt.files.blocks import ArchiveError, Source
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import closeness

Opened = list[tuple[TextFile, str]]
# What OPUS, eBible, Paratext and software projects keep beside their text.
_NO_TEXT = re.compile(
    r"(?i)(readme|licen[cs]e|copying|citation|info|linguas|makefile|potfiles|_about)(\..*)?"
    r"|thumbs\.db|desktop\.ini|.*~"
    r"|.*\.(bak|old|orig|ids|scores?|asc|sig|md5|css|html?|js|json|ya?ml|md|sql|pdf|png|jpe?g|ttf"
    r"|woff2?|eot|sty|vrs|ldml|lds|ssf|id|mo|gmo|pot)"
)
_BOOK = re.compile(r"(?i).*\.(u?sfm|usx)")
_PACKED = re.compile(r"\.(gz|bz2|xz)$")
SHOWN_NAMES = 5


def open_all(paths: Iterable[StrPath], encoding: str | None, language: str = "") -> Opened:
    """Each file with its format. A folder or an archive stands for its files, by their names.

    Where those names tell languages apart, only the files in `language` are taken.
    """
    opened = [each for path in paths for each in open_path(path, encoding, language)]
    # An empty file has no format to tell. Among sittings or books, it is one that is missing.
    filled = [(file, kind) for file, kind in opened if file.head]
    return filled if filled and all(kind != LINES for _, kind in filled) else opened


def open_path(path: StrPath, encoding: str | None, language: str = "") -> Opened:
    found: Sequence[Source]
    if os.path.isdir(path):
        found = _files_under(Path(path))
    else:
        try:
            return [(file := TextFile(path, encoding), format_of(file))]
        except ArchiveError as archive:
            found = [m for m in archive.members if not _is_hidden(PurePath(m.name))]
    found = [each for each in found if not _NO_TEXT.fullmatch(name_of(each))]
    opened = _corpus_among(sorted(found, key=lambda p: (str(p).count(os.sep), str(p))), encoding)
    if not opened:
        raise InputError(f"{path}: it has no files of text. Check the path.")
    files = [file for file, kind in opened if kind == LINES]
    return [(file, LINES) for file, _ in translations(files, language)] or opened


def translations(
    files: Sequence[TextFile], source: str, target: str = ""
) -> list[tuple[TextFile, TextFile]]:
    """The files whose names differ only in a language's code, as `news.en` and `news.es` do."""
    best: list[dict[tuple[str | None, ...], tuple[int, TextFile]]] = [{}, {}]
    places: dict[tuple[str | None, ...], list[TextFile]] = {}
    for file in files:
        parts = re.split(
            r"([./\\]|(?<=\w{3})[_-](?=[a-z]{2,3}\b))", _PACKED.sub("", str(file.path))
        )
        for n in range(max(len(parts) - 7, 0), len(parts), 2):
            places.setdefault(key := (*parts[:n], None, *parts[n + 1 :]), []).append(file)
            # `en-es` names a pair, where `pt_BR` names a language.
            if not re.search(r"-[a-z]{2,3}\b", parts[n]):
                for side, code in zip(best, (source, target), strict=True):
                    if (fit := closeness(parts[n], code)) > side.get(key, (0,))[0]:
                        side[key] = fit, file
    pairs = {}
    for key, (_, ours) in best[0].items():
        others = [best[1][key][1]] if key in best[1] else [] if target else places[key]
        if others := [file for file in others if file is not ours]:
            pairs[ours] = others[0]
    return list(pairs.items())


def name_of(path: Source) -> str:
    return PurePath(path.name if isinstance(path, Member) else path).name


def warn_of_unused(files: Sequence[Source], reason: str) -> None:
    if files:
        more = f" and {len(files) - SHOWN_NAMES:,} more" if len(files) > SHOWN_NAMES else ""
        warn(f"passed over, as {reason}: {', '.join(map(str, files[:SHOWN_NAMES]))}{more}.")


def _files_under(folder: Path) -> list[Path]:
    """Its own files. Those of its subfolders count if it has no text itself, or if they are books
    and it has none."""
    own = [p for p in folder.iterdir() if p.is_file() and not _is_hidden(PurePath(p.name))]
    if any(_BOOK.fullmatch(path.name) for path in own):
        return own
    deeper = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(PurePath(name))]
        paths = (Path(parent, name) for name in names if not _is_hidden(PurePath(name)))
        deeper += [path for path in paths if path.parent != folder and path.is_file()]
    if all(_NO_TEXT.fullmatch(path.name) for path in own):
        return deeper
    return own + [path for path in deeper if _BOOK.fullmatch(path.name)]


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
        # XML of another kind holds settings or sentence ids.
        is_aside = not _BOOK.fullmatch(name_of(path)) if books else _is_xml(path) and opened
        if not is_aside:
            raise fault
    if books:
        others = [file.path for file, kind in opened if kind not in BIBLES and file.head]
        warn_of_unused([p for p in [*others, *faults] if not _is_xml(p)], "no books of a Bible")
    return books or [(f, kind) for f, kind in opened if kind != LINES or not _is_xml(f.path)]


def _is_xml(path: Source) -> bool:
    return _PACKED.sub("", name_of(path).lower()).endswith(".xml")
