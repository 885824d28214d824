"""Line-parallel text, in one file or several on each side."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath


def read_parallel(
    sources: Sequence[StrPath], targets: Sequence[StrPath], encoding: str | None = None
) -> Iterator[tuple[str, str]]:
    """Line pairs. Equally many files pair off one by one, so that errors cannot cancel out."""
    if len(sources) != len(targets):
        yield from _pair_lines(sources, targets, encoding)
        return
    for source, target in zip(sources, targets, strict=True):
        yield from _pair_lines([source], [target], encoding)


def _pair_lines(
    sources: Sequence[StrPath], targets: Sequence[StrPath], encoding: str | None
) -> Iterator[tuple[str, str]]:
    sides = [
        chain.from_iterable(read_lines(path, encoding) for path in paths)
        for paths in (sources, targets)
    ]
    source_lines = target_lines = 0
    unmatched = False
    for source, target in zip_longest(*sides):
        source_lines += source is not None
        target_lines += target is not None
        if source is None or target is None:
            # Empty lines at the end of one side shift nothing.
            unmatched |= bool((source or target or "").strip())
        else:
            yield source, target
    if unmatched:
        raise InputError(
            f"the sides differ in length: {_names(sources)} has {source_lines:,} lines and "
            f"{_names(targets)} has {target_lines:,}. Line N of one must translate line N of "
            "the other; align them again."
        )


def _names(paths: Sequence[StrPath]) -> str:
    return " + ".join(map(str, paths))
