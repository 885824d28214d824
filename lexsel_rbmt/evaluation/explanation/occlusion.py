"""What each word of a sentence does to its choices, found by hiding it and scoring again.

This needs nothing of a scorer but its scores, so it serves them all.
"""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, starts_group
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.features.columns import NO_END
from lexsel_rbmt.stage.features.sentences import BATCH_CANDIDATES
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.decoding import ScoredBatch
from lexsel_rbmt.stage.search.mix import Mix
from lexsel_rbmt.stage.search.text import Text

# A word that no model knows.
_HIDDEN = b"^*\x01/*\x01$"


class Influence(NamedTuple):
    """The fall in each unit's lead when each word of its sentence is hidden."""

    positions: Array
    # By unit, and by hidden position.
    words: Array
    other_sentences: Array


def influences(
    mix: Mix, text: Text, batch: Batch, choices: Array, rivals: Array, leads: Array
) -> Influence:
    """Measure the influences in one sentence, whose `choices` are `leads` ahead of `rivals`."""
    first = batch.positions[:1]
    (start,), (end,) = text.reach(first, mix.sentences_before, mix.sentences_after)
    window, sentence = np.arange(start, end), np.arange(*np.ravel(text.reach(first)))
    words = sentence[text.types.columns.end[text.tokens[sentence]] == NO_END]
    masks = np.vstack([window == words[:, None], ~np.isin(window, sentence)])
    pair = np.stack([choices, rivals]) - batch.offsets[:-1]
    step = max(BATCH_CANDIDATES // len(batch.labels), 1)
    falls = [
        leads - _leads(mix, text, window, batch.positions, pair, masks[row : row + step])
        for row in range(0, len(masks), step)
    ]
    by_unit = np.nan_to_num(np.vstack(falls).T)
    return Influence(words, by_unit[:, :-1], by_unit[:, -1])


def _leads(
    mix: Mix, text: Text, window: Array, positions: Array, pair: Array, masks: Array
) -> Array:
    """By mask and unit; NaN for a unit that is hidden. Each mask gets a passage of its own."""
    tokens = np.where(masks, text.types.number([_HIDDEN]), text.tokens[window])
    passages = np.arange(len(masks) + 1) * len(window)
    starts = np.flatnonzero(starts_group(text.sentence_of(window)))
    sentences = np.append(passages[:-1, None] + starts, passages[-1])
    copies, units = np.nonzero(~masks[:, positions - window[0]])
    leads = np.full((len(masks), len(positions)), np.nan)
    if len(units):
        copied = Text(text.types, tokens.ravel(), sentences, passages)
        batch = TextBatch(copied, passages[copies] + positions[units] - window[0])
        choices, rivals = batch.offsets[:-1] + pair[:, units]
        totals = ScoredBatch(mix, batch).shares(mix.weights, choices).sum(axis=1)
        leads[copies, units] = totals[choices] - totals[rivals]
    return leads
