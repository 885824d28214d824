"""Which lines are held out, and which of their examples make a fair test."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, pair_key
from lexsel_rbmt.examples.examples import HUMAN_ORIGINS, Examples
from lexsel_rbmt.model.file import Model

FOLDS = 10
# Small corpora are cross-validated, fold after fold, until this many examples have been held out.
ENOUGH_HELD_OUT = 5000
MAX_HELD_OUT, MAX_OPEN_HELD_OUT = 40_000, 15_000
# Lines are held out in blocks, or their neighbours in the same document would give them away.
MAX_BLOCK_LINES = 50
# The share of examples on repeated lines that any text may have, and how many others will do.
USUAL_REPEATS, MIN_FRESH = 0.1, 200


class Fold(NamedTuple):
    """Held-out examples, and a model that has not seen them."""

    examples: Examples
    model: Model


def held_out_lines(examples: Examples, seed: int) -> Iterator[Array]:
    """A mask of lines for each fold that is needed."""
    labelled = examples.line_of(examples.positions[examples.answers != ABSENT])
    paired: Array = np.cumsum(examples.paired) - examples.paired
    blocks = paired // np.clip(paired[-1] // 1000, 1, MAX_BLOCK_LINES)
    most = MAX_OPEN_HELD_OUT if examples.is_open_vocabulary else MAX_HELD_OUT
    count = max(FOLDS, len(labelled) // most)
    folds = np.random.RandomState(seed).permutation(blocks[-1] + 1)[blocks] % count
    total = 0
    for fold in range(count):
        held = (folds[labelled] == fold).sum()
        if total < ENOUGH_HELD_OUT and 0 < held < len(labelled):
            total += held
            yield (folds == fold) & examples.paired


def fair_test(examples: Examples, lines: Array) -> Examples:
    """The held-out examples, less any whose answer is a candidate only thanks to these lines.

    Lines that training has too would reward a scorer for remembering, so if many are, they go.
    """
    test = examples.only(lines)
    test = test.answered(np.where(np.isin(test.units.origins, HUMAN_ORIGINS), test.answers, ABSENT))
    hashes = examples.line_hashes
    repeated = np.isin(hashes, hashes[~lines & examples.paired])[test.line_of(test.positions)]
    labelled = test.answers != ABSENT
    if (labelled & ~repeated).sum() >= MIN_FRESH and repeated[labelled].mean() > USUAL_REPEATS:
        test = test.answered(np.where(repeated, ABSENT, test.answers))
    if not examples.is_open_vocabulary:
        return test
    keys = [
        np.where(part.answers == ABSENT, ABSENT, pair_key(part.words, part.answer_labels))
        for part in (test, examples.only(~lines))
    ]
    return test.answered(np.where(np.isin(keys[0], keys[1]), test.answers, ABSENT))
