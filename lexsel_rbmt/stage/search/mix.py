"""Joins scorers log-linearly. A word's tier says which of a scorer's weights it takes."""

from array import array
from collections.abc import Iterable, Sequence

from lexsel_rbmt.buffers import Column
from lexsel_rbmt.errors import ModelError, UsageError
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import CLASSIFIED, TIERS, Weights
from lexsel_rbmt.stage.scorers import scorer_named
from lexsel_rbmt.stage.scorers.base import SequenceScorer, UnitScorer
from lexsel_rbmt.stage.scorers.loading import check_parts
from lexsel_rbmt.stage.scorers.order import Order

BACKOFF = "memm-backoff"


def backoff_weights(scorers: Iterable[str]) -> dict[str, list[float]]:
    """Rudnick and Gasser's (2013) rule: a word's classifier if it has one, else the HMM alone."""
    classified = [float(tier >= CLASSIFIED) for tier in range(len(TIERS))]
    others = [1 - weight for weight in classified]
    return {name: classified if name == "memm" else others for name in scorers}


def methods_of(model: Model) -> dict[str, Weights]:
    """The back-off has no tuned weights, so a model that lacks them has it all the same."""
    methods = model.metadata["methods"]
    if "memm" not in methods or BACKOFF in methods:
        return methods
    hmm = [name for name in methods["memm"] if name.startswith("hmm")]
    return methods | {BACKOFF: {**methods["memm"], **backoff_weights(["memm", "frequency", *hmm])}}


def method_weights(model: Model, method: str) -> Weights:
    methods = methods_of(model)
    if method not in methods:
        raise UsageError(f"{model.path} has no method {method!r}. It has: {', '.join(methods)}.")
    return methods[method]


def stored_scorers(model: Model) -> list[str]:
    """The scorers that can be asked for, which are those of the largest mix."""
    largest = max(model.metadata["mixes"], key=len)
    return list(largest)


def scorer_weights(model: Model, names: Sequence[str]) -> Weights:
    """The weights tuned for just these scorers, or else for the fewest that include them."""
    mixes: list[Weights] = model.metadata["mixes"]
    stored = stored_scorers(model)
    if missing := [name for name in names if name not in stored]:
        raise UsageError(
            f"{model.path} lacks the scorer {missing[0]}; it has {', '.join(stored)}. "
            f"Train a model with `--scorers {','.join(names)}`."
        )
    closest = min((mix for mix in mixes if set(names) <= set(mix)), key=len)
    return {name: closest[name] for name in names}


class Mix:
    """A model's scorers, each with a weight for every tier."""

    def __init__(self, model: Model, weights: Weights) -> None:
        self.names = sorted(weights)
        kinds = list(map(scorer_named, self.names))
        if unknown := [name for name, kind in zip(self.names, kinds, strict=True) if not kind]:
            raise ModelError(
                f"{model.path}: the model uses a scorer that this lexsel lacks "
                f"({', '.join(unknown)}). Upgrade lexsel."
            )
        check_parts(model, self.names)
        self.scorers = [kind(model) for kind in kinds if kind]
        # Scorer after scorer, and within each by tier.
        self.weights = array("d", [weight for name in self.names for weight in weights[name]])
        self.order = next((each for each in self.scorers if isinstance(each, Order)), None)
        self.sequential = [n for n, s in enumerate(self.scorers) if isinstance(s, SequenceScorer)]
        self.needs_numpy = not all(isinstance(each, UnitScorer) for each in self.scorers)
        self.tiers = Column(model.buffers("mix")["tiers"])
        self.sentences_before = max(scorer.sentences_before for scorer in self.scorers)
        self.sentences_after = max(scorer.sentences_after for scorer in self.scorers)
