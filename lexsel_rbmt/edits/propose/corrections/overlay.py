"""Lays a user's edits over a model, and weighs the cues of each corrected sentence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.edits.propose.corrections.additions import AdditionMaker
from lexsel_rbmt.edits.propose.corrections.bans import entries_to_ban, find_bans
from lexsel_rbmt.edits.propose.corrections.locating import Located, locate, offering, refuse_faults
from lexsel_rbmt.edits.propose.corrections.verdicts import verdicts_among, with_verdicts
from lexsel_rbmt.edits.propose.glossary.term_maker import Glossary
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import is_same_file
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import (
    ALWAYS,
    Condition,
    Edit,
    Force,
    Origin,
    learned_among,
    pattern_of,
)
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import FULL_WEIGHT, Metadata
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabulary
from lexsel_rbmt.readers.corrections.correction_file import ADD, Correction
from lexsel_rbmt.stage.decider import Decider
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.matching.offers import Offers, read_unit
from lexsel_rbmt.stage.scorers.corrections import (
    ADDED_MARGIN,
    DISTANCES,
    PINNED,
    Corrections,
    added_labels,
    nearness,
)
from lexsel_rbmt.stage.search.decoding import Decoded, decode
from lexsel_rbmt.stage.search.mix import Mix, method_weights
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.units import Reading, labels, parse_unit
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# By how much, in nats, the cues alone should put the wanted label ahead.
CUE_MARGIN = 3.0
# Holds back cues that are all common words, which would reach far too many other sentences.
CUE_DAMPING = 0.03
# A word this far down the frequency list is as telling as any.
RARE_FROM = 3000
# The weights settle within this many passes over one word's corrections.
PASSES = 10
# A lighter cue, in nats, changes next to no choice and is not stored.
MIN_CUE_WEIGHT = 0.1
# Stands for a phrase among a unit's rival labels.
_PHRASE = "<phrase>"


def corrected(
    model: Model, corrections: Sequence[Correction], glossary: Glossary, languages: Languages
) -> Model:
    """The model with these corrections and terms in place of its own, and with these verdicts.

    A review alone leaves the model's corrections and terms as they are.
    """
    model = with_verdicts(model, verdicts_among(corrections))
    if all(each.verdict is not None for each in corrections):
        return model
    trained = [edit for edit in EditTable(model) if edit.origin is not Origin.USER]
    corrections = [each for each in corrections if each.is_about_units]
    located = locate(corrections, languages.ambiguous_streams, Offers.among(trained))
    edits = [*trained, *find_bans(located, learned_among(trained) + entries_to_ban(model, located))]
    additions = [each for each in located if each.sign == ADD and each.positions]
    maker = AdditionMaker(model, languages, additions)
    for each in additions:
        each = offering(each, Offers.among(edits))
        edits += [maker.addition(each)] if each.fault else []
    offers = Offers.among(edits)
    refuse_faults(located := [offering(each, offers) for each in located])
    terms = [term for own in glossary.terms.values() for term in own]
    return with_corrections(model, located, edits, terms)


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
    """A user's pins, bans, terms and verdicts, less what a later row may safely change."""
    return {
        (edit.term.text, None)
        if edit.term
        else (edit.name, edit.condition.context or edit.candidate)
        for origin in (Origin.USER, Origin.REVIEW)
        for edit in EditTable(model).select(origin=origin)
        if edit.force is not Force.OFFER
    }


def with_corrections(
    model: Model, located: Sequence[Located], edits: Sequence[Edit], terms: Sequence[Edit] = ()
) -> Model:
    """The model with just these edits, these terms, and a pin for each of these corrections."""
    offers, about = Offers.among(edits), model.metadata
    # Training finds its corrections before it has learned anything, which can change their labels.
    located = [offering(each, offers) for each in located if each.wanted]
    # A pin with no context changes no score, but the `order` scorer lowers its label's margin.
    asked = [
        _pin(parse_unit(each.units[position]).readings[0].word, label)
        for each in located
        for position, label in each.wanted.items()
    ]
    decoder = Decoder(with_edits(model, [*edits, *asked]), extend=True)
    decider, added = Decider(decoder), added_labels(decoder.edits)
    weights = method_weights(model, decoder.method)
    mix = Mix(decoder.model, {name: w for name, w in weights.items() if name != Corrections.name})
    types, by_word = decoder.unit_types(), defaultdict(list)
    for each in located:
        text = Text.segment(types, types.number(each.units))
        readings = [read_unit(unit, offers).readings for unit in each.units]
        leads: dict[int, dict[str, float]] = {}
        for decoded in decode(mix, text, text.ambiguous(), 1):
            leads |= _leads(each, readings, decoded, added)
        # A phrase has no score, and gives way wherever cues are clearly against it.
        for first, fit in decider.decide_whole(b" ".join(each.units)).matches:
            written = {first + offset for offset in compress(fit.offsets, fit.edit.outputs)}
            for position in written & each.wanted.keys():
                leads.setdefault(position, {})[_PHRASE] = 0.0
        for position, own in sorted(leads.items()):
            case = _case(each.wanted[position], position, own, readings, text)
            by_word[case.word].append(case)
    pins = [pin for own in by_word.values() for pin in _pins(own, decoder.vocabularies.words)]

    on = {Corrections.name: FULL_WEIGHT}
    changes: Metadata = {
        "methods": {name: {**method, **on} for name, method in about["methods"].items()},
        "mixes": [{**each, **on} for each in about["mixes"]],
    }
    return with_edits(Model(about | changes, model.arrays), [*edits, *pins, *terms])


def _pin(word: str, label: str, condition: Condition = ALWAYS) -> Edit:
    return Edit(Force.PREFER, Origin.USER, pattern_of(word), candidate=label, condition=condition)


class _CorrectedUnit(NamedTuple):
    """One unit to correct."""

    word: str
    label: str
    # The words at the pinned distances, with None past the ends of the sentence.
    context: tuple[str | None, ...]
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
    context = tuple(around[d].word if d in around else None for d in PINNED)
    return _CorrectedUnit(readings[position][0].word, label, context, leads, nearby)


def _pins(cases: Sequence[_CorrectedUnit], words: Vocabulary) -> Iterator[Edit]:
    """Yield the pins of one word, with cues that favour near and rare words.

    Their weights are found by passive-aggressive updates (Crammer et al. 2006).
    """

    def rarity(word: str) -> float:
        return 1.0 if (rank := words.id(word)) == UNKNOWN else min(rank / RARE_FROM, 1.0)

    totals: dict[tuple[str, str], float] = defaultdict(float)
    steps, cues = [0.0] * len(cases), [dict[str, float]() for _ in cases]
    for _ in range(PASSES):
        for number, (_, wanted, _, leads, nearby) in enumerate(cases):
            cued = {
                label: sum(totals[label, word] * near for word, near in nearby.items())
                for label in [wanted, *leads]
            }
            behind = max((lead + cued[label] for label, lead in leads.items()), default=-CUE_MARGIN)
            lacking = CUE_MARGIN + behind - cued[wanted] - CUE_DAMPING * steps[number]
            shares = {word: rarity(word) * near**2 for word, near in nearby.items()}
            reach = sum(shares[word] * near for word, near in nearby.items())
            step = max(lacking / (reach + CUE_DAMPING), -steps[number])
            steps[number] += step
            for word, share in shares.items():
                totals[wanted, word] += step * share
                cues[number][word] = round(steps[number] * share, 2)
    for case, own in zip(cases, cues, strict=True):
        kept = tuple((word, weight) for word, weight in own.items() if weight >= MIN_CUE_WEIGHT)
        yield _pin(case.word, case.label, Condition(context=case.context, cues=kept))
