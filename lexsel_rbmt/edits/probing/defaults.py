"""The translation that the pair's own rules give a word where no context says otherwise."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.edits.probing.probes import NOBODY
from lexsel_rbmt.errors import ApertiumError, warn
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import labels, parse_reading, parse_units, split_unit

# Listing the bidix is slow, and is worth it only if the rules reorder this share of the words.
LISTED_FROM = 0.05


def find_defaults(source: Side, runner: PairRunner, unseen: bool = True) -> dict[str, str]:
    """Return each word's label, if the rules decide all its forms alike.

    With `unseen`, the words of the bidix that the text lacks may be asked about too.
    """
    if not runner.has_rules:
        return {}
    ambiguous = list(compress(source.units, (len(own) > 2 for own in source.readings)))
    choices = _choices(ambiguous, runner)
    reordered = sum(any(not is_first for _, is_first in own) for own in choices.values())
    if unseen and reordered > LISTED_FROM * len(choices):
        choices = _choices(_unseen_units(source, runner), runner) | choices
    names = {word: {label for label, _ in own} for word, own in choices.items()}
    return {word: label for word, (label, *more) in names.items() if label is not None and not more}


def _choices(units: Sequence[bytes], runner: PairRunner) -> dict[str, set[tuple[str | None, bool]]]:
    """By word: the label left to each form, or None if several are, and whether it was first."""
    choices: dict[str, set[tuple[str | None, bool]]] = defaultdict(set)
    # There are words on both sides, as some rules ask for the start of a sentence.
    nobody = f"^{NOBODY}/{NOBODY}$".encode()
    outputs = runner.apply_rules([stream_of([nobody, unit, nobody]) for unit in units])
    for (source, *offered), output in zip(parse_units(units), outputs, strict=True):
        kept = [each for unit in parse_units(scan(output).units[1:2]) for each in unit[1:]]
        if len(kept) == 1 and kept[0] in offered:
            place = offered.index(kept[0])
            choices[source.word].add((labels(offered)[place], place == 0))
        else:
            choices[source.word].add((None, True))
    return choices


def _unseen_units(seen: Side, runner: PairRunner) -> list[bytes]:
    """A unit for each ambiguous entry of the bidix, inflected as the corpus's words mostly are."""
    endings: dict[tuple[str, ...], Counter[tuple[str, ...]]] = defaultdict(Counter)
    for (_, tags), *_ in seen.readings:
        for size in range(1, len(tags) + 1):
            endings[tags[:size]][tags[size:]] += 1
    commonest = {start: counts.most_common(1)[0][0] for start, counts in endings.items()}
    try:
        entries = [(entry.left, parse_reading(entry.left)) for entry in read_bidix(runner.mode)]
    except ApertiumError as error:
        warn(f"{error} The model knows the rules' defaults only for the corpus's words.")
        return []
    sizes = Counter(reading.word for _, reading in entries)
    asked = {
        f"^{text}{''.join(f'<{tag}>' for tag in commonest.get(reading.tags, ()))}$".encode()
        for text, reading in entries
        if sizes[reading.word] > 1
    }
    answers = pipeline.analyse([runner.mode.bidix()], sorted(asked))
    return [unit for unit in answers if len(split_unit(unit) or []) > 2]
