"""Corrections as a regression check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.edits.evidence import terms_of
from lexsel_rbmt.edits.propose.corrections.bans import (
    bans_of_line,
    dictionary_fault,
    entries_to_ban,
)
from lexsel_rbmt.edits.propose.corrections.locating import Located, locate
from lexsel_rbmt.edits.propose.corrections.verdicts import verdict_edit
from lexsel_rbmt.edits.propose.glossary.term_maker import Glossary
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Origin, learned_among
from lexsel_rbmt.readers.corrections.correction_file import BAN, Correction
from lexsel_rbmt.stage.matching.offers import Offers, read_unit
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
    table = EditTable(stage.model) if stage.model else None
    stored = table.select() if table else []
    verdicts = {edit for edit in stored if edit.origin is Origin.REVIEW}
    outcome.failed.extend(
        f"{each.place}: the model lacks this verdict. Run `lexsel correct -o MODEL`."
        for each in corrections
        if each.verdict is not None and verdict_edit(each) not in verdicts
    )
    corrections = [each for each in corrections if each.is_about_units]
    offers = Offers.among(stored if stage.extends else ())
    # Positions must stay as they are.
    options = {name: value for name, value in stage.options.items() if name != "join_terms"}
    unjoined = replace(stage, extend=stage.extends, options=options)
    located = _located(corrections, languages, unjoined, offers)
    learned = learned_among(stored) + (entries_to_ban(stage.model, located) if stage.model else [])
    allowed = [edit for edit in learned if table and stage.extends and not table.bans.forbids(edit)]
    for each in located:
        correction, units, wanted, fault, _ = each
        if each.sign == BAN and not fault:
            left = bans_of_line(each, allowed)
            offered_still = [f"{ban.name} may get {ban.candidate or NOTHING}." for ban in left]
            fault = dictionary_fault(each, allowed) or next(iter(offered_still), None)
            if not (fault or bans_of_line(each, learned)):
                outcome.left_out.append(
                    f"{correction.place}: the model has not learned {correction.signed[1]!r} for "
                    f"{correction.word!r}, so nothing is banned. `lexsel info --word` lists what "
                    "it has."
                )
        # A sentence that is given as a stream has not been through the first stage.
        selector = unjoined.deciding_selector
        output = scan(selector.select(b" ".join(units))).units if selector else units
        for position, label in wanted.items():
            source, *offered = read_unit(units[position], offers).readings
            kept = parse_unit(output[position]).readings[1]
            chosen = labels(offered)[offered.index(kept)] if kept in offered else kept.word
            if chosen != label:
                fault = f"{source.word} gets {chosen or NOTHING}, not {label or NOTHING}."
        if fault:
            outcome.failed.append(f"{correction.place}: {fault}\t{correction.sentence}".rstrip())
    return outcome


def _failing_terms(glossary: Glossary, stage: Stage) -> Iterator[str]:
    """The terms have just been made and tried, so each holds if the stage has the very same."""
    stored = set(map(_essence, terms_of(EditTable(stage.model)) if stage.model else ()))
    for correction, terms in glossary.terms.items():
        if not stored.issuperset(map(_essence, terms)):
            fault = "the model lacks it, or the pair has changed. Run `lexsel correct -o MODEL`."
        elif any(term.joins_units for term in terms) and not stage.joins_terms:
            fault = "the mode must run lexsel-proc with --join-terms."
        elif not stage.extends:
            fault = "the mode must run lexsel-proc with --extend."
        else:
            continue
        yield f"{correction.place}: {correction.word}: {fault}"


def _essence(edit: Edit) -> object:
    """The words that a term matches, and what it writes for each of their forms."""
    forms = frozenset((x.source, edit.output.form_for(x.source)) for x in edit.output.shapes)
    return edit.term, edit.pattern, forms, edit.output.tail


def unapplied(glossary: Glossary) -> list[str]:
    """A line for each row that no model could follow."""
    return [f"{each.place}: {each.word}: {fault}" for each, fault in glossary.faults.items()]


def _located(
    corrections: Sequence[Correction],
    languages: Languages,
    stage: Stage,
    offers: Offers,
) -> list[Located]:
    def analyse(lines: Sequence[str]) -> list[bytes]:
        return stage.run(languages.ambiguous_streams(lines), languages.apply_rules).after_rules

    located = locate(corrections, analyse, offers)
    has_rules = languages.pair and stage.keeps_rules and languages.mode().rules()
    if not (has_rules and any(each.fault for each in located)):
        return located
    overruled = "the pair's own rules choose another translation first. Mend them."
    if stage.selectors[0]:
        overruled = "the pair's own rules, or the stage before them, choose another translation."
    return [
        each._replace(fault=plain.fault or overruled) if each.fault else each
        for each, plain in zip(
            located, locate(corrections, languages.ambiguous_streams, offers), strict=True
        )
    ]
