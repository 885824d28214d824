"""Finds the units that corrections speak of."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lexsel_rbmt.corpora.corrections import Correction
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    NOTHING,
    Reading,
    labels,
    parse_reading,
    parse_units,
)

Analyse = Callable[[Sequence[str]], list[bytes]]


class Located(NamedTuple):
    """A correction in its analysed sentence."""

    correction: Correction
    units: list[bytes]
    # The position of each unit that it speaks of, with the label that is wanted there.
    wanted: dict[int, str]
    # Why no model could follow it, if none could.
    fault: str | None = None


def locate(corrections: Sequence[Correction], analyse: Analyse) -> list[Located]:
    """`analyse` turns plain lines into ambiguous streams. A sentence may be a stream already."""
    plain = [c for c in corrections if not looks_like_stream(c.sentence)]
    # The word is analysed too, so that it may be written as the sentence has it.
    lines = list(dict.fromkeys(text for c in plain for text in (c.sentence, c.word)))
    streams = dict(zip(lines, analyse(lines) if lines else [], strict=True))

    def units(text: str) -> list[bytes]:
        return [unit for unit in scan(streams.get(text, text.encode())).units if unit]

    return [_locate(c, units(c.sentence), units(c.word)) for c in corrections]


def refuse_faults(located: Sequence[Located]) -> None:
    faults = [f"{each.correction.place}: {each.fault}" for each in located if each.fault]
    if faults:
        more = f" `lexsel correct --check` lists all {len(faults)} such lines."
        raise InputError(faults[0] + more if len(faults) > 1 else faults[0])
    seen: dict[tuple[tuple[bytes, ...], int], tuple[str, str]] = {}
    for correction, units, wanted, _ in located:
        for position, label in wanted.items():
            other, place = seen.setdefault((tuple(units), position), (label, correction.place))
            if other != label:
                raise InputError(f"{correction.place}: contradicts {place}. Drop one of the two.")


def _locate(correction: Correction, units: list[bytes], word_units: list[bytes]) -> Located:
    readings, word = parse_units(units), correction.word
    names = [parse_reading(word), *(Reading(u[0].lemma, ()) for u in parse_units(word_units)[:1])]
    found = [[n for n, unit in enumerate(readings) if _fits(name, unit[0])] for name in names]
    positions = next(filter(None, found), [])
    if correction.occurrence:
        positions = positions[correction.occurrence - 1 : correction.occurrence]
        word += f"#{correction.occurrence}"
    if not positions:
        ambiguous = ", ".join(unit[0].word for unit in readings if len(unit) > 2) or "none"
        fault = f"the sentence has no {word!r}. Name one of its ambiguous words: {ambiguous}."
        return Located(correction, units, {}, fault)

    translation = parse_reading(correction.translation.removeprefix(NOTHING))
    wanted, offered = {}, []
    for position in positions:
        candidates = readings[position][1 : MAX_CANDIDATES + 2]
        offered += (own := labels(candidates))
        fitting = {n for n, c in zip(own, candidates, strict=True) if _fits(translation, c)}
        if len(fitting) > 1:
            fault = f"{correction.translation!r} may be {' or '.join(sorted(fitting))}. Write one."
            return Located(correction, units, {}, fault)
        if fitting and len(candidates) <= MAX_CANDIDATES:
            wanted[position] = fitting.pop()
    if not wanted:
        choices = ", ".join(name or NOTHING for name in dict.fromkeys(offered)) or "nothing"
        fault = (
            f"{correction.translation!r} is not on offer for {readings[positions[0]][0].word}, "
            f"which has {choices}. Choose among those, or add it to the bidix."
        )
        return Located(correction, units, {}, fault)
    return Located(correction, units, wanted)


def _fits(name: Reading, reading: Reading) -> bool:
    same = name.lemma.casefold() == reading.lemma.casefold()
    return same and set(name.tags) <= set(reading.tags)
