"""Which lines are held out, and which of their examples make a fair test."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Mask, pair_key
from lexsel_rbmt.examples.examples import HUMAN_ORIGINS, Examples
from lexsel_rbmt.model.file import Model

# A corpus is cut into at least this many folds.
FOLDS = 10
# A small corpus is cut into this many.
FEW_FOLDS = 5
# With fewer examples, a corpus is small.
MANY_EXAMPLES = 20_000
# Small corpora are cross-validated, fold after fold, until this many examples have been held out.
ENOUGH_HELD_OUT = 5000
# Learned translations are many, and each needs trials of its own.
ENOUGH_EXTENDED = 20_000
# A fold has about this many examples at most.
MAX_HELD_OUT = 40_000
# The same for an open vocabulary, whose examples have more candidates.
MAX_OPEN_HELD_OUT = 15_000
# At most this many more lines are held out for the sake of listed words.
MAX_LISTED_LINES = 1500
# Held-out lines that training has too are not tested on, if they have over this share.
USUAL_REPEATS = 0.1
# They are, though, unless this many examples remain without them.
MIN_FRESH = 200


class Fold(NamedTuple):
    """Held-out examples, and a model that has not seen them."""

    examples: Examples
    model: Model
    lines: Mask


def held_out_lines(examples: Examples, seed: int, listed: Mask | None = None) -> Iterator[Array]:
    """A mask of lines for each fold that is needed.

    A tenth of the lines of `listed` words is held out, however small a share the others' is.
    """
    labelled = examples.line_of(examples.positions[examples.answers != ABSENT])
    # Documents are held out whole, or a line's neighbours would give it away.
    has_many = len(np.unique(examples.stretches[labelled])) >= 2 * FOLDS
    blocks = examples.stretches if has_many else examples.blocks
    most = MAX_OPEN_HELD_OUT if examples.is_open_vocabulary else MAX_HELD_OUT
    most *= 2 if examples.is_extended else 1
    count = max(FOLDS, len(labelled) // most) if len(labelled) >= MANY_EXAMPLES else FEW_FOLDS
    shuffled = np.random.RandomState(seed).permutation(blocks.max() + 1)[blocks]
    folds = shuffled % count
    if listed is not None and count > FOLDS:
        lines = examples.line_of(examples.positions[listed[examples.words]])
        lines = lines[shuffled[lines] % FOLDS == 0]
        folds[lines[:: len(lines) // MAX_LISTED_LINES + 1]] = 0
    total, enough = 0, ENOUGH_EXTENDED if examples.is_extended else ENOUGH_HELD_OUT
    for fold in range(count):
        held = (folds[labelled] == fold).sum()
        if total < enough and 0 < held < len(labelled):
            total += held
            yield (folds == fold) & examples.paired


def spread(lines: Mask, most: int) -> Mask:
    """At most this many of these lines, at even steps."""
    total = max(int(lines.sum()), 1)
    kept: Mask = lines & (np.cumsum(lines) * most % total < most)
    return kept


def fresh_lines(hashes: Array, paired: Mask, lines: Mask) -> Mask:
    """The held-out lines that training lacks, if those are enough. `hashes` tell lines apart."""
    fresh: Mask = lines & ~_repeated(hashes, paired, lines)
    return fresh if fresh.sum() >= min(MIN_FRESH, lines.sum() / 2) else lines


def _repeated(hashes: Array, paired: Mask, lines: Mask) -> Mask:
    return np.isin(hashes, hashes[~lines & paired])


def fair_test(examples: Examples, lines: Array) -> Examples:
    """The held-out examples, less any whose answer is a candidate only thanks to these lines.

    Lines that training has too would reward a scorer for remembering, so if many are, they go.
    """
    test = examples.only(lines)
    is_human = np.isin(test.units.origins, HUMAN_ORIGINS) & (test.answers != ABSENT)
    # A judge's answers must do where there is no bitext.
    test = test.answered(np.where(is_human, test.answers, ABSENT)) if is_human.any() else test
    repeated = _repeated(examples.line_hashes, examples.paired, lines)[test.line_of(test.positions)]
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
