"""Finds the words that an old-style mode translates differently once its look-up is split off.

Transfer's own look-up differs from `lt-proc -b` in two ways. It passes rival translations on as
one word, which mostly fails to generate: there the split is the cure. And it swallows tags that
only begin a longer entry, or the whole word if no shorter entry fits. Those words are sought here.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.errors import warn
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, Reading, parse_reading, split_unit

SHOWN = 3


class Difference(NamedTuple):
    reading: str
    stock: str
    split: str


def differences(mode: Mode, readings: Iterable[str]) -> list[Difference]:
    """Those of the source readings that have no rivals and yet come out differently."""
    if not mode.unsplit:
        return []
    readings = [reading for reading in dict.fromkeys(readings) if "<" in reading]
    offered = pipeline.analyse([mode.bidix()], _lines(readings))
    readings = [r for r, line in zip(readings, offered, strict=True) if len(_readings(line)) <= 2]
    stock, split = (
        map(pipeline.reformat, pipeline.analyse(commands[mode.lookup() :], _lines(readings)))
        for commands in (mode.stock(marks=True), mode.whole(marks=True))
    )
    found = map(Difference, readings, stock, split)
    return [each for each in found if each.stock != each.split]


def suspects(mode: Mode) -> list[str]:
    """For want of text: the analyses of the bidix's own lemmas whose tags may be swallowed."""
    entries = {_folded(entry.left) for entry in read_bidix(mode)}
    beginnings = {start for entry in entries for start in _beginnings(entry)}
    lemmas = sorted({entry.lemma for entry in entries})
    found = []
    for line in pipeline.analyse(mode.whole()[:1], list(map(pipeline.deformat, lemmas))):
        for text in _readings(line)[1:]:
            shared = [start for start in _beginnings(_folded(text)) if start in beginnings]
            # Look-up gets this far into the tags, and finds no entry's end there.
            if "+" not in text and shared and shared[-1] not in entries:
                found.append(text)
    return found


def warn_of_split(mode: Mode, readings: Iterable[str] | None = None) -> None:
    """Tries the readings of some text, or else the dictionary's."""
    if not mode.unsplit:
        return
    if found := differences(mode, suspects(mode) if readings is None else readings):
        shown = "; ".join(
            f"{each.reading} gives {each.split or NOTHING}, not {each.stock or NOTHING}"
            for each in found[:SHOWN]
        )
        warn(
            f"{mode.name} looks words up inside transfer. With `lt-proc -b` in its place, "
            f"{len(found):,} of the words tried change whatever the model does: {shown}. "
            "Give each an entry with just its tags in the bidix."
        )


def source_readings(units: Iterable[bytes]) -> list[str]:
    return [readings[0] for readings in map(split_unit, units) if readings]


def _lines(readings: list[str]) -> list[bytes]:
    return [f"^{reading}$".encode() + pipeline.LINE_END for reading in readings]


def _readings(line: bytes) -> list[str]:
    """Those of the line's first unit."""
    return next(filter(None, map(split_unit, scan(line).units)), [])


def _folded(text: str) -> Reading:
    lemma, tags = parse_reading(text)
    return Reading(lemma.lower(), tags)


def _beginnings(reading: Reading) -> Iterator[Reading]:
    return (Reading(reading.lemma, reading.tags[: n + 1]) for n in range(len(reading.tags)))
