"""Line-parallel text: line N of one side translates line N of the other, titles aside."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, repeat, zip_longest
from math import log

import numpy as np

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile, unwarned
from lexsel_rbmt.tables.titles import MAX_TITLE_LINES, may_be_title, title_of_text, warn_of_title

Pairs = Iterator[tuple[str, str]]
_MIN_LINES_TO_COMPARE = 10
# In eBible's extracts, this line says that its verse is part of the line above.
_RANGE = "<range>"


class TitleLine(tuple[str, str]):
    """An empty pair in the place of a title's line, so that lists by line can keep in step."""

    source: str
    target: str


class JoinedLine(tuple[str, str]):
    """An empty pair in the place of a verse that has been joined to the one before."""


class FirstPair(tuple[str, str]):
    """The first pair of a corpus, marked so that a reader of pairs sees where each begins."""


def marking_first(pairs: Iterable[tuple[str, str]]) -> Pairs:
    rest = iter(pairs)
    yield from map(FirstPair, islice(rest, 1))
    yield from rest


def pair_files(sources: Sequence[TextFile], targets: Sequence[TextFile]) -> Pairs:
    """Pair the files' lines. Equally many files pair off one by one, or else each side is joined.

    One by one, a file that is too long cannot make up for another that is too short.
    """
    if len(sources) != len(targets):
        yield from _join_ranges(_pair_joined(sources, targets))
        return
    for source, target in zip(sources, targets, strict=True):
        ours, theirs = iter(source), iter(target)
        sizes = _titles(source, target)
        above = [list(islice(ours, sizes[0])), list(islice(theirs, sizes[1]))]
        for file, size in zip((source, target), sizes, strict=True):
            if size:
                warn_of_title(file.path, size)
        for texts in islice(zip_longest(*above, fillvalue=""), sizes[1]):
            title = TitleLine(("", ""))
            title.source, title.target = texts
            yield title
        yield from marking_first(_join_ranges(_pair_lines(ours, theirs, [source], [target], sizes)))


def running_text(file: TextFile) -> Iterator[str]:
    """The file's lines, with empty ones in the place of a title, and none at the end."""
    if size := title_of_text(file.top):
        warn_of_title(file.path, size)
    return chain(repeat("", size), _without_padding(islice(file, size, None)))


def without_ranges(lines: Iterable[str]) -> Iterator[str]:
    return ("" if line.strip() == _RANGE else line for line in lines)


def _join_ranges(pairs: Pairs) -> Pairs:
    group: list[tuple[str, str]] = []
    for pair in chain(pairs, [("", "")]):
        if group and _RANGE not in (pair[0].strip(), pair[1].strip()):
            if len(group) > 1:
                source, target = (
                    " ".join(without_ranges(s)).strip() for s in zip(*group, strict=True)
                )
                group = [(source, target), *[JoinedLine(("", ""))] * (len(group) - 1)]
            yield from group
            group = []
        group.append(pair)


def _titles(source: TextFile, target: TextFile) -> tuple[int, int]:
    """How many lines of each side are a title. They differ only if that evens out the files."""
    ours, theirs = title_of_text(source.top), title_of_text(target.top)
    if not (ours or theirs) and min(len(source.head), len(target.head)) > 1:
        # A line that is left untranslated, as the next is not, names the corpus.
        same = [a == b for a, b in zip(source.top[:2], target.top[:2], strict=True)]
        ours = theirs = int(same == [True, False] and may_be_title(source.top[0]))
    if ours == theirs:
        shift = _shift(source.top[ours:], target.top[theirs:])
        if not shift:
            return ours, theirs
        wanted = [(ours + max(shift, 0), theirs + max(-shift, 0)), (ours, theirs)]
    else:
        wanted = [(ours, theirs), (min(ours, theirs),) * 2]
    if source.is_pipe or target.is_pipe:
        return wanted[0] if ours == theirs or _shift(source.top, target.top) else wanted[1]
    surplus = _length(source) - _length(target)
    if surplus == wanted[0][0] - wanted[0][1]:
        return wanted[0]
    # The other side may have a title too, of a kind that cannot be told by itself.
    sizes = (ours, ours - surplus) if ours > theirs else (theirs + surplus, theirs)
    fits = all(
        0 < size <= MAX_TITLE_LINES + 1 and _may_be_titles(file.top[:size])
        for file, size in zip((source, target), sizes, strict=True)
    )
    in_step = not _shift(source.top[sizes[0] :], target.top[sizes[1] :])
    return sizes if fits and in_step else wanted[1]


def _may_be_titles(lines: Sequence[str]) -> bool:
    return all(may_be_title(line) for line in lines if line.strip())


def _shift(ours: Sequence[str], theirs: Sequence[str]) -> int:
    """How many more lines of title the source has than the target, going by lines' lengths."""
    first, second = (np.array([log(len(line) + 5) for line in top]) for top in (ours, theirs))
    most = MAX_TITLE_LINES + 1
    size = min(len(first), len(second)) - most
    if size < _MIN_LINES_TO_COMPARE:
        return 0
    spreads = {
        shift: np.var(first[max(shift, 0) :][:size] - second[max(-shift, 0) :][:size])
        for shift in sorted(range(-most, most + 1), key=abs)
    }
    best = min(spreads, key=spreads.__getitem__)
    is_title = _may_be_titles(ours[:best] if best > 0 else theirs[:-best])
    return best if is_title and spreads[best] < spreads[0] / 2 else 0


def _length(file: TextFile) -> int:
    """The number of lines up to the last that has text."""
    with unwarned():
        return sum(1 for _ in _without_padding(file))


def _without_padding(lines: Iterable[str]) -> Iterator[str]:
    empty = 0
    for is_text, group in groupby(lines, lambda line: bool(line.strip())):
        if is_text:
            yield from chain(repeat("", empty), group)
        else:
            empty = sum(1 for _ in group)


def _pair_joined(sources: Sequence[TextFile], targets: Sequence[TextFile]) -> Pairs:
    """Join each side's files, less titles and final empty lines if that evens out the sides."""
    sides = sources, targets
    if not any(file.is_pipe for file in chain(*sides)):
        lengths = [sum(_length(f) - title_of_text(f.top) for f in side) for side in sides]
        if lengths[0] == lengths[1]:
            ours, theirs = (
                chain.from_iterable(
                    islice(running_text(f), title_of_text(f.top), None) for f in side
                )
                for side in sides
            )
            return _pair_lines(ours, theirs, *sides)
    return _pair_lines(chain(*sources), chain(*targets), *sides)


def _pair_lines(
    ours: Iterable[str],
    theirs: Iterable[str],
    sources: Sequence[TextFile],
    targets: Sequence[TextFile],
    skipped: tuple[int, int] = (0, 0),
) -> Pairs:
    source_lines, target_lines = skipped
    unmatched, empty = False, 0
    for source, target in zip_longest(ours, theirs):
        source_lines += source is not None
        target_lines += target is not None
        if not (source or "").strip() and not (target or "").strip():
            # Empty lines at the end shift nothing, and are no pairs.
            empty += 1
        elif source is None or target is None:
            unmatched = True
        else:
            if empty:
                yield from repeat(("", ""), empty)
                empty = 0
            yield source, target
    if unmatched:
        raise InputError(
            f"the sides differ in length: {file_names(sources)} has {source_lines:,} lines and "
            f"{file_names(targets)} has {target_lines:,}. Line N of one must translate line N of "
            "the other; align them again."
        )


def file_names(files: Sequence[TextFile]) -> str:
    return " + ".join(str(file.path) for file in files)
