"""Export from end to end: a model, and maybe its dictionary, to the text of an .lrx file."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Sized
from typing import Any, NamedTuple

from lexsel_rbmt import __version__
from lexsel_rbmt.apertium.compiled_bidix import look_up, read_bidix
from lexsel_rbmt.apertium.lrx import RuleFile
from lexsel_rbmt.apertium.lrx_patterns import PatternWriter
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.edits.evidence import TermEvidence
from lexsel_rbmt.errors import InputError, LexselError, UsageError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.export.entries.from_model import left_sides
from lexsel_rbmt.export.exportable import NOTHING_EXPORTABLE, Exportable, written_words
from lexsel_rbmt.export.rules.evidence import ModelEvidence, inexpressible
from lexsel_rbmt.export.rules.limits import RuleLimits
from lexsel_rbmt.export.rules.rule_fitting import fit_rules
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.search.mix import method_weights
from lexsel_rbmt.stream.units import labels

_HEADER = """ {version} from {name} (checksum {checksum}).

Words come in alphabetical order: first each translation's starting weight, then the contexts
that add to it or take from it. lrx-proc selects the translation with the greatest sum.
A weight of {scale} multiplies a translation's odds by about 2.7.

No sum here reaches {least:g}, so a rule of that weight or more overrules them all. Put such rules
in a <rules> block of their own, above this one: `lexsel export` can then merge them again."""
_LEMMA = re.compile(r"(?:[^<\\]|\\.)*")


class Export(NamedTuple):
    """The text of an .lrx file, with counts of what it holds."""

    text: bytes
    words: int
    rules: int
    contexts: int
    # The model's new translations, which the rules choose only once the bidix has them.
    learned: int
    # The names of the phrases and the terms that rules cannot hold.
    phrases: list[str]
    terms: list[str]


def export_rules(decoder: Decoder, limit: int, own: RuleFile, **pair: str) -> Export:
    """`own` are rules that must win. `pair` overrides the model's `pair` and `directory`."""
    model = decoder.model
    if model.section(PHRASE_TABLE):
        raise UsageError(
            f"{model.path} has an open vocabulary, and rules can only choose among a dictionary's "
            "candidates. Train a model without --open-vocabulary."
        )
    entries, mode = _dictionary(decoder, pair)
    guards = RuleLimits(decoder, _forms(decoder, entries, mode) if mode else {})
    evidence = list(ModelEvidence(model, method_weights(model, decoder.method), guards, entries))
    edits = Exportable.of(decoder.edits) if decoder.offers else NOTHING_EXPORTABLE
    outputs = {(w, x) for e in (*edits.offers, *edits.settling) for _, w, _, x in written_words(e)}
    offered = {edit.word: edit.pattern[0].in_dictionary for edit in edits.offers}
    if ruled := [word for word, own in offered.items() if guards.rules_default(word, own)]:
        warn(
            f"the pair's own rules give a default to {len(ruled):,} words that have learned "
            f"translations, such as {ruled[0]}. Drop those rules, or they win over the exported "
            "ones, which hold the same defaults."
        )
    sides = {side for entry in entries for side in entry[:2]}
    lemmas = [re.sub(r"\\(.)", r"\1", m[0]) for side in sides if (m := _LEMMA.match(side))]
    writer = PatternWriter(lemmas, own.lemmas, [output.lemma for _, output in outputs])
    pins = [pin for pin in decoder.edits.select(Force.PREFER) if not pin.word.startswith("*")]
    fitted = fit_rules(evidence, pins, edits.settling, guards, writer, limit)
    if not fitted.sections:
        raise InputError(
            f"{model.path} knows no ambiguous source word, so there is nothing to export. "
            "Name its pair with --pair, or train it with source text."
        )
    exponent = math.floor(math.log10(own.least_weight) - math.log10(fitted.bound))
    header = _HEADER.format(
        version=__version__,
        name=os.path.basename(model.path),
        checksum=model.stamp.checksum,
        scale=f"{10.0**exponent:.{-exponent}f}",
        least=own.least_weight,
    )
    if lost := inexpressible(decoder.mix.names):
        header += f"\n\nRules cannot express these scorers of the model: {', '.join(lost)}."
    phrases = [edit.name for edit in edits.other_phrases]
    terms = sorted({TermEvidence.of(edit).term for edit in edits.other_terms})
    if phrases or terms:
        header += f"\n\n{left_out(phrases, terms)}"
    return Export(
        own.with_block(header, fitted.sections, 10.0**exponent),
        len(fitted.sections),
        sum(len(section.rules) for section in fitted.sections),
        fitted.contexts,
        len(outputs),
        phrases,
        terms,
    )


def left_out(phrases: Sized, terms: Sized) -> str:
    kinds = [(phrases, "learned phrases"), (terms, "terms")]
    counts = " and ".join(f"{len(own):,} {name}" for own, name in kinds if len(own))
    return (
        f"Rules cannot hold the model's {counts}, since they can only choose among a unit's "
        "candidates. `lexsel suggest` names them."
    )


def _forms(decoder: Decoder, entries: list[Entry], mode: Mode) -> dict[str, list[list[str]]]:
    """By word, the labels that each of its left sides gets. Only the look-up knows their order."""
    model, forms = decoder.model, defaultdict(list)
    words = {
        edit.word for force in (Force.OFFER, Force.PREFER) for edit in decoder.edits.select(force)
    }
    if decoder.order:
        words |= set(
            map(
                decoder.vocabularies.words.string,
                (model.arrays["order.labels.keys"] >> 32).tolist(),
            )
        )
    sides = [side for own in left_sides(entries, words).values() for side in own]
    for _, (source, *candidates) in look_up(mode, sides):
        forms[source.word].append(labels(candidates))
    return forms


def _dictionary(decoder: Decoder, pair: dict[str, str]) -> tuple[list[Entry], Mode | None]:
    """The dictionary that the user names, or else the model's own if it is at hand."""
    metadata = decoder.model.metadata
    is_recorded = "pair" not in pair and "languages" in metadata
    given: dict[str, Any] = dict(pair)
    languages = Languages.recorded(metadata, **given) if is_recorded else Languages(**given)
    try:
        if languages.pair:
            return read_bidix(mode := languages.mode()), mode
        if not languages.dictionary:
            return [], None
        return read_dictionary(languages.dictionary, None, languages.codes() or ()), None
    except LexselError as error:
        if pair:
            raise
        warn(f"{error} Without the dictionary, only words that training saw get rules.")
        return [], None
