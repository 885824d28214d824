"""Export from end to end: a model, and maybe its dictionary, to the text of an .lrx file."""

import math
import os
import re
from typing import Any, NamedTuple

from lexsel_rbmt import __version__
from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.apertium.lrx import RuleFile
from lexsel_rbmt.apertium.lrx_patterns import PatternWriter
from lexsel_rbmt.corpora.dictionaries import Entry, read_dictionary
from lexsel_rbmt.errors import InputError, LexselError, UsageError, warn
from lexsel_rbmt.export.evidence import ModelEvidence, inexpressible
from lexsel_rbmt.export.rule_fitting import fit_rules
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.scorers.corrections import entries_of
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.mix import method_weights

_HEADER = """ {version} from {name} (checksum {checksum}).

Words come in alphabetical order: first each translation's starting weight, then the contexts
that add to it or take from it. lrx-proc selects the translation with the greatest sum.
A weight of {scale} multiplies a translation's odds by about 2.7.

No sum here reaches {least:g}, so a rule of that weight or more overrules them all. Put such rules
in a <rules> block of their own, above this one: `lexsel export` can then merge them again."""
_LEMMA = re.compile(r"(?:[^<\\]|\\.)*")


class Export(NamedTuple):
    text: bytes
    words: int
    rules: int
    contexts: int


def export_rules(decoder: Decoder, limit: int, own: RuleFile, **pair: str) -> Export:
    """`own` are rules that must win. `pair` overrides the model's `pair` and `directory`."""
    model = decoder.model
    if model.section(PHRASE_TABLE):
        raise UsageError(
            f"{model.path} has an open vocabulary, and rules can only choose among a dictionary's "
            "candidates. Train a model without --open-vocabulary."
        )
    entries = _dictionary(decoder, pair)
    evidence = list(ModelEvidence(model, method_weights(model, decoder.method), entries))
    sides = {side for entry in entries for side in entry[:2]}
    lemmas = (re.sub(r"\\(.)", r"\1", m[0]) for side in sides if (m := _LEMMA.match(side)))
    fitted = fit_rules(evidence, entries_of(model), PatternWriter(lemmas, own.lemmas), limit)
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
    if left_out := inexpressible(decoder.mix.names):
        header += f"\n\nRules cannot express these scorers of the model: {', '.join(left_out)}."
    return Export(
        own.with_block(header, fitted.sections, 10.0**exponent),
        len(fitted.sections),
        sum(len(section.rules) for section in fitted.sections),
        fitted.contexts,
    )


def _dictionary(decoder: Decoder, pair: dict[str, str]) -> list[Entry]:
    """The dictionary that the user names, or else the model's own if it is at hand."""
    metadata = decoder.model.metadata
    is_recorded = "pair" not in pair and "languages" in metadata
    given: dict[str, Any] = dict(pair)
    languages = Languages.recorded(metadata, **given) if is_recorded else Languages(**given)
    try:
        if languages.pair:
            return read_bidix(languages.mode())
        return read_dictionary(languages.dictionary) if languages.dictionary else []
    except LexselError as error:
        if pair:
            raise
        warn(f"{error} Without the dictionary, only words that training saw get rules.")
        return []
