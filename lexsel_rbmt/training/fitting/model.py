"""Fits scorers to one set of examples, a part at a time."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.scorers import similarity as similarity_scorer
from lexsel_rbmt.training.classifier_words import classifier_words, tiers
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting import cooccurrence, graph
from lexsel_rbmt.training.fitting.frequency import fit_frequency
from lexsel_rbmt.training.fitting.hmm import fit_hmm
from lexsel_rbmt.training.fitting.job import Job, Resources
from lexsel_rbmt.training.fitting.maxent import fit_maxent
from lexsel_rbmt.training.fitting.questions import fit_questions
from lexsel_rbmt.training.fitting.similarity import fit_similarity
from lexsel_rbmt.training.fitting.svm import fit_svm
from lexsel_rbmt.training.fitting.topic import fit_topic
from lexsel_rbmt.training.fitting.vectors import fit_vectors
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.workers import Workers

# The parts of a model, each after those that it builds on.
FITTERS: dict[str, Callable[[Job], Arrays]] = {
    "frequency": fit_frequency,
    "hmm": fit_hmm,
    "vectors": fit_vectors,
    "maxent": fit_maxent,
    "topic": fit_topic,
    "association": cooccurrence.fit_association,
    "cooccurrence": cooccurrence.fit_cooccurrence,
    "neighbours": cooccurrence.fit_neighbours,
    "questions": fit_questions,
    "svm": fit_svm,
    "graph-cooccurrence": graph.fit_cooccurrence_graph,
    "graph-wordnet": graph.fit_wordnet_graph,
    "graph-gloss": graph.fit_gloss_graph,
    "graph-bilingual": graph.fit_bilingual_graph,
    **dict.fromkeys(similarity_scorer.VARIANTS, fit_similarity),
}
# The parts of each scorer that is not simply the part of its name.
PARTS = {
    "target-frequency": [],
    "hmm1": ["hmm"],
    "hmm2": ["hmm"],
    "maxent": ["vectors", "maxent"],
    "memm": ["vectors", "maxent"],
    "topic": ["vectors", "topic"],
}


def parts_of(scorers: Iterable[str]) -> list[str]:
    needed = {"frequency", *(part for name in scorers for part in PARTS.get(name, [name]))}
    return [part for part in FITTERS if part in needed]


def fit_scorers(
    examples: Examples,
    scorers: Iterable[str],
    settings: Settings,
    resources: Resources,
    workers: Workers,
) -> Model:
    """A model that lacks only its mixing weights."""
    classified = classifier_words(examples, settings)
    model = Model({"parts": {}}, {"mix.tiers": tiers(examples, classified).astype(np.uint8)})
    model.arrays |= examples.vocabularies.arrays()
    model.arrays |= prefixed("lexicon", examples.text.types.lexicon or {})
    shared: dict[str, Any] = {}
    for part in parts_of(scorers):
        job = Job(part, examples, classified, model, resources, workers, settings.seed, shared)
        job.note()
        model.arrays |= prefixed(part, FITTERS[part](job))
    return model


def keep_only(model: Model, scorers: Iterable[str]) -> Model:
    """The model without the parts that these scorers do not use."""
    unused = set(FITTERS).difference(parts_of(scorers))
    parts = {name: facts for name, facts in model.metadata["parts"].items() if name not in unused}
    arrays = {k: array for k, array in model.arrays.items() if k.partition(".")[0] not in unused}
    return Model(model.metadata | {"parts": parts}, arrays)
