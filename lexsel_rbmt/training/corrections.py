"""Finds the units that corrections speak of, and lays the corrections over a model."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.corpora.corrections import Correction
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies, Vocabulary
from lexsel_rbmt.scorers.corrections import DISTANCES, NAME, PINNED, Entry, nearness
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.mix import TIERS, Mix, ScoredBatch, method_weights
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED, UnitTypes, class_of
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import MAX_CANDIDATES, NOTHING, Reading, labels, parse_reading
from lexsel_rbmt.training.vocabularies import parse_units

# By how much, in nats, the cues alone should put the wanted label ahead.
MARGIN = 3.0
# Holds back cues that are all common words, which would reach far too many other sentences.
CAUTION = 0.03
# A word this far down the frequency list is as telling as any.
RARE_FROM = 3000
PASSES = 10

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
        more = f" `lexsel correct --check` lists all {len(faults)} such lines." * (len(faults) > 1)
        raise InputError(faults[0] + more)
    seen: dict[tuple[tuple[bytes, ...], int], tuple[str, str]] = {}
    for correction, units, wanted, _ in located:
        for position, label in wanted.items():
            other, place = seen.setdefault((tuple(units), position), (label, correction.place))
            if other != label:
                raise InputError(f"{correction.place}: contradicts {place}. Drop one of the two.")


def with_corrections(model: Model, located: Sequence[Located]) -> Model:
    """The model with just these corrections, in each of its methods. Its arrays are unchanged."""
    about, vocabularies = model.metadata, Vocabularies.of(model)
    weights = method_weights(model, about["settings"]["method"])
    mix = Mix(model, {name: weight for name, weight in weights.items() if name != NAME})
    types = UnitTypes(vocabularies)
    by_word = defaultdict(list)
    for each in located:
        for case in _cases(each, Text.segment(types, types.number(each.units)), mix):
            by_word[case.entry["word"]].append(case)
    for cases in by_word.values():
        _weigh_cues(cases, vocabularies.words)
    entries = [case.entry for cases in by_word.values() for case in cases]
    on = {NAME: [1.0] * len(TIERS)}
    changes = {
        "parts": about["parts"] | {NAME: {"entries": entries}},
        "methods": {name: method | on for name, method in about["methods"].items()},
        "mixes": [each | on for each in about["mixes"]],
    }
    return Model(about | changes, model.arrays)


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


class _Case(NamedTuple):
    """One unit to correct."""

    entry: Entry
    # How far each rival label is ahead of the wanted one, without corrections.
    leads: dict[str, float]
    # The sentence's open-class words, and how near each is.
    nearby: dict[str, float]


def _cases(located: Located, text: Text, mix: Mix) -> list[_Case]:
    positions, readings = text.ambiguous(), parse_units(located.units)
    if not len(positions):
        return []
    scored = ScoredBatch(mix, batch := TextBatch(text, positions))
    shares = scored.probabilities(mix.weights, scored.decide(mix.weights, 1))
    cases = []
    for unit, position in enumerate(positions.tolist()):
        if (label := located.wanted.get(position)) is None:
            continue
        names = dict.fromkeys(labels(readings[position][1:]))
        own = np.log(shares[slice(*batch.offsets[unit : unit + 2])] + 1e-30)
        scores = dict(zip(names, own.tolist(), strict=True))
        leads = {name: score - scores[label] for name, score in scores.items() if name != label}
        start, end = (bounds[0] for bounds in text.reach(positions[unit : unit + 1]))
        around = {d: readings[position + d][0] for d in DISTANCES if start <= position + d < end}
        around = {d: reading for d, reading in around.items() if "sent" not in reading.tags}
        nearby: dict[str, float] = defaultdict(float)
        for distance, reading in around.items():
            if class_of(reading.tags) != CLOSED:
                nearby[reading.word] += nearness(distance)
        context = [around[d].word if d in around else None for d in PINNED]
        entry = Entry(word=readings[position][0].word, label=label, context=context, cues={})
        cases.append(_Case(entry, leads, nearby))
    return cases


def _weigh_cues(cases: Sequence[_Case], words: Vocabulary) -> None:
    """Passive-aggressive updates (Crammer et al. 2006), which favour near and rare words."""

    def rarity(word: str) -> float:
        return 1.0 if (rank := words.id(word)) == UNKNOWN else min(rank / RARE_FROM, 1.0)

    totals: dict[tuple[str, str], float] = defaultdict(float)
    steps = [0.0] * len(cases)
    for _ in range(PASSES):
        for number, (entry, leads, nearby) in enumerate(cases):
            cued = {
                label: sum(totals[label, word] * near for word, near in nearby.items())
                for label in [entry["label"], *leads]
            }
            behind = max((lead + cued[label] for label, lead in leads.items()), default=-MARGIN)
            lacking = MARGIN + behind - cued[entry["label"]] - CAUTION * steps[number]
            shares = {word: rarity(word) * near**2 for word, near in nearby.items()}
            reach = sum(shares[word] * near for word, near in nearby.items())
            step = max(lacking / (reach + CAUTION), -steps[number])
            steps[number] += step
            for word, share in shares.items():
                totals[entry["label"], word] += step * share
                entry["cues"][word] = round(steps[number] * share, 2)
    for entry, _, _ in cases:
        entry["cues"] = {word: weight for word, weight in entry["cues"].items() if weight >= 0.1}
