"""Fits an adaptation to the new text, and tries its changes as any other model's are tried."""

import numpy as np

from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.metadata import FULL_WEIGHT, Weights
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.adaptation import Adaptation
from lexsel_rbmt.stage.scorers.properties import Need
from lexsel_rbmt.stage.search.mix import method_weights
from lexsel_rbmt.training.adapting.merging import grown, merged
from lexsel_rbmt.training.fitting.adaptation import fit_adaptation
from lexsel_rbmt.training.fitting.classifier_words import classifier_words
from lexsel_rbmt.training.fitting.estimator import Estimator
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.folds import Fold, fair_test, held_out_lines
from lexsel_rbmt.training.guarding.guards import GuardTuner
from lexsel_rbmt.training.plan import Plan
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.record import Tuned
from lexsel_rbmt.training.supervised import count_labelled
from lexsel_rbmt.training.tuning import HeldOut


def train_adapted(data: Labelled, plan: Plan, estimator: Estimator) -> Tuned:
    """The starting model keeps its scorers and their weights, and gets one scorer more."""
    start, examples, settings = plan.start, data.examples, plan.settings
    assert start is not None
    say, added = estimator.workers.progress.say, {Adaptation.name: FULL_WEIGHT}
    base, before = grown(start, examples), _trained(start, settings.method)
    after = {**before, **added}

    def fit(own: Examples) -> Model:
        model = Model(
            {"parts": {k: dict(v) for k, v in base.metadata["parts"].items()}}, base.arrays
        )
        inputs = PartInputs(
            Adaptation.name,
            own,
            classifier_words(own, estimator.word_filter),
            model,
            estimator.resources,
            estimator.workers,
            estimator.seed,
            {},
        )
        arrays = prefixed(Adaptation.name, fit_adaptation(inputs, before))
        return Model(model.metadata, model.arrays | arrays)

    say(f"Adapting the model to {count_labelled(examples):,} examples")
    folds = [
        Fold(fair_test(examples, lines), fit(examples.only(~lines)), lines)
        for lines in held_out_lines(examples, settings.seed)
    ]
    held_out = HeldOut(list(after), folds, settings.beam)
    errors = {
        settings.method: int(held_out.errors_with(after).sum()),
        "first-candidate": int(np.count_nonzero(held_out.answers)),
    }
    say("Trying the model's changes on held-out lines")
    guards = GuardTuner(data, folds, after, settings.beam)
    return Tuned(
        merged(start, guards.finished(fit(examples), examples.used)),
        {name: {**weights, **added} for name, weights in start.metadata["methods"].items()},
        [{**weights, **added} for weights in start.metadata["mixes"]],
        len(held_out.answers),
        errors,
        {},
    )


def _trained(start: Model, method: str) -> Weights:
    """The weights of its method, less the guards and the corrections."""
    others = (Need.GUARD, Need.NO_TRAINING)
    weights = method_weights(start, method)
    return {name: own for name, own in weights.items() if all_scorers()[name].needs not in others}
