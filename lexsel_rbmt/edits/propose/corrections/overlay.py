"""Lays corrections over a model: a pin for each sentence, and weights for its cues."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.edits.propose.corrections.additions import AdditionMaker
from lexsel_rbmt.edits.propose.corrections.bans import find_bans
from lexsel_rbmt.edits.propose.corrections.locating import Located, locate, offering, refuse_faults
from lexsel_rbmt.edits.propose.glossary.term_maker import Glossary
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import is_same_file
from lexsel_rbmt.model.checks import TERMS
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.learned import LearnedWords, StoredWords, bans_of
from lexsel_rbmt.model.learned_phrases import StoredPhrases
from lexsel_rbmt.model.metadata import TIERS, Addition, Ban, Metadata, StoredCorrection
from lexsel_rbmt.model.terms import StoredTerms, term_arrays
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies, Vocabulary
from lexsel_rbmt.readers.corrections.correction_file import ADD, Correction
from lexsel_rbmt.stage.matching.matcher import PhraseFinder
from lexsel_rbmt.stage.matching.offers import Extension, read_unit
from lexsel_rbmt.stage.scorers.corrections import (
    ADDED_MARGIN,
    DISTANCES,
    PINNED,
    Corrections,
    added_labels,
    entries_of,
    nearness,
)
from lexsel_rbmt.stage.search.decoding import Decoded, decode
from lexsel_rbmt.stage.search.mix import Mix, method_weights
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stage.whole_stream import read_stream
from lexsel_rbmt.stream.units import Reading, labels, parse_units
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# By how much, in nats, the cues alone should put the wanted label ahead.
MARGIN = 3.0
# Holds back cues that are all common words, which would reach far too many other sentences.
CAUTION = 0.03
# A word this far down the frequency list is as telling as any.
RARE_FROM = 3000
PASSES = 10
# Stands for a phrase among a unit's rival labels.
_PHRASE = "<phrase>"


def corrected(
    model: Model, corrections: Sequence[Correction], glossary: Glossary, languages: Languages
) -> Model:
    """The model with these corrections and terms in place of its own."""
    stored, corrections = StoredWords(model), [each for each in corrections if not each.is_term]
    located = locate(corrections, languages.ambiguous_streams, Extension(stored))
    bans = find_bans(located, stored, list(StoredPhrases(model)))
    additions: list[Addition] = []
    maker = AdditionMaker(model, languages)
    for each in located:
        if each.sign == ADD and each.positions:
            each = offering(each, Extension(LearnedWords(stored, bans, additions)))
            additions += [maker.addition(each)] if each.fault else []
    extension = Extension(LearnedWords(stored, bans, additions))
    refuse_faults(located := [offering(each, extension) for each in located])
    result = with_corrections(model, located, bans, additions)
    terms = [term for own in glossary.terms.values() for term in own]
    result.arrays = {k: v for k, v in result.arrays.items() if not k.startswith(f"{TERMS}.")}
    result.arrays |= term_arrays(terms, Vocabularies.of(model).words)
    return result


def check_none_lost(old: Model, new: Model, output: StrPath, force: bool) -> None:
    """Warn if the new model lacks corrections of the old, or refuse if it is to replace that."""
    if not (lost := len(_identities(old) - _identities(new))):
        return
    message = (
        f"{lost:,} earlier corrections of {old.path} are not in the files that were given. "
        "Give all of them each time, in one file or in several"
    )
    if is_same_file(old.path, output) and not force:
        raise InputError(f"{message}, or give --force to drop them.")
    warn(f"{message}. {output} lacks them.")


def _identities(model: Model) -> set[tuple[str, object]]:
    pins = [(entry["word"], tuple(entry["context"])) for entry in entries_of(model)]
    bans = [(ban["word"], ban["label"]) for ban in bans_of(model)]
    return {*pins, *bans, *((term.text, None) for term in StoredTerms(model))}


def with_corrections(
    model: Model,
    located: Sequence[Located],
    bans: Sequence[Ban] = (),
    additions: Sequence[Addition] = (),
) -> Model:
    """The model with just these corrections, in each of its methods. Its arrays are unchanged."""
    about, vocabularies = model.metadata, Vocabularies.of(model)
    weights = method_weights(model, about["settings"]["method"])
    extension = Extension(LearnedWords(StoredWords(model), bans, additions))
    # Training finds its corrections before it has learned anything, and a twin can change a label.
    located = [offering(each, extension) for each in located if each.wanted]
    # The `order` scorer lowers the margin of a label that has a correction.
    asked: list[dict[str, object]] = [
        {"word": parse_units([each.units[position]])[0][0].word, "label": label}
        | {"context": [], "cues": {}}
        for each in located
        for position, label in each.wanted.items()
    ]
    changed = {name: list(own) for name, own in [("banned", bans), ("added", additions)] if own}
    parts = about["parts"] | {Corrections.name: {"entries": asked, **changed}}
    draft = Model(about | {"parts": parts}, model.arrays)
    mix = Mix(draft, {name: w for name, w in weights.items() if name != Corrections.name})
    added = added_labels(draft)
    types = UnitTypes(vocabularies, extension=extension)
    phrases = StoredPhrases(draft)
    finder = PhraseFinder(draft, phrases) if phrases else None
    by_word = defaultdict(list)
    for each in located:
        text = Text.segment(types, types.number(each.units))
        readings = [read_unit(unit, extension).readings for unit in each.units]
        leads: dict[int, dict[str, float]] = {}
        for decoded in decode(mix, text, text.ambiguous(), 1):
            leads |= _leads(each, readings, decoded, added)
        # A phrase has no score, and gives way wherever cues are clearly against it.
        for position in read_stream(b" ".join(each.units), types, finder).settled & {*each.wanted}:
            leads.setdefault(position, {})[_PHRASE] = 0.0
        for position, own in sorted(leads.items()):
            case = _case(each.wanted[position], position, own, readings, text)
            by_word[case.entry["word"]].append(case)
    for cases in by_word.values():
        _weigh_cues(cases, vocabularies.words)
    entries = [case.entry for cases in by_word.values() for case in cases]
    on = {Corrections.name: [1.0] * len(TIERS)}
    changes: Metadata = {
        "parts": about["parts"] | {Corrections.name: {"entries": entries, **changed}},
        "methods": {name: {**method, **on} for name, method in about["methods"].items()},
        "mixes": [{**each, **on} for each in about["mixes"]],
    }
    return Model(about | changes, model.arrays)


class _CorrectedUnit(NamedTuple):
    """One unit to correct."""

    entry: StoredCorrection
    # How far each rival label is ahead of the wanted one, without corrections.
    leads: dict[str, float]
    # The sentence's open-class words, and how near each is.
    nearby: dict[str, float]


def _leads(
    located: Located, readings: list[list[Reading]], decoded: Decoded, added: set[tuple[str, str]]
) -> dict[int, dict[str, float]]:
    """By the position of each unit to correct: how far each rival is ahead of the wanted label."""
    batch, shares, leads = decoded.batch, decoded.probabilities(), {}
    for unit, position in enumerate(batch.positions.tolist()):
        if (label := located.wanted.get(position)) is None:
            continue
        names = dict.fromkeys(labels(readings[position][1:]))
        own = np.log(shares[slice(*batch.offsets[unit : unit + 2])] + 1e-30)
        own -= [ADDED_MARGIN * ((readings[position][0].word, name) in added) for name in names]
        scores = dict(zip(names, own.tolist(), strict=True))
        leads[position] = {name: scores[name] - scores[label] for name in names if name != label}
    return leads


def _case(
    label: str, position: int, leads: dict[str, float], readings: list[list[Reading]], text: Text
) -> _CorrectedUnit:
    start, end = (bounds[0] for bounds in text.reach(np.array([position])))
    around = {d: readings[position + d][0] for d in DISTANCES if start <= position + d < end}
    around = {d: reading for d, reading in around.items() if "sent" not in reading.tags}
    nearby: dict[str, float] = defaultdict(float)
    for distance, reading in around.items():
        if class_of(reading.tags) != CLOSED:
            nearby[reading.word] += nearness(distance)
    context = [around[d].word if d in around else None for d in PINNED]
    entry = StoredCorrection(word=readings[position][0].word, label=label, context=context, cues={})
    return _CorrectedUnit(entry, leads, nearby)


def _weigh_cues(cases: Sequence[_CorrectedUnit], words: Vocabulary) -> None:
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
