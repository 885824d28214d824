"""Corrections as a regression check."""

from collections.abc import Iterator, Sequence

from lexsel_rbmt.selection.selector import Selector
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, labels
from lexsel_rbmt.training.corrections import Located
from lexsel_rbmt.training.vocabularies import parse_units


def failures(located: Sequence[Located], selector: Selector) -> Iterator[str]:
    """A line for each correction that the stage does not follow."""
    for correction, units, wanted, fault in located:
        output = scan(selector.select(b"".join(units))).units
        for position, label in wanted.items():
            (source, *offered), (_, kept, *_) = parse_units([units[position], output[position]])
            if (chosen := labels(offered)[offered.index(kept)]) != label:
                fault = f"{source.word} gets {chosen or NOTHING}, not {label or NOTHING}."
        if fault:
            yield f"{correction.place}: {fault}\t{correction.sentence}"
