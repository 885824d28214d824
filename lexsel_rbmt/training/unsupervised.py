"""Training without bitext.

Target text gives frequencies and co-occurrence. Translated back by the reverse pair, it also
gives a rough bitext. Source text, labelled by all of that, then trains the classifiers anew.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lexsel_rbmt.arrays import first_best, joined
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.filter import sentence_batches
from lexsel_rbmt.selection.mix import TIERS, Mix, ScoredBatch
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.job import Resources
from lexsel_rbmt.training.fitting.model import fit_scorers, keep_only
from lexsel_rbmt.training.resources import FROM_SELF_TRAINING
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.workers import Workers

# There are no labels to tune on, so weights are fixed. These were tuned on held-out English-Spanish
# bitext, the graphs' only beside back-translation. Each table replaces entries of the one before.
TARGET_TEXT_WEIGHTS = {
    "target-frequency": 0.85,
    "cooccurrence": 0.17,
    "neighbours": 0.6,
    "graph-wordnet": 0.01,
    "graph-gloss": 0.01,
    "graph-bilingual": 0.3,
}
BACK_TRANSLATION_WEIGHTS = {
    "target-frequency": 0.6,
    "cooccurrence": 0.07,
    "neighbours": 0.4,
    "memm": 0.26,
    "hmm": 0.16,
    "topic": 0.08,
    "association": 0.06,
}
SELF_TRAINING_WEIGHTS = {"target-frequency": 0.2, "neighbours": 0.3, "memm": 0.37}
# For a scorer that has no weight above, and is asked for by name.
OTHER_WEIGHT = 0.2
# Soft labels are sampled at this power of their probability: surer than the teacher, though
# still unsure where it is.
SHARPNESS = 3.0


def train_unsupervised(
    examples: Examples,
    scorers: Sequence[str],
    settings: Settings,
    resources: Resources,
    workers: Workers,
) -> Model:
    fixed = dict(TARGET_TEXT_WEIGHTS)
    if examples.paired.any():
        fixed |= BACK_TRANSLATION_WEIGHTS
        fixed[f"hmm{settings.hmm_order}"] = fixed.pop("hmm")
    lines = examples.line_of(examples.text.ambiguous())
    self_training = not examples.paired[lines].all() and set(scorers) & set(FROM_SELF_TRAINING)
    teachers = [name for name in fixed if name in scorers or not name.startswith("graph")]
    final = fixed | SELF_TRAINING_WEIGHTS if self_training else fixed
    methods = {name: mix for name, mix in settings.methods().items() if set(mix) <= set(scorers)}
    if settings.method == "mix":
        methods["mix"] = list(settings.scorers or [name for name in final if name in scorers])
    stored = sorted({name for mix in methods.values() for name in mix})

    workers.progress.say(f"Fitting {len(stored)} scorers")
    model = fit_scorers(
        examples, stored + teachers * bool(self_training), settings, resources, workers
    )
    if self_training:
        workers.progress.say("Labelling the source text, and fitting classifiers to it")
        labelled = _self_labelled(examples, Mix(model, _weights(teachers, fixed)), settings)
        student = fit_scorers(labelled, ["memm"], settings, resources, workers)
        model.arrays |= student.arrays
    model = keep_only(model, stored)
    model.metadata |= {
        "methods": {name: _weights(mix, final) for name, mix in methods.items()},
        "mixes": [_weights(stored, final), *(_weights([name], final) for name in stored)],
        "summary": {"held_out": None, "held_out_errors": {}, "scorers": {}},
    }
    return model


def _weights(mix: Sequence[str], fixed: dict[str, float]) -> dict[str, list[float]]:
    return {n: [fixed.get(n, OTHER_WEIGHT) if len(mix) > 1 else 1.0] * len(TIERS) for n in mix}


def _self_labelled(examples: Examples, teacher: Mix, settings: Settings) -> Examples:
    """The source text that has no translation, with labels drawn from the teacher's."""
    text = examples.text
    positions = text.ambiguous()
    positions = positions[~examples.paired[examples.line_of(positions)]]
    random = np.random.RandomState(settings.seed)
    answers = []
    for some in sentence_batches(text, positions):
        scored = ScoredBatch(teacher, batch := TextBatch(text, some))
        shares = scored.probabilities(
            teacher.weights, scored.decide(teacher.weights, settings.beam)
        )
        # The best of scores with Gumbel noise added is a sample from their softmax.
        scores = SHARPNESS * np.log(shares + 1e-300) + random.gumbel(size=len(shares))
        answers.append(first_best(scores, batch.owners, batch.offsets) - batch.offsets[:-1])
    return replace(
        examples,
        positions=positions,
        answers=joined(answers, np.int64),
        answer_places=np.full(len(positions), ABSENT),
        paired=~examples.paired,
    )
