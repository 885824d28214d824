"""Chooses the scorers of the mix by what each gains on held-out lines."""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.metadata import ScorerSummary
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.training.folds import ENOUGH_HELD_OUT
from lexsel_rbmt.training.tuning import HeldOut

# The share of the loss that a scorer must remove, for each unit of its cost.
MIN_GAIN = 0.001
# In standard errors. With little data, that keeps out the luckiest of a dozen scorers.
MIN_SIGNIFICANCE = 3.5


def choose_mix(held_out: HeldOut, costs: dict[str, int], base: Sequence[str] | None) -> list[str]:
    """From `base`, or the best single scorer, add whichever pays best for as long as any does."""
    held_out.cross_validate([name] for name in costs)
    if base is None:
        ranked = sorted(costs, key=lambda name: (-all_scorers()[name].base_priority, name))
        base = [min(ranked, key=lambda name: held_out.losses([name]).sum())]
    mix = list(base)
    remaining = without_scorers(list(costs), *mix)
    while remaining:
        held_out.cross_validate([mix, *([*mix, name] for name in remaining)])
        losses = held_out.losses(mix)
        gains = {name: losses - held_out.losses([*mix, name]) for name in remaining}
        net_gain = {
            name: gain.sum() - MIN_GAIN * costs[name] * losses.sum() for name, gain in gains.items()
        }
        remaining = [name for name in remaining if net_gain[name] > 0 and is_clear(gains[name])]
        if remaining:
            mix.append(max(remaining, key=net_gain.__getitem__))
            remaining.remove(mix[-1])
    # A lower loss usually means fewer errors, but errors are what the user sees.
    wrong = held_out.errors(mix).astype(int)
    if len(wrong) < ENOUGH_HELD_OUT and not is_clear(held_out.errors(base) - wrong):
        mix, wrong = list(base), held_out.errors(base).astype(int)
    rivals = [[name] for name in costs if is_clear(wrong - held_out.errors([name]))]
    return min([mix, list(base), *rivals], key=lambda names: held_out.errors(names).sum())


def is_clear(gains: Array) -> bool:
    return len(gains) > 1 and bool(
        gains.mean() > MIN_SIGNIFICANCE * gains.std() / len(gains) ** 0.5
    )


def scorer_summaries(
    held_out: HeldOut, scorers: Sequence[str], mix: Sequence[str]
) -> dict[str, ScorerSummary]:
    """For each scorer, its errors alone, and the share of the mix's loss that it removes."""

    def gain(name: str) -> float | None:
        without = without_scorers(mix, name)
        if not without or not len(held_out.answers):
            return None
        with_it = held_out.losses(mix if name in mix else [*mix, name]).sum()
        return round(float(1 - with_it / np.maximum(held_out.losses(without).sum(), 1e-9)), 5)

    return {
        name: {
            "errors": int(held_out.errors([name]).sum()),
            "gain": gain(name),
            "mixed": name in mix,
        }
        for name in scorers
    }


def without_scorers(mix: Sequence[str], *names: str) -> list[str]:
    return [name for name in mix if name not in names]
