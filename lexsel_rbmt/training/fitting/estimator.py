"""Fits scorers to a set of examples, a part at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.stage.scorers import parts_of
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.stage.scorers.properties import Part
from lexsel_rbmt.training.fitting.classifier_words import WordFilter, classifier_words, tiers
from lexsel_rbmt.training.fitting.inputs import PartInputs, Resources


@dataclass(frozen=True)
class Estimator:
    """Fits scorers to examples. It holds the settings and resources, which all folds share."""

    workers: Workers
    word_filter: WordFilter
    resources: Resources
    seed: int = 1

    def fit(self, examples: Examples, scorers: Iterable[str], given: Arrays | None = None) -> Model:
        """A model that lacks only its mixing weights. Parts that are `given` are not fitted."""
        classified = classifier_words(examples, self.word_filter)
        model = Model({"parts": {}}, {"mix.tiers": tiers(examples, classified).astype(np.uint8)})
        model.arrays |= examples.vocabularies.arrays() | (given or {})
        model.arrays |= prefixed(PHRASE_TABLE, examples.text.types.phrase_table or {})
        shared: dict[str, Any] = {}
        for name, fitter, _ in _stored_parts(scorers):
            inputs = PartInputs(
                name, examples, classified, model, self.resources, self.workers, self.seed, shared
            )
            inputs.note()
            if fitter and not model.section(name):
                module, function = fitter.split(".")
                fit = getattr(import_module(f"{__package__}.{module}"), function)
                # Threaded BLAS adds in another order, and the bytes would follow the core count.
                with threadpool_limits(1):
                    model.arrays |= prefixed(name, fit(inputs))
        return model


def keep_only(model: Model, scorers: Iterable[str]) -> Model:
    """The model without the parts that these scorers do not use."""
    unused = set(model.metadata["parts"]) - {part.name for part in _stored_parts(scorers)}
    parts = {name: facts for name, facts in model.metadata["parts"].items() if name not in unused}
    arrays = {k: array for k, array in model.arrays.items() if k.partition(".")[0] not in unused}
    return Model({"parts": parts}, arrays)


def _stored_parts(scorers: Iterable[str]) -> list[Part]:
    """The scorers' parts, and always the counts, which `export` and `semeval` read."""
    return parts_of([Frequency.name, *scorers])
