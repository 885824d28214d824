"""Refuses corpora that drift out of step, are swapped, or are in the wrong language."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.generator_mode import is_generator_mode
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.analysis.analysers import Analyser
from lexsel_rbmt.examples.analysis.corpus import Analysed
from lexsel_rbmt.examples.analysis.known_words import (
    KNOWN,
    NO_WORD,
    UNKNOWN,
    known_share,
    unit_kinds,
)
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.lines import line_sums
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.stream.units import lemma_of

SIDES = ("source", "target")
# How often the longer of two sentences has the longer translation. Out of step it is half.
IN_STEP = 0.9
# The evidence, in nats, that it takes to call a stretch of lines bad. A short corpus has fewer
# chances of a false alarm, so it needs one nat for every three lines, and at least the minimum.
ENOUGH, MIN_ENOUGH = 20.0, 8.0
# The greatest shift between the sides, in lines, that is looked for.
MAX_SHIFT = 200
# A shift is tried on this many lines.
SHIFT_LINES = 100
# A share of unknown words that lies between a young analyser's and another language's.
FOREIGN = 0.4
# The same for a stand-in. The project's own morphology must guess over half of real Guarani, and
# the generator of ita-srd, run backwards, lacks as much of some real Sardinian.
FOREIGN_TO_STAND_IN = 0.65
# What one line can add, so that a few odd ones are not taken for another language.
MAX_LINE_EVIDENCE = 1.5
# The unknown words of this many lines are shown to the other side's analyser.
CROSS_CHECKED_LINES = 100
MAX_SHOWN = 5
_SWAPPED = "Are the sides swapped?"
# How many of a side's most frequent words, or unknown words, are put to a further test.
TESTED_WORDS = 2000
# Close languages are told apart only if this share of the words differs.
MIN_TELLING = 0.01
# The sides look swapped if the other analyser knows this share of a side's unknown words.
SWAPPED = 0.5
# Real corpora have odd runs of lines, such as a list of fonts' names. They do a model no harm, so
# they are no error unless they add up to this many lines, or to this share of all.
HARMFUL_LINES, HARMFUL_SHARE = 100, 0.02


class _Stretch(NamedTuple):
    """A run of lines that looks wrong."""

    lines: range
    message: str


def check_text(text: Analysed, languages: Languages, force: bool) -> None:
    """Raise an error if many lines look wrong. Of a few, or with `force`, only warn."""
    paired = int(text.paired.sum())
    if text.is_back_translated:
        found = [*_language_faults(text, languages, paired)]
    else:
        found = [*_language_faults(text, languages, 0)]
        if languages.pair and not any(_SWAPPED in each.message for each in found):
            found += _swap_faults(text, languages, paired)
        found += _drift_faults(text, paired)
    wrong = len({line for each in found for line in each.lines})
    is_harmful = wrong >= min(HARMFUL_LINES, HARMFUL_SHARE * (len(text.target.lines) - 1))
    if found and is_harmful and not force:
        worst = max(found, key=lambda each: len(each.lines))
        more = f" {len(found) - 1:,} more stretches look wrong too." * (len(found) > 1)
        raise InputError(f"{worst.message}{more} If the text is right as it is, give --force.")
    for each in found[:MAX_SHOWN]:
        warn(each.message)
    if len(found) > MAX_SHOWN:
        warn(f"{len(found) - MAX_SHOWN:,} more stretches of the corpus look wrong.")


def bad_stretches(evidence: Array) -> Iterator[tuple[int, int]]:
    """Ranges of lines, by a CUSUM test (Page 1954). `evidence` is how bad each line looks."""
    enough = min(max(len(evidence) / 3, MIN_ENOUGH), ENOUGH)
    total, start, end, bad = 0.0, 0, 0, False
    for line, value in enumerate(evidence.tolist()):
        total += value
        if total >= enough:
            total, end, bad = enough, line + 1, True
        elif total <= 0:
            if bad:
                yield start, end
            total, start, bad = 0.0, line + 1, False
    if bad:
        yield start, len(evidence) if total > enough / 2 else end


def _stretch(text: Analysed, side: int, start: int, end: int, fault: str) -> _Stretch:
    where = f"{text.places.place(start, side)}: from about here, for {end - start:,} lines,"
    return _Stretch(range(start, end), f"{where} {fault}")


def _drift_faults(text: Analysed, paired: int) -> Iterator[_Stretch]:
    source, target = (np.diff(side.lines[: paired + 1]) for side in (text.source, text.target))
    for start, end in bad_stretches(_discord(source, target)):
        start, shift = _shift(source, target, start, end)
        how = f" (the target is {abs(shift)} {'behind' if shift > 0 else 'ahead'})" if shift else ""
        fault = f"the sides are out of step{how}. Align them again, or cut these lines."
        yield _stretch(text, 0, start, end, fault)


def _discord(source: Array, target: Array) -> Array:
    """For each line and the next, the log odds from their lengths that they are out of step."""
    longer = np.diff(source)
    telling = np.abs(longer) >= np.maximum(3, 0.3 * np.maximum(source[1:], source[:-1]))
    agree = np.sign(longer * np.diff(target)) * telling
    odds = np.select([agree > 0, agree < 0], np.log([0.5 / IN_STEP, 0.5 / (1 - IN_STEP)]).tolist())
    return np.append(odds, np.zeros(min(len(source), 1)))


def _shift(source: Array, target: Array, start: int, end: int) -> tuple[int, int]:
    """By how many lines the target is late, or 0 if none fits; and so where that starts."""
    lines = np.arange(start, min(end, start + SHIFT_LINES))
    shifts = sorted(range(-MAX_SHIFT, MAX_SHIFT + 1), key=abs)
    fits = [_discord(source[lines], target.take(lines + s, mode="clip")).sum() for s in shifts]
    if min(fits) > -ENOUGH / 2:
        return start, 0
    shift = shifts[int(np.argmin(fits))]
    lines = np.arange(max(start - SHIFT_LINES, 0), lines[-1])
    ratios = [
        np.log((target.take(lines + s, mode="clip") + 1) / (source[lines] + 1)) for s in (0, shift)
    ]
    before, after = (np.abs(ratio - np.median(ratios[1][lines >= start])) for ratio in ratios)
    return int(lines[np.append([0], np.cumsum(before - after))[:-1].argmin()]), shift


def _language_faults(text: Analysed, languages: Languages, first_source: int) -> Iterator[_Stretch]:
    if not (languages.pair or languages.analysers):
        return
    analysers, codes = (languages.source_analyser(), languages.target_analyser()), languages.codes()
    for number, side in enumerate([text.source, text.target]):
        is_stand_in = not languages.pair or (number and is_generator_mode(languages.target_mode()))
        foreign = FOREIGN_TO_STAND_IN if is_stand_in else FOREIGN
        kinds = unit_kinds(side)
        unknown, words = (line_sums(kinds > n, side.tokens, side.lines) for n in (KNOWN, NO_WORD))
        evidence = np.clip(unknown - foreign * words, -MAX_LINE_EVIDENCE, MAX_LINE_EVIDENCE)
        first = 0 if number else first_source
        filled = first + np.flatnonzero(words[first:])
        stretches = [(filled[s], filled[e - 1] + 1) for s, e in bad_stretches(evidence[filled])]
        for rank, (start, end) in enumerate(stretches):
            share = unknown[start:end].sum() / words[start:end].sum()
            tokens = side.tokens[
                side.lines[start] : side.lines[min(end, start + CROSS_CHECKED_LINES)]
            ]
            strangers = [side.units[token] for token in tokens[kinds[tokens] == UNKNOWN]]
            cause = "Check its language and encoding, and the pair."
            if rank < MAX_SHOWN and _knows(analysers[1 - number], strangers):
                cause = f"The {SIDES[1 - number]}'s analyser knows them. {_SWAPPED}"
            fault = (
                f"the {SIDES[number]} does not look like "
                f"{codes[number] if codes else 'its language'}: {share:.0%} of its words are "
                f"unknown. {cause}"
            )
            yield _stretch(text, number, start, end, fault)


def _knows(analyser: Analyser, units: list[bytes]) -> bool:
    return known_share(side_of(analyser(list(map(lemma_of, units))))) > 0.5


def _swap_faults(text: Analysed, languages: Languages, paired: int) -> Iterator[_Stretch]:
    """Close languages share too many words for either to look foreign to the other's analyser.

    But then each analyser knows most of what the other did not. One alone proves nothing, as it
    may just have the larger dictionary.
    """
    sides = [
        _cross_counts(text.source, languages.target_analyser())[:, :paired],
        _cross_counts(text.target, languages.source_analyser())[:, :paired],
    ]
    words, unknown, crossed = np.stack(sides, axis=1)
    leads = crossed - SWAPPED * unknown - MIN_TELLING * words
    for start, end in bad_stretches(np.minimum(leads, MAX_LINE_EVIDENCE).sum(axis=0)):
        if (leads[:, start:end].sum(axis=1) > 0).all():
            source, target = crossed[:, start:end].sum(axis=1) / unknown[:, start:end].sum(axis=1)
            fault = (
                f"the target's analyser knows {source:.0%} of the source's unknown words, and the "
                f"source's {target:.0%} of the target's. {_SWAPPED}"
            )
            yield _stretch(text, 0, start, end, fault)


def _cross_counts(side: Side, other: Analyser) -> Array:
    """A column for each line: its words, its tested unknown words, and those that `other` knows."""
    kinds = unit_kinds(side)
    tested, crossed = np.zeros((2, len(kinds)), bool)
    numbers = _most_frequent(side, kinds == UNKNOWN)
    tested[numbers] = True
    again = side_of(other([lemma_of(side.units[n]) for n in numbers]))
    known, unknown = (
        line_sums(unit_kinds(again) == kind, again.tokens, again.lines) for kind in (KNOWN, UNKNOWN)
    )
    crossed[numbers] = (known > 0) & (unknown == 0)
    masks = kinds != NO_WORD, tested, crossed
    return np.stack([line_sums(mask, side.tokens, side.lines) for mask in masks])


def _most_frequent(side: Side, wanted: Array) -> Array:
    counts = side.counts * wanted
    numbers = np.argsort(-counts, kind="stable")[:TESTED_WORDS]
    return numbers[counts[numbers] > 0]
