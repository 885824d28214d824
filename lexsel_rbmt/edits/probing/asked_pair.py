"""What training learns from the pair's own programs before it labels anything."""

from collections import Counter
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.edits.probing.defaults import find_defaults
from lexsel_rbmt.edits.probing.probes import Prober
from lexsel_rbmt.edits.propose.faults import find_faults
from lexsel_rbmt.errors import ApertiumError, warn
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.faults import Fault
from lexsel_rbmt.training.plan import Plan


class AskedPair(NamedTuple):
    """A pair that can translate, and what it has said of the corpus's words."""

    runner: PairRunner
    # The source side as the pair analyses it, and the raw pairs.
    source: Side
    sentences: Sentences
    prober: Prober
    faults: Counter[Fault]
    defaults: dict[str, str]


def working_runner(plan: Plan, workers: Workers) -> PairRunner | None:
    """Return a runner of the plan's pair, or None if there is no pair that can translate."""
    if not plan.languages.pair:
        return None
    runner = PairRunner(plan.languages.mode(), workers, Cache(plan.corpus.work), tolerant=True)
    try:
        runner.check()
    except ApertiumError as error:
        if plan.settings.extend:
            raise
        warn(f"{runner.mode.name} cannot translate, so the model is judged by labels only: {error}")
        return None
    return runner


def ask_pair(runner: PairRunner, source: Side, sentences: Sentences, workers: Workers) -> AskedPair:
    workers.progress.say("Asking the pair what it generates, and what its rules choose")
    prober = Prober(source, runner)
    defaults = find_defaults(source, runner)
    return AskedPair(runner, source, sentences, prober, find_faults(prober), defaults)
