"""Corrections as a regression check."""

from collections.abc import Iterator, Sequence

from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.corpora.corrections import Correction
from lexsel_rbmt.corrections.locating import Located, locate
from lexsel_rbmt.selection.selector import Selector
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, labels, parse_units


def failures(
    corrections: Sequence[Correction], selector: Selector, languages: Languages, with_rules: bool
) -> Iterator[str]:
    """A line for each correction that the stage does not follow."""
    for correction, units, wanted, fault in _located(corrections, languages, with_rules):
        output = scan(selector.select(b"".join(units))).units
        for position, label in wanted.items():
            (source, *offered), (_, kept, *_) = parse_units([units[position], output[position]])
            if (chosen := labels(offered)[offered.index(kept)]) != label:
                fault = f"{source.word} gets {chosen or NOTHING}, not {label or NOTHING}."
        if fault:
            yield f"{correction.place}: {fault}\t{correction.sentence}"


def _located(
    corrections: Sequence[Correction], languages: Languages, with_rules: bool
) -> list[Located]:
    located = locate(corrections, lambda lines: languages.ambiguous_streams(lines, with_rules))
    if not (with_rules and any(each.fault for each in located)):
        return located
    overruled = "the pair's own rules choose another translation first. Mend them."
    return [
        each._replace(fault=plain.fault or overruled) if each.fault else each
        for each, plain in zip(
            located, locate(corrections, languages.ambiguous_streams), strict=True
        )
    ]
