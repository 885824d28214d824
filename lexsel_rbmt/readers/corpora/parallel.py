"""Line-parallel text: line N of one side translates line N of the other, titles aside."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, repeat, zip_longest

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.titles import title_of_text, warn_of_title

Pairs = Iterator[tuple[str, str]]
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
    if ours == theirs or _length(source) - ours == _length(target) - theirs:
        return ours, theirs
    return min(ours, theirs), min(ours, theirs)


def _length(file: TextFile) -> int:
    """The number of lines up to the last that has text."""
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
    lengths = [sum(_length(f) - title_of_text(f.top) for f in side) for side in sides]
    if lengths[0] == lengths[1]:
        ours, theirs = (
            chain.from_iterable(islice(running_text(f), title_of_text(f.top), None) for f in side)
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
            "the other. Remove any title, or align them again."
        )


def file_names(files: Sequence[TextFile]) -> str:
    return " + ".join(str(file.path) for file in files)
