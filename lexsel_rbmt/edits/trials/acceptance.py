"""The one test by which an edit, or a choice among the dictionary's words, passes its trials."""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask, row_sums

# About what one right word of six letters gains, in the reference's character n-grams.
WORD_GAIN = 30.0
# What every change is taken to cost. Where the reference has neither word chrF is blind, and the
# pair's own word is then the safer one.
CHANGE_COST = WORD_GAIN / 20
# A change fails if a greater share of its trials breaks the line, with a `#` or a doubled word.
MAX_BROKEN_SHARE = 0.05
# These two were chosen on model-labelled changes to the PUD treebanks' sentences.
# A trial that gains or loses more than this is simply better or worse.
MAX_GAIN = 20.0
# A line that gets worse counts for this many that get better, since users trust the dictionary.
LOSS_WEIGHT = 2.5


def cautious(gains: Array) -> Array:
    """The gains as a learned edit is held to them: a few large ones cannot hide many losses."""
    clipped = np.clip(gains, -MAX_GAIN, MAX_GAIN)
    return np.where(clipped < 0, LOSS_WEIGHT * clipped, clipped)


class Totals(NamedTuple):
    """What the trials of some changes add up to. Each array has an item for each change."""

    trials: Array
    gains: Array
    squared_gains: Array
    broken: Array

    @classmethod
    def of(cls, changes: Array, gains: Array, broke: Mask, size: int) -> "Totals":
        """`changes` has each trial's change, as a number below `size`."""
        columns = (np.ones(len(gains)), gains, gains**2, broke)
        return cls(*(row_sums(column, changes, size) for column in columns))

    def plus(self, other: "Totals") -> "Totals":
        return Totals(*map(np.add, self, other))

    def z_scores(self, cost: float = 0.0) -> Array:
        """By how many standard errors each change gains, if each trial costs so much."""
        squares = self.squared_gains - 2 * cost * self.gains + cost**2 * self.trials
        scores: Array = (self.gains - cost * self.trials) / np.sqrt(np.maximum(squares, 0) + 1e-9)
        return scores

    def breaks_lines(self) -> Mask:
        breaks: Mask = self.broken > MAX_BROKEN_SHARE * self.trials
        return breaks

    def passes(self, min_z_score: float) -> Mask:
        """Whether each gains more than a change costs, as surely as this, and breaks few lines."""
        return (self.z_scores(CHANGE_COST) > min_z_score) & ~self.breaks_lines()
