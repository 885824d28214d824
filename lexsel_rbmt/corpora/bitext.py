"""Sentence pairs, or one language's sentences, from files of any format that we know."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexsel_rbmt.corpora.bibles.plain import refuse_unknown_books
from lexsel_rbmt.corpora.bibles.verses import Verse, pair_verses
from lexsel_rbmt.corpora.europarl import europarl_text, pair_europarl
from lexsel_rbmt.corpora.formats import BIBLES, EUROPARL, LINES, TMX, open_all
from lexsel_rbmt.corpora.parallel import Pairs, file_names, marking_first, pair_files, running_text
from lexsel_rbmt.corpora.text_file import TextFile
from lexsel_rbmt.corpora.tmx import read_tmx
from lexsel_rbmt.corpora.tsv import read_tsv
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath

_Opened = Sequence[tuple[TextFile, str]]


def read_bitext(
    sources: Sequence[StrPath],
    targets: Sequence[StrPath],
    both: Sequence[StrPath] = (),
    *,
    languages: tuple[str, str] | None = None,
    encoding: str | None = None,
    uneven_chapters: bool = False,
    dropped: Counter[str] | None = None,
) -> Pairs:
    """Line-parallel text comes first, a pair for every line, so that word links stay in step.

    `both` are files that hold both sides, as is a file named on both. `dropped` counts, by
    reason, what could not be paired.
    """
    dropped = Counter() if dropped is None else dropped
    twice = set(map(os.path.realpath, sources)) & set(map(os.path.realpath, targets))
    shared = [path for path in sources if os.path.realpath(path) in twice]
    sides = [
        open_all([path for path in paths if os.path.realpath(path) not in twice], encoding)
        for paths in (sources, targets)
    ]
    for side in sides:
        _refuse_two_sided(side)
    for kinds in ([LINES], [EUROPARL], BIBLES):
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
    yield from pair_files(*([file for file, kind in side if kind == LINES] for side in sides))
    ours, theirs = ([file for file, kind in side if kind == EUROPARL] for side in sides)
    yield from marking_first(_pair_sittings(ours, theirs, dropped))
    yield from marking_first(
        pair_verses(_verses(sides[0]), _verses(sides[1]), uneven_chapters, dropped)
    )
    for file, kind in open_all([*shared, *both], encoding):
        yield from marking_first(
            read_tmx(file, languages, dropped) if kind == TMX else read_tsv(file, languages)
        )


def read_sentences(paths: Sequence[StrPath], encoding: str | None = None) -> Iterator[str]:
    files = open_all(paths, encoding)
    _refuse_two_sided(files)
    for file, kind in files:
        if kind in BIBLES:
            yield from (verse.text for verse in BIBLES[kind](file) if verse.text)
        else:
            yield from europarl_text(file) if kind == EUROPARL else running_text(file)


def read_parallel(
    sources: Sequence[StrPath], targets: Sequence[StrPath], encoding: str | None = None
) -> Pairs:
    """Line pairs of files that are taken as plain text, whatever they look like."""
    return pair_files(*([TextFile(p, encoding) for p in paths] for paths in (sources, targets)))


def _refuse_two_sided(files: _Opened) -> None:
    for file, kind in files:
        if kind == TMX:
            raise InputError(f"{file.path} is TMX, which holds both sides. Give it with --bitext.")


def _verses(files: _Opened) -> Iterator[Verse]:
    return (verse for file, kind in files if kind in BIBLES for verse in BIBLES[kind](file))


def _pair_sittings(
    sources: list[TextFile], targets: list[TextFile], dropped: Counter[str]
) -> Pairs:
    """Europarl has a file for each day, with the same name in every language that has it."""
    ours, theirs = ({Path(file.path).name: file for file in side} for side in (sources, targets))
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
