"""Corrections as a regression check."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.edits.propose.corrections.bans import dictionary_fault, named
from lexsel_rbmt.edits.propose.corrections.locating import Located, locate
from lexsel_rbmt.edits.propose.glossary.term_maker import Glossary
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.model.learned import LearnedWord, LearnedWords, StoredWords
from lexsel_rbmt.model.learned_phrases import StoredPhrases
from lexsel_rbmt.model.terms import StoredTerms
from lexsel_rbmt.readers.corrections.correction_file import BAN, Correction
from lexsel_rbmt.stage.matching.offers import Extension, read_unit
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, labels, parse_unit


class Outcome(NamedTuple):
    """A line for each row of corrections that does not hold."""

    # The stage does not follow these.
    failed: list[str]
    # No model could follow these, or they have nothing to act on in this one.
    left_out: list[str]


def check_corrections(
    corrections: Sequence[Correction], glossary: Glossary, stage: Stage, languages: Languages
) -> Outcome:
    outcome = Outcome(list(_failing_terms(glossary, stage)), unapplied(glossary))
    corrections = [each for each in corrections if not each.is_term]
    words: Mapping[str, LearnedWord] = (
        LearnedWords.of(stage.model) if stage.model and stage.extends else {}
    )
    extension = Extension(words)
    phrases = StoredPhrases(stage.model).allowed() if stage.model and stage.extends else []
    # Positions must stay as they are.
    options = {name: value for name, value in stage.options.items() if name != "join_terms"}
    unjoined = replace(stage, extend=stage.extends, options=options)
    for each in _located(corrections, languages, unjoined, extension):
        correction, units, wanted, fault, _ = each
        if each.sign == BAN and not fault:
            left = named(each, words, phrases)
            offered_still = [f"{b['word']} may get {b['label'] or NOTHING}." for b in left]
            fault = dictionary_fault(each, words) or next(iter(offered_still), None)
            if not (fault or _bans_something(each, stage)):
                outcome.left_out.append(
                    f"{correction.place}: the model has not learned {correction.signed[1]!r} for "
                    f"{correction.word!r}, so nothing is banned. `lexsel info --word` lists what "
                    "it has."
                )
        # A sentence that is given as a stream has not been through the first stage.
        selector = unjoined.deciding_selector
        output = scan(selector.select(b" ".join(units))).units if selector else units
        for position, label in wanted.items():
            source, *offered = read_unit(units[position], extension).readings
            kept = parse_unit(output[position]).readings[1]
            chosen = labels(offered)[offered.index(kept)] if kept in offered else kept.word
            if chosen != label:
                fault = f"{source.word} gets {chosen or NOTHING}, not {label or NOTHING}."
        if fault:
            outcome.failed.append(f"{correction.place}: {fault}\t{correction.sentence}".rstrip())
    return outcome


def _bans_something(ban: Located, stage: Stage) -> bool:
    model = stage.model
    return bool(model and named(ban, StoredWords(model), list(StoredPhrases(model))))


def _failing_terms(glossary: Glossary, stage: Stage) -> Iterator[str]:
    """The terms have just been made and tried, so each holds if the stage has the very same."""
    stored = {term.name: term for term in StoredTerms(stage.model)} if stage.model else {}
    for correction, terms in glossary.terms.items():
        if any(stored.get(term.name) != term for term in terms):
            fault = "the model lacks it, or the pair has changed. Run `lexsel correct -o MODEL`."
        elif any(term.joins for term in terms) and not stage.joins_terms:
            fault = "the mode must run lexsel-proc with --join-terms."
        elif not stage.extends:
            fault = "the mode must run lexsel-proc with --extend."
        else:
            continue
        yield f"{correction.place}: {correction.word}: {fault}"


def unapplied(glossary: Glossary) -> list[str]:
    """A line for each row that no model could follow."""
    return [f"{each.place}: {each.word}: {fault}" for each, fault in glossary.faults.items()]


def _located(
    corrections: Sequence[Correction],
    languages: Languages,
    stage: Stage,
    extension: Extension,
) -> list[Located]:
    def analyse(lines: Sequence[str]) -> list[bytes]:
        return stage.run(languages.ambiguous_streams(lines), languages.apply_rules).after_rules

    located = locate(corrections, analyse, extension)
    has_rules = languages.pair and stage.keeps_rules and languages.mode().rules()
    if not (has_rules and any(each.fault for each in located)):
        return located
    overruled = "the pair's own rules choose another translation first. Mend them."
    if stage.selectors[0]:
        overruled = "the pair's own rules, or the stage before them, choose another translation."
    return [
        each._replace(fault=plain.fault or overruled) if each.fault else each
        for each, plain in zip(
            located, locate(corrections, languages.ambiguous_streams, extension), strict=True
        )
    ]
