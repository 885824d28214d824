"""Finds the units that corrections speak of."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.readers.corpora.gold import looks_like_stream
from lexsel_rbmt.readers.corrections.correction_file import ADD, BAN, Correction
from lexsel_rbmt.stage.matching.offers import Offers, read_unit
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    NOTHING,
    Reading,
    labels,
    parse_reading,
    parse_unit,
    parse_units,
)

Analyse = Callable[[Sequence[str]], list[bytes]]
_SEVERAL_WORDS = re.compile(r"^[^<]*\w[\s-]+\w[^<]*$")
_NEEDS_MODEL = "only a trained model can add or ban a translation. Run `lexsel correct` on it."
_NOT_ADDED = "Add it with `lexsel correct -o MODEL`, and run that model with --extend."


class Located(NamedTuple):
    """A correction in its analysed sentence."""

    correction: Correction
    units: list[bytes]
    # The position of each unit that it speaks of, with the label that is wanted there.
    wanted: dict[int, str]
    # Why no model could follow it, if none could.
    fault: str | None = None
    # Every unit of its word, whether it offers the translation or not.
    positions: Sequence[int] = ()

    @property
    def sign(self) -> str:
        """ADD or BAN, unless the sign is part of a translation on offer, as in a suffix."""
        name = parse_reading(self.correction.translation)
        units = parse_units(self.units[position] for position in self.positions)
        is_offered = any(fits(name, candidate) for unit in units for candidate in unit[1:])
        return "" if is_offered else self.correction.signed[0]

    @property
    def translation(self) -> Reading:
        text = self.correction.signed[1] if self.sign else self.correction.translation
        return parse_reading(text.removeprefix(NOTHING))


def locate(
    corrections: Sequence[Correction], analyse: Analyse, offers: Offers | None = None
) -> list[Located]:
    """`analyse` turns plain lines into ambiguous streams. A sentence may be a stream already.

    With `offers`, a correction may name a learned translation.
    """
    plain = [c for c in corrections if c.sentence and not looks_like_stream(c.sentence)]
    # The word is analysed too, so that it may be written as the sentence has it.
    lines = list(dict.fromkeys(text for c in plain for text in (c.sentence, c.word)))
    streams = dict(zip(lines, analyse(lines) if lines else [], strict=True))

    def units(text: str) -> list[bytes]:
        return [unit for unit in scan(streams.get(text, text.encode())).units if unit]

    return [offering(_found(c, units(c.sentence), units(c.word)), offers) for c in corrections]


def refuse_faults(located: Sequence[Located]) -> None:
    faults = [f"{each.correction.place}: {each.fault}" for each in located if each.fault]
    if faults:
        more = f" `lexsel correct --check` lists all {len(faults)} such lines."
        raise InputError(faults[0] + more if len(faults) > 1 else faults[0])
    seen: dict[tuple[tuple[bytes, ...], int], tuple[str, str]] = {}
    for correction, units, wanted, *_ in located:
        for position, label in wanted.items():
            other, place = seen.setdefault((tuple(units), position), (label, correction.place))
            if other != label:
                raise InputError(f"{correction.place}: contradicts {place}. Drop one of the two.")


def offering(found: Located, offers: Offers | None) -> Located:
    """The same line, with the labels that it wants among the candidates, or else with its fault."""
    if found.correction.sentence and not found.positions:
        return found
    found = found._replace(wanted={}, fault=None)
    if found.sign == BAN:
        return found if offers else found._replace(fault=_NEEDS_MODEL)
    written, translation = found.correction.translation, found.translation
    wanted, offered = {}, []
    for position in found.positions:
        own, candidates = (read_unit(found.units[position], e).readings[1:] for e in (None, offers))
        offered += (names := labels(candidates[: MAX_CANDIDATES + 1]))
        # The dictionary's go first, so that what a model learns never changes a line's meaning.
        fitting, learned = (
            {name for name, each in zip(names, kind, strict=False) if fits(translation, each)}
            for kind in (own, candidates)
        )
        if len(fitting := fitting or learned) > 1:
            fault = f"{written!r} may be {' or '.join(sorted(fitting))}. Write one."
            return found._replace(fault=fault)
        if fitting and len(candidates) <= MAX_CANDIDATES:
            wanted[position] = fitting.pop()
    if wanted:
        return found._replace(wanted=wanted)
    word = parse_unit(found.units[found.positions[0]]).readings[0].word
    if found.sign == ADD:
        fault = f"{found.correction.signed[1]!r} is not among the translations of {word}. "
        return found._replace(fault=fault + _NOT_ADDED if offers else _NEEDS_MODEL)
    choices = ", ".join(name or NOTHING for name in dict.fromkeys(offered)) or "nothing"
    return found._replace(
        fault=f"{written!r} is not on offer for {word}, which has {choices}. "
        f"Choose among those, add it to the bidix, or write {ADD}{written} to add it to the model."
    )


def fits(name: Reading, reading: Reading) -> bool:
    same = name.lemma.casefold() == reading.lemma.casefold()
    return same and set(name.tags) <= set(reading.tags)


def _found(correction: Correction, units: list[bytes], word_units: list[bytes]) -> Located:
    readings, word = parse_units(units), correction.word
    if len(word_units) > 1 and _SEVERAL_WORDS.search(word) and correction.signed[0] != BAN:
        fault = (
            f"the pair reads {word!r} as {len(word_units)} words. Correct one of them, or leave "
            "out the sentence to make it a term that holds everywhere."
        )
        return Located(correction, units, {}, fault)
    names = [parse_reading(word), *(Reading(u[0].lemma, ()) for u in parse_units(word_units)[:1])]
    # The analyser marks a word that it does not know.
    names.append(Reading(f"*{names[0].lemma}", ()))
    found = [[n for n, unit in enumerate(readings) if fits(name, unit[0])] for name in names]
    positions = next(filter(None, found), [])
    if correction.occurrence:
        positions = positions[correction.occurrence - 1 : correction.occurrence]
        word += f"#{correction.occurrence}"
    if not positions:
        ambiguous = ", ".join(unit[0].word for unit in readings if len(unit) > 2) or "none"
        fault = f"the sentence has no {word!r}. Name one of its ambiguous words: {ambiguous}."
        if not correction.sentence.endswith((".", "!", "?", "$")):
            fault += " If the row is a glossary's, name its two columns with --columns."
        return Located(correction, units, {}, fault)
    return Located(correction, units, {}, None, positions)
