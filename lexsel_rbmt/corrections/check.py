"""Corrections as a regression check."""

from collections.abc import Iterator, Mapping, Sequence

from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.analysis.stage_choice import StageChoice
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.corrections.bans import dictionary_fault, named
from lexsel_rbmt.corrections.correction_file import BAN, Correction
from lexsel_rbmt.corrections.locating import Located, extended, locate
from lexsel_rbmt.model.learned import LearnedWord, LearnedWords
from lexsel_rbmt.selection.extension import Extension
from lexsel_rbmt.selection.selector import Selector
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, labels


def failures(
    corrections: Sequence[Correction], stage: StageChoice, languages: Languages
) -> Iterator[str]:
    """A line for each correction that the stage does not follow."""
    first, last = stage.selectors()
    rules = languages.mode().rules() if languages.pair and not stage.replace_rules else []
    words: Mapping[str, LearnedWord] = (
        LearnedWords.of(stage.model) if stage.model and stage.extend else {}
    )
    extension = Extension(words)
    for each in _located(corrections, languages, first, rules, extension):
        correction, units, wanted, fault, _ = each
        if each.sign == BAN and not fault:
            offered_still = [
                f"{b['word']} may get {b['label'] or NOTHING}." for b in named(each, words)
            ]
            fault = dictionary_fault(each, words) or next(iter(offered_still), None)
        # A sentence that is given as a stream has not been through the first stage.
        selector = last or first
        output = scan(selector.select(b" ".join(units))).units if selector else units
        for position, label in wanted.items():
            source, *offered = extended(units[position], extension)
            kept = extended(output[position], None)[1]
            chosen = labels(offered)[offered.index(kept)] if kept in offered else kept.word
            if chosen != label:
                fault = f"{source.word} gets {chosen or NOTHING}, not {label or NOTHING}."
        if fault:
            yield f"{correction.place}: {fault}\t{correction.sentence}".rstrip()


def _located(
    corrections: Sequence[Correction],
    languages: Languages,
    first: Selector | None,
    rules: list[Command],
    extension: Extension,
) -> list[Located]:
    def analyse(lines: Sequence[str]) -> list[bytes]:
        streams = languages.ambiguous_streams(lines)
        streams = list(map(first.select, streams)) if first else streams
        return pipeline.analyse(rules, streams) if rules else streams

    located = locate(corrections, analyse, extension)
    if not (rules and any(each.fault for each in located)):
        return located
    overruled = "the pair's own rules choose another translation first. Mend them."
    if first:
        overruled = "the pair's own rules, or the stage before them, choose another translation."
    return [
        each._replace(fault=plain.fault or overruled) if each.fault else each
        for each, plain in zip(
            located, locate(corrections, languages.ambiguous_streams, extension), strict=True
        )
    ]
