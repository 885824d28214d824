"""Training on real labels: held-out lines choose the scorers of the mix, and weigh them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import pair_key
from lexsel_rbmt.scorers import SCORERS
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.job import Resources
from lexsel_rbmt.training.fitting.model import fit_scorers, keep_only
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.tuning import ENOUGH_HELD_OUT, LEADERS, Fold, HeldOut, held_out_lines
from lexsel_rbmt.training.workers import Workers

# The share of the loss that a scorer must remove, for each unit of its cost.
MIN_GAIN = 0.001
# In standard errors. With little data, that keeps out the luckiest of a dozen scorers.
MIN_SIGNIFICANCE = 3.5
# A smaller held-out share of the examples is not worth fitting everything again for.
REFIT_FROM = 0.04
# The share of examples on repeated lines that any text may have, and how many others will do.
USUAL_REPEATS, MIN_FRESH = 0.1, 200


def train_supervised(
    examples: Examples,
    scorers: Sequence[str],
    settings: Settings,
    resources: Resources,
    workers: Workers,
) -> Model:
    """Tune on held-out lines, and then fit to all of them."""
    labelled = int((examples.answers != ABSENT).sum())
    if not labelled:
        raise InputError(
            f"nothing to learn from: {len(examples.answers):,} units are ambiguous, and none "
            "could be labelled. Check that the sides match the pair's direction and each other."
        )
    workers.progress.say(f"Fitting {len(scorers)} scorers, and tuning on held-out lines")
    folds = [
        Fold(
            _fair_test(examples, lines),
            fit_scorers(examples.only(~lines), scorers, settings, resources, workers),
        )
        for lines in held_out_lines(examples, settings.seed)
    ]
    held_out = HeldOut(scorers, folds, settings.beam)
    methods = {name: mix for name, mix in settings.methods().items() if set(mix) <= set(scorers)}
    gains = {}
    if settings.method == "mix":
        # Whoever names scorers has accepted their run time.
        costs = {name: 1 if settings.scorers else SCORERS[name].cost for name in scorers}
        methods["mix"] = choose_mix(held_out, costs, methods.get("memm"))
        gains = _gains(held_out, scorers, methods["mix"])
    # Questions are small, and `lexsel info --word` shows them whether they are mixed in or not.
    wanted = settings.scorers or {"questions"}.intersection(scorers)
    stored = sorted({*wanted, *(name for mix in methods.values() for name in mix)})
    mix = methods[settings.method]
    # `--scorers` finds weights tuned for each scorer alone, and for the mix without each.
    mixes = [stored, mix, *([name] for name in stored), *(_without(mix, name) for name in mix)]
    errors = {} if examples.is_open_vocabulary else {"first-candidate": held_out.answers != 0}
    errors |= {name: held_out.errors(scorers) for name, scorers in methods.items()}
    metadata = {
        "methods": {name: held_out.weights(scorers) for name, scorers in methods.items()},
        "mixes": [
            held_out.weights(names) for names in sorted({tuple(sorted(m)) for m in mixes if m})
        ],
        "summary": {
            "held_out": len(held_out.answers),
            "held_out_errors": {name: int(wrong.sum()) for name, wrong in errors.items()},
            "scorers": gains,
        },
    }
    if len(folds) == 1 and len(held_out.answers) < REFIT_FROM * labelled:
        model = keep_only(folds[0].model, stored)
    else:
        del folds, held_out
        workers.progress.say(f"Fitting {len(stored)} scorers to all {labelled:,} examples")
        model = fit_scorers(examples, stored, settings, resources, workers)
    model.metadata |= metadata
    return model


def _fair_test(examples: Examples, lines: Array) -> Examples:
    """The held-out examples, less any whose answer is a candidate only thanks to these lines.

    Lines that training has too would reward a scorer for remembering, so if many are, they go.
    """
    test = examples.only(lines)
    hashes = examples.line_hashes
    repeated = np.isin(hashes, hashes[~lines & examples.paired])[test.line_of(test.positions)]
    labelled = test.answers != ABSENT
    if (labelled & ~repeated).sum() >= MIN_FRESH and repeated[labelled].mean() > USUAL_REPEATS:
        test = replace(test, answers=np.where(repeated, ABSENT, test.answers))
    if not examples.is_open_vocabulary:
        return test
    keys = [
        np.where(part.answers == ABSENT, ABSENT, pair_key(part.words, part.answer_labels))
        for part in (test, examples.only(~lines))
    ]
    return replace(test, answers=np.where(np.isin(keys[0], keys[1]), test.answers, ABSENT))


def choose_mix(held_out: HeldOut, costs: dict[str, int], base: Sequence[str] | None) -> list[str]:
    """From `base`, or the best single scorer, add whichever pays best for as long as any does."""
    if base is None:
        ranked = [name for name in LEADERS if name in costs] + sorted(costs)
        base = [min(ranked, key=lambda name: held_out.losses([name]).sum())]
    mix = list(base)
    remaining = _without(list(costs), *mix)
    while remaining:
        losses = held_out.losses(mix)
        gains = {name: losses - held_out.losses([*mix, name]) for name in remaining}
        worth = {
            name: gain.sum() - MIN_GAIN * costs[name] * losses.sum() for name, gain in gains.items()
        }
        remaining = [name for name in remaining if worth[name] > 0 and _is_clear(gains[name])]
        if remaining:
            mix.append(max(remaining, key=worth.__getitem__))
            remaining.remove(mix[-1])
    # A lower loss usually means fewer errors, but errors are what the user sees.
    wrong = held_out.errors(mix).astype(int)
    if len(wrong) < ENOUGH_HELD_OUT and not _is_clear(held_out.errors(base) - wrong):
        mix, wrong = list(base), held_out.errors(base).astype(int)
    rivals = [[name] for name in costs if _is_clear(wrong - held_out.errors([name]))]
    return min([mix, list(base), *rivals], key=lambda names: held_out.errors(names).sum())


def _is_clear(gains: Array) -> bool:
    return len(gains) > 1 and bool(
        gains.mean() > MIN_SIGNIFICANCE * gains.std() / len(gains) ** 0.5
    )


def _gains(held_out: HeldOut, scorers: Sequence[str], mix: Sequence[str]) -> dict[str, object]:
    """For each scorer, its errors alone, and the share of the mix's loss that it removes."""

    def gain(name: str) -> float | None:
        without = _without(mix, name)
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


def _without(mix: Sequence[str], *names: str) -> list[str]:
    return [name for name in mix if name not in names]
