"""Sentence pairs, or one language's sentences, from files of any format that we know."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence

from lexsel_rbmt.corpora.bibles.plain import refuse_unknown_books
from lexsel_rbmt.corpora.bibles.verses import Verse, pair_verses
from lexsel_rbmt.corpora.bitext_table import BitextTable
from lexsel_rbmt.corpora.europarl import europarl_text, pair_europarl
from lexsel_rbmt.corpora.folders import (
    Opened,
    name_of,
    open_all,
    open_path,
    translations,
    warn_of_unused,
)
from lexsel_rbmt.corpora.formats import BIBLES, EUROPARL, LINES, PO, TMX, XLIFF
from lexsel_rbmt.corpora.gettext import pair_catalogues, read_po
from lexsel_rbmt.corpora.memories import OtherLanguagesError, pair_units
from lexsel_rbmt.corpora.parallel import (
    Pairs,
    file_names,
    marking_first,
    pair_files,
    running_text,
    without_ranges,
)
from lexsel_rbmt.corpora.tmx import read_tmx
from lexsel_rbmt.corpora.xliff import read_xliff
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile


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
    sides = [
        open_all([path for path in paths if os.path.realpath(path) not in twice], encoding, code)
        for paths, code in zip((sources, targets), languages or ("", ""), strict=True)
    ]
    _check_sides(sides)
    yield from pair_files(*_of_kind(sides, LINES))
    yield from marking_first(_pair_sittings(*_of_kind(sides, EUROPARL), dropped))
    yield from marking_first(pair_catalogues(*_of_kind(sides, PO), dropped))
    yield from marking_first(
        pair_verses(_verses(sides[0]), _verses(sides[1]), uneven_chapters, dropped)
    )
    for path in [*shared, *both]:
        files = open_path(path, encoding)
        yield from _two_sided(files, languages, columns, dropped, [] if tables is None else tables)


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
    yield from (verse.text for verse in _verses(files) if verse.text)


def read_parallel(
    sources: Sequence[StrPath], targets: Sequence[StrPath], encoding: str | None = None
) -> Pairs:
    """Line pairs of files that are taken as plain text, whatever they look like."""
    return pair_files(*([TextFile(p, encoding) for p in paths] for paths in (sources, targets)))


def _two_sided(
    files: Opened,
    languages: tuple[str, str] | None,
    columns: Sequence[str],
    dropped: Counter[str],
    tables: list[str],
) -> Pairs:
    """Of one file, folder or archive."""
    plain = [file for file, kind in files if kind == LINES]
    parallel = translations(plain, *languages) if languages else []
    if parallel:
        yield from pair_files(*zip(*parallel, strict=True))
    rest = [(f, kind) for f, kind in files if not any(f in pair for pair in parallel)]
    faults: dict[TextFile, InputError] = {}

    def pairs(file: TextFile, kind: str) -> Pairs:
        if kind in (TMX, XLIFF, PO):
            units = {TMX: read_tmx, XLIFF: read_xliff, PO: read_po}[kind](file)
            try:
                yield from pair_units(file.path, units, languages, dropped)
            except OtherLanguagesError as error:
                faults[file] = error
            return
        try:
            table = BitextTable(file, languages, columns)
        except InputError as error:
            faults[file] = error
        else:
            tables.append(f"{table.description()} of {name_of(file.path)}")
            yield from table.pairs(dropped)

    # A program's many small catalogues are one corpus.
    catalogues = [each for each in rest if each[1] in (XLIFF, PO)]
    yield from marking_first(pair for each in catalogues for pair in pairs(*each))
    for each in rest:
        yield from marking_first(pairs(*each)) if each[1] not in (XLIFF, PO) else ()
    if len(faults) == len(files):
        if len(plain) > 1:
            raise InputError(
                f"{file_names(plain[:3])}: their names do not show the two languages. Give "
                "--languages SRC TGT as they are there, or the files with --source and --target."
            )
        hint = " Two translations of one program go with --source and --target."
        raise InputError(f"{next(iter(faults.values()))}{hint if files[0][1] == PO else ''}")
    warn_of_unused([file.path for file in faults], "no bitext in these languages")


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


def _verses(files: Opened) -> Iterator[Verse]:
    """A verse comes from the first file that has it, since projects keep copies of their books."""
    first: dict[tuple[str, int, int], TextFile] = {}
    for file, kind in files:
        for verse in BIBLES[kind](file) if kind in BIBLES else ():
            if verse.text and first.setdefault(verse[:3], file) is file:
                yield verse


def _pair_sittings(
    sources: list[TextFile], targets: list[TextFile], dropped: Counter[str]
) -> Pairs:
    """Europarl has a file for each day, with the same name in every language that has it."""
    ours, theirs = ({name_of(file.path): file for file in side} for side in (sources, targets))
    if ours.keys() & theirs.keys() and (len(ours), len(theirs)) == (len(sources), len(targets)):
        for name in ours.keys() ^ theirs.keys():
            lines = europarl_text(ours.get(name) or theirs[name])
            dropped["lines of sittings on one side only"] += sum(1 for _ in lines)
        sources, targets = ([side[n] for n in ours if n in theirs] for side in (ours, theirs))
    if len(sources) != len(targets):
        raise InputError(
            f"{file_names(sources[:2])}: the sides have {len(sources)} and {len(targets)} Europarl "
            "files. Give each file's translation the same name, or the same place in the list."
        )
    for source, target in zip(sources, targets, strict=True):
        yield from pair_europarl(source, target, dropped)
