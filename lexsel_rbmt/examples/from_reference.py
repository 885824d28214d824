"""Examples from a gold set: an ambiguous stream, and its copy without the wrong candidates."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.examples.analysis.side import side_of_units
from lexsel_rbmt.examples.examples import Examples, LabelOrigin, Units
from lexsel_rbmt.examples.vocabularies import build_vocabularies, number_text
from lexsel_rbmt.readers.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import labels, parse_reading


def label_from_reference(source: StreamFile, reference: StreamFile) -> Examples:
    """A unit is an example if the reference keeps just one of its labels."""
    answers = np.full(len(source.tokens.units), ABSENT)
    for index, offered, kept in narrowed(source, reference):
        names = labels([parse_reading(text) for text in offered])
        right = {name for name, text in zip(names, offered, strict=True) if text in kept}
        if len(right) == 1 and len(kept) < len(offered):
            answers[index] = list(dict.fromkeys(names)).index(right.pop())
    side = side_of_units([*source.tokens.units, NUL])
    answers = answers[[unit not in (NUL, BREAK) for unit in source.tokens.units]]
    text = number_text(side, build_vocabularies(side))
    positions = text.ambiguous()
    units = Units.of(LabelOrigin.REFERENCE, positions, answers[positions])
    lines = np.arange(len(text.sentences) - 1)
    every = lines >= 0
    return Examples(text, text.sentences, units, None, every, lines, every)
