"""IBM model 1 (Brown et al. 1993), by sil-thot."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from thot.alignment import Ibm1AlignmentModel
from threadpoolctl import threadpool_limits

from lexsel_rbmt.analysis.lines import Lines

IBM1_ITERATIONS = 4
# Enough for the common words that contexts are made of.
IBM1_MAX_LINES = 10_000
MIN_PROBABILITY = 0.01


class Ibm1(NamedTuple):
    """The probabilities in both directions, each with a row for the word that is given."""

    source_given_target: csr_array
    target_given_source: csr_array

    @classmethod
    def train(cls, source: Lines, target: Lines, sizes: tuple[int, int]) -> "Ibm1":
        """`sizes` are those of the two vocabularies."""
        return cls(
            lexical_probabilities(target, source, sizes[::-1]),
            lexical_probabilities(source, target, sizes),
        )


def lexical_probabilities(given: Lines, other: Lines, shape: tuple[int, int]) -> csr_array:
    """IBM model 1's p(other word | given word) for open-class words, with a row per given word."""
    lines = np.flatnonzero(np.diff(given.starts) * np.diff(other.starts))
    model = Ibm1AlignmentModel()
    for line in lines[:: max(-(-len(lines) // IBM1_MAX_LINES), 1)]:
        sides = [_open_class(text, line) for text in (given, other)]
        if all(0 < len(side) < model.max_sentence_length for side in sides):
            model.add_sentence_pair(sides[0], sides[1])
    # Threads would add counts in varying order.
    with threadpool_limits(1):
        model.start_training()
        for _ in range(IBM1_ITERATIONS):
            model.train()
        model.end_training()
    cells = [
        (int(word), int(translation), probability)
        for index in range(model.src_vocab_size)
        if (word := model.get_src_word(index)).isdecimal()
        for number, probability in model.get_translations(index, MIN_PROBABILITY)
        if (translation := model.get_trg_word(number)).isdecimal()
    ]
    rows, columns, values = np.array(cells).reshape(-1, 3).T
    return csr_array((values, (rows.astype(int), columns.astype(int))), shape)


def _open_class(text: Lines, line: int) -> list[str]:
    span = slice(*text.starts[line : line + 2])
    return list(map(str, text.ids[span][text.is_open_class[span]].tolist()))
