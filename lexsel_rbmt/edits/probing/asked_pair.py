"""What training learns from the pair's own programs before it labels anything."""

from collections import Counter
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.edits.probing.defaults import find_defaults
from lexsel_rbmt.edits.probing.probes import Prober
from lexsel_rbmt.edits.propose.faults import find_faults
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Edit


class AskedPair(NamedTuple):
    """A pair that can translate, and what it has said of the corpus's words."""

    runner: PairRunner
    # The source side as the pair analyses it, and the raw pairs.
    source: Side
    sentences: Sentences
    prober: Prober
    # The edits that forbid what it cannot generate, each with how many units offer that.
    faults: Counter[Edit]
    # Each word's label where the pair's rules choose one out of context.
    defaults: dict[str, str]


def ask_pair(runner: PairRunner, source: Side, sentences: Sentences, workers: Workers) -> AskedPair:
    workers.progress.say("Asking the pair what it generates, and what its rules choose")
    prober = Prober(source, runner)
    defaults = find_defaults(source, runner)
    return AskedPair(runner, source, sentences, prober, find_faults(prober), defaults)
