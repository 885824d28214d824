"""Sentence pairs, or one language's sentences, from files of any format that we know."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath, warn_of_unused
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.readers.corpora.bibles.plain import refuse_unknown_books
from lexsel_rbmt.readers.corpora.bibles.verses import Verse, pair_verses
from lexsel_rbmt.readers.corpora.europarl import europarl_text, pair_europarl
from lexsel_rbmt.readers.corpora.file_names import name_of, named_languages, plain_name
from lexsel_rbmt.readers.corpora.folders import Opened, open_all, open_path
from lexsel_rbmt.readers.corpora.formats import BIBLES, EUROPARL, LINES, PO, TMX, XLIFF
from lexsel_rbmt.readers.corpora.gettext import language_of, pair_catalogues
from lexsel_rbmt.readers.corpora.parallel import (
    Pairs,
    file_names,
    marking_first,
    pair_files,
    running_text,
    without_ranges,
)
from lexsel_rbmt.readers.corpora.two_sided import TwoSidedFiles


def read_bitext(
    sources: Sequence[StrPath],
    targets: Sequence[StrPath],
    both: Sequence[StrPath] = (),
    *,
    languages: tuple[str, str] | None = None,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    uneven_chapters: bool = False,
    dropped: Counter[str] | None = None,
    tables: list[str] | None = None,
) -> Pairs:
    """Line-parallel text comes first, a pair for every line, so that word links stay in step.

    `both` hold both sides, as does a file named on both. `dropped` counts, by reason, what could
    not be paired, and `tables` gets the columns that were used of each table.
    """
    dropped = Counter() if dropped is None else dropped
    twice = set(map(os.path.realpath, sources)) & set(map(os.path.realpath, targets))
    shared = [path for path in sources if os.path.realpath(path) in twice]
    codes = languages or ("", "")
    sides = [
        open_all([path for path in paths if os.path.realpath(path) not in twice], encoding, code)
        for paths, code in zip((sources, targets), codes, strict=True)
    ]
    sides = _without_lone_notes(sides)
    _check_sides(sides)
    yield from pair_files(*_of_kind(sides, LINES))
    yield from marking_first(_pair_sittings(*_of_kind(sides, EUROPARL), dropped))
    ours, theirs = map(_catalogues_in, _of_kind(sides, PO), codes)
    yield from marking_first(pair_catalogues(ours, theirs, dropped))
    source_verses, target_verses = map(_verses, sides, codes)
    yield from marking_first(pair_verses(source_verses, target_verses, uneven_chapters, dropped))
    tables = [] if tables is None else tables
    for path in [*shared, *both]:
        files = open_path(path, encoding, languages or ())
        yield from TwoSidedFiles(files, languages, columns, dropped, tables).pairs()


def read_sentences(
    paths: Sequence[StrPath], encoding: str | None = None, language: str = ""
) -> Iterator[str]:
    files = open_all(paths, encoding, language)
    _refuse_two_sided(files, (TMX, XLIFF, PO))
    for file, kind in files:
        if kind not in BIBLES:
            yield from (
                europarl_text(file) if kind == EUROPARL else without_ranges(running_text(file))
            )
    yield from (verse.text for verse in _verses(files, language) if verse.text)


def read_parallel(
    sources: Sequence[StrPath], targets: Sequence[StrPath], encoding: str | None = None
) -> Pairs:
    """Line pairs of files that are taken as plain text, whatever they look like."""
    return pair_files(*([TextFile(p, encoding) for p in paths] for paths in (sources, targets)))


def _without_lone_notes(sides: list[Opened]) -> list[Opened]:
    """A file such as `info.txt` is text if the other side has one too, and otherwise a note."""
    notes = [[f for f, _ in side if plain_name(f.path).stem.lower() == "info"] for side in sides]
    if all(notes) or len(sides[0]) - len(notes[0]) != len(sides[1]) - len(notes[1]):
        return sides
    warn_of_unused([file.path for file in notes[0] + notes[1]], "notes on one side only")
    return [[each for each in side if each[0] not in notes[0] + notes[1]] for side in sides]


def _catalogues_in(files: list[TextFile], language: str) -> list[TextFile]:
    """One side's catalogues, less any whose header or path shows another language."""
    named = named_languages([file.path for file in files], [language])
    found = {file: language_of(file) or named.get(file.path) for file in files}
    others = [f for f, code in found.items() if code and language and not closeness(code, language)]
    if others and len(others) == len(files):
        raise InputError(
            f"{files[0].path}: its language is {found[files[0]]}, not {language}. "
            "Check --pair, or name the languages with --languages SRC TGT."
        )
    warn_of_unused([file.path for file in others], f"in other languages than {language}")
    return [file for file in files if file not in others]


def _check_sides(sides: list[Opened]) -> None:
    for side in sides:
        _refuse_two_sided(side, (TMX, XLIFF))
    for kinds in ([LINES], [EUROPARL], [PO], BIBLES):
        found = [[(file, kind) for file, kind in side if kind in kinds] for side in sides]
        if any(found) and not all(found):
            (file, kind), other = (found[0] or found[1])[0], sides[bool(found[0])]
            if not file.head:
                raise InputError(f"{file.path} is empty. Check the path, or export it again.")
            if kind == LINES and any(kind in BIBLES for _, kind in other):
                refuse_unknown_books(file)
            raise InputError(
                f"{file.path} is read as {kind}, but the other side has only "
                f"{', '.join(sorted({kind for _, kind in other})) or 'nothing'}. Check the files."
            )


def _of_kind(sides: list[Opened], wanted: str) -> tuple[list[TextFile], list[TextFile]]:
    ours, theirs = ([file for file, kind in side if kind == wanted] for side in sides)
    return ours, theirs


def _refuse_two_sided(files: Opened, kinds: Sequence[str]) -> None:
    for file, kind in files:
        if kind in kinds:
            raise InputError(
                f"{file.path} is {kind}, which holds both sides. Give it with --bitext."
            )


def _verses(files: Opened, language: str) -> Iterator[Verse]:
    """A verse comes from the first file that has it, since projects keep copies of their books."""
    first: dict[tuple[str, int, int], TextFile] = {}
    books = [(file, kind) for file, kind in files if kind in BIBLES]
    for file, kind in books:
        for verse in BIBLES[kind](file, language):
            if verse.text and first.setdefault(verse[:3], file) is file:
                yield verse
    used = set(first.values())
    warn_of_unused([file.path for file, _ in books if file not in used], "without new verses")


def _pair_sittings(
    sources: list[TextFile], targets: list[TextFile], dropped: Counter[str]
) -> Pairs:
    """Europarl has a file for each day, with the same name in every language that has it."""
    ours, theirs = ({name_of(file.path): file for file in side} for side in (sources, targets))
    if ours.keys() & theirs.keys() and (len(ours), len(theirs)) == (len(sources), len(targets)):
        lone = [ours.get(name) or theirs[name] for name in sorted(ours.keys() ^ theirs.keys())]
        warn_of_unused([file.path for file in lone], "sittings on one side only")
        for file in lone:
            dropped["lines of sittings on one side only"] += sum(1 for _ in europarl_text(file))
        sources, targets = ([side[n] for n in ours if n in theirs] for side in (ours, theirs))
    if len(sources) != len(targets):
        raise InputError(
            f"{file_names(sources[:2])}: the sides have {len(sources)} and {len(targets)} Europarl "
            "files. Give each file's translation the same name, or the same place in the list."
        )
    for source, target in zip(sources, targets, strict=True):
        yield from pair_europarl(source, target, dropped)
