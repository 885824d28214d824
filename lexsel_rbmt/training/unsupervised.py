"""Training without bitext.

Target text gives frequencies and co-occurrence. Translated back by the reverse pair, it also
gives a rough bitext. Source text, labelled by all of that, then trains the classifiers anew.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from lexsel_rbmt.examples.from_teacher import label_from_teacher
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.metadata import TIERS, Weights
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.hmm import Hmm1
from lexsel_rbmt.stage.scorers.order import BARRED, Order
from lexsel_rbmt.stage.scorers.properties import ENCODED, RESOURCES, Need
from lexsel_rbmt.stage.search.mix import BACKOFF, Mix, backoff_weights
from lexsel_rbmt.training.fitting.estimator import Estimator, keep_only
from lexsel_rbmt.training.fitting.order import are_among, fit_order
from lexsel_rbmt.training.plan import Plan
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.record import Tuned

# For a scorer that has no fall-back weight, and is asked for by name.
OTHER_WEIGHT = 0.2
# By how many nats a candidate must lead the pair's own choice. On four pairs, this cost a tenth of
# the gain in chrF, and spared three in ten of the lines that lose. Twice as much cost a third.
MARGIN = 1.0


def train_unsupervised(data: Labelled, plan: Plan, estimator: Estimator) -> Tuned:
    settings, scorers, say = plan.settings, plan.scorers, estimator.workers.progress.say
    examples = data.examples
    unpaired = ~examples.paired[examples.line_of(examples.text.ambiguous())]
    self_training = plan.self_training and bool(unpaired.any())
    fixed, final = _fallback_weights(plan, False), _fallback_weights(plan, self_training)
    teachers = [
        n for n in fixed if n in scorers or all_scorers()[n].needs not in (*RESOURCES, *ENCODED)
    ]
    methods = plan.methods
    if settings.method == "mix":
        methods["mix"] = list(settings.scorers or [name for name in final if name in scorers])
    stored = sorted({name for mix in methods.values() for name in mix})

    say(f"Fitting {len(stored)} scorers")
    model = estimator.fit(examples, stored + teachers if self_training else stored)
    if self_training:
        say("Labelling the source text, and fitting classifiers to it")
        teacher = Mix(model, _weights(teachers, fixed))
        labelled = label_from_teacher(examples, teacher, settings.beam, settings.seed)
        students = [name for name, kind in all_scorers().items() if kind.needs is Need.LABELS]
        student = estimator.fit(labelled, students)
        model.arrays |= student.arrays
        model.metadata["parts"] |= student.metadata["parts"]
    weights = {
        name: backoff_weights(mix) if name == BACKOFF else _weights(mix, final)
        for name, mix in methods.items()
    }
    mixes = [_weights(stored, final), *(_weights([name], final) for name in stored)]
    model = _with_margins(keep_only(model, stored), data)
    model = with_edits(model, data.pair.faults if data.pair else ())
    return Tuned(model, weights, mixes, None, {}, {})


def _with_margins(model: Model, data: Labelled) -> Model:
    """Every rival of a default gets one margin, as there is no translation to tune any on."""
    arrays = fit_order(data.examples, data.pair.defaults if data.pair else {})
    is_foreign = are_among(arrays["labels.keys"], data.examples, data.foreign)
    arrays["labels.margins"] = np.where(is_foreign, BARRED, MARGIN).astype(np.float16)
    arrays["labels.overrules"] = np.zeros(len(is_foreign), np.uint8)
    arrays["unseen"] = np.array([MARGIN], np.float32)
    return Model(model.metadata, model.arrays | prefixed(Order.name, arrays))


def _fallback_weights(plan: Plan, self_training: bool) -> dict[str, float]:
    """The scorers of the default mix, with their weights. It has just one of the HMMs."""
    applies = True, plan.back_translation, self_training
    return {
        name: weight
        for name, kind in all_scorers().items()
        if not issubclass(kind, Hmm1) or kind.order == plan.settings.hmm_order
        for weight in compress(kind.fallback, applies)
        if weight is not None
    }


def _weights(mix: Sequence[str], fixed: dict[str, float]) -> Weights:
    return {n: [fixed.get(n, OTHER_WEIGHT) if len(mix) > 1 else 1.0] * len(TIERS) for n in mix}
