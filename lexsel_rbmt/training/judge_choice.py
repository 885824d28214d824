"""Opens the judge that a plan asks for, if it knows the pair's languages."""

from collections.abc import Iterator
from contextlib import contextmanager

from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.edits.trials.judge import Judge, listed_languages, unknown_languages
from lexsel_rbmt.errors import UsageError, warn
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.jobs.cache import open_value_store
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.encoder.embedding import load_embedder
from lexsel_rbmt.stage.encoder.weights import identify
from lexsel_rbmt.training.known_languages import knows_both
from lexsel_rbmt.training.plan import Kind, Plan


@contextmanager
def open_judge(plan: Plan, workers: Workers) -> Iterator[Judge | None]:
    """Call it before the long work, so that a wrong name fails at once."""
    name = plan.judge
    if name and (lacking := unknown_languages(name, direction(plan.languages.mode().name))):
        fault = f"the judge {name} does not know {' or '.join(lacking)}"
        if plan.kind is Kind.SOURCE_TEXT:
            raise UsageError(f"{fault}, and source text alone needs a judge. Give some bitext.")
        warn(f"{fault}, so training goes by chrF and the witnesses alone.")
        name = None
    if not name:
        yield None
        return
    workers.progress.say(f"Finding the judge, {name}")
    with open_value_store(plan.corpus.work, "verdicts") as store:
        yield Judge(identify(name), store, workers)


def check_unlisted_judge(judge: Judge, examples: Examples) -> None:
    """An encoder that lacks one of the languages would give its verdicts at random."""
    name = judge.encoder.name
    if not (listed_languages(name) or knows_both(load_embedder(judge.encoder), examples)):
        raise UsageError(
            f"the judge {name} cannot match common words with their translations. "
            "Name an encoder that knows both languages."
        )
