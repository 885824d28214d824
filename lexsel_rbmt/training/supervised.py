"""Training on real labels: held-out lines choose the scorers of the mix, and weigh them."""

from math import inf

import numpy as np

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.metadata import Weights
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.cooccurrence import Cooccurrence
from lexsel_rbmt.stage.scorers.neighbours import Neighbours
from lexsel_rbmt.stage.scorers.properties import ENCODED, RESOURCES
from lexsel_rbmt.stage.scorers.questions import Questions
from lexsel_rbmt.stage.search.mix import BACKOFF, backoff_weights
from lexsel_rbmt.training.fitting.classifier_words import classifier_words
from lexsel_rbmt.training.fitting.estimator import Estimator, keep_only
from lexsel_rbmt.training.fitting.pruning import pruned, quantised
from lexsel_rbmt.training.folds import Fold, fair_test, held_out_lines
from lexsel_rbmt.training.guarding.guards import GuardTuner, without_barred
from lexsel_rbmt.training.mix_choice import choose_mix, scorer_summaries, without_scorers
from lexsel_rbmt.training.plan import Kind, Plan
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.record import Tuned
from lexsel_rbmt.training.shrinking import choose_shares
from lexsel_rbmt.training.tuning import HeldOut

# A smaller held-out share of the examples is not worth fitting everything again for.
REFIT_FROM = 0.04
# With fewer examples for the median word, a corpus is thin.
THIN = 10
# Whoever names a scorer has accepted a long run time, but not for a gain of next to nothing.
MAX_NAMED_COST = 3


def train_supervised(data: Labelled, plan: Plan, estimator: Estimator) -> Tuned:
    """Tune on held-out lines, and then fit to all of them."""
    settings, workers = plan.settings, estimator.workers
    examples, say = data.examples, workers.progress.say
    labelled = count_labelled(examples)
    scorers = _worth_trying(plan, examples)
    say(f"Fitting {len(scorers)} scorers, and tuning on held-out lines")
    is_listed = settings.words is not None and bool(plan.corpus.encoder)
    listed = classifier_words(examples, estimator.word_filter) if is_listed else None
    folds = [
        Fold(fair_test(examples, lines), estimator.fit(examples.only(~lines), scorers), lines)
        for lines in held_out_lines(examples, settings.seed, listed)
    ]
    held_out = HeldOut(scorers, folds, settings.beam, workers)
    methods, summaries = plan.methods, {}
    if settings.method == "mix":
        most = MAX_NAMED_COST if settings.scorers else inf
        costs = {name: int(min(all_scorers()[name].cost, most)) for name in scorers}
        base = methods.get("memm")
        if base and not settings.scorers:
            base = [*base, *(name for name in scorers if all_scorers()[name].needs in ENCODED)]
        methods["mix"] = choose_mix(held_out, costs, base)
        summaries = scorer_summaries(held_out, scorers, methods["mix"])
    # Questions are small, and `lexsel info --word` shows them whether they are mixed in or not.
    wanted = settings.scorers or {Questions.name}.intersection(scorers)
    stored = sorted({*wanted, *(name for mix in methods.values() for name in mix)})
    mix = methods[settings.method]
    shares: dict[str, float] = {}
    if plan.kind is not Kind.OPEN_VOCABULARY:
        say("Pruning what does not pay for its size")
        others = [*methods.values(), *([name] for name in wanted)]
        folds = [fold._replace(model=keep_only(fold.model, stored)) for fold in folds]
        others = [own for own in others if own != mix]
        known, named = data.findings.shares if data.findings else {}, settings.scorers or ()
        if tuple(stored) not in known:
            known[tuple(stored)] = choose_shares(
                folds, mix, others, labelled, settings.beam, named, workers
            )
        shares = known[tuple(stored)]
    if shares:
        folds = [fold._replace(model=pruned(fold.model, shares)) for fold in folds]
        held_out = HeldOut(stored, folds, settings.beam, workers)
    # `--scorers` finds weights tuned for each scorer alone, and for the mix without each.
    sets = [stored, mix, *([name] for name in stored), *(without_scorers(mix, n) for n in mix)]
    mixes = held_out.weights(sorted({tuple(sorted(s)) for s in sets if s}))
    weights, errors = _judge_methods(held_out, methods)
    size = len(held_out.answers)
    if plan.kind is not Kind.OPEN_VOCABULARY:
        errors["first-candidate"] = int((held_out.answers != 0).sum())
    del held_out
    guards, used = None, examples.used
    if plan.kind is not Kind.OPEN_VOCABULARY:
        say("Trying the model's changes on held-out lines")
        guards = GuardTuner(data, folds, weights[settings.method], settings.beam)
    if len(folds) == 1 and not is_listed and size < REFIT_FROM * labelled:
        model, used = keep_only(folds[0].model, stored), ~folds[0].lines
    else:
        say(f"Fitting {len(stored)} scorers to all {labelled:,} examples")
        model = pruned(estimator.fit(examples, stored), shares)
    model = quantised(without_barred(guards.finished(model, used))) if guards else model
    return Tuned(model, weights, mixes, size, errors, summaries)


def count_labelled(examples: Examples) -> int:
    """Raises InputError if no unit has an answer."""
    if labelled := int((examples.answers != ABSENT).sum()):
        return labelled
    raise InputError(
        f"nothing to learn from: {len(examples.answers):,} units are ambiguous, and none "
        "could be labelled. Check that the sides match the pair's direction and each other."
    )


def _worth_trying(plan: Plan, examples: Examples) -> list[str]:
    """On thin or extended data, other scorers than the methods' take long and seldom gain."""
    words = examples.words[examples.answers != ABSENT]
    is_thin = np.median(np.unique(words, return_counts=True)[1]) < THIN
    if plan.settings.scorers or not (is_thin or plan.settings.extend):
        return plan.scorers
    kept = {name for mix in plan.methods.values() for name in mix}
    kept |= {name for name in all_scorers() if all_scorers()[name].needs in ENCODED}
    if not plan.settings.extend:
        kept |= {
            Questions.name,
            *(name for name in all_scorers() if all_scorers()[name].needs in RESOURCES),
        }
    if plan.corpus.target_text:
        kept |= {Cooccurrence.name, Neighbours.name}
    return [name for name in plan.scorers if name in kept]


def _judge_methods(
    held_out: HeldOut, methods: dict[str, list[str]]
) -> tuple[dict[str, Weights], dict[str, int]]:
    """Each method's weights, and its number of errors."""
    mixes = [mix for name, mix in methods.items() if name != BACKOFF]
    held_out.cross_validate(mixes)
    tuned, weights, errors = iter(held_out.weights(mixes)), {}, {}
    for name, mix in methods.items():
        weights[name] = backoff_weights(mix) if name == BACKOFF else next(tuned)
        wrong = held_out.errors_with(weights[name]) if name == BACKOFF else held_out.errors(mix)
        errors[name] = int(wrong.sum())
    return weights, errors
