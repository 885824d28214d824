"""Loads the encoders that a plan names, and gives each scorer the one that suits it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.surface import Surface
from lexsel_rbmt.files.paths import listed
from lexsel_rbmt.jobs.cache import open_value_store
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.encoder.embedding import Embedder, load_embedder
from lexsel_rbmt.stage.encoder.weights import identify
from lexsel_rbmt.stage.scorers.encoder import Encoder, Likeness
from lexsel_rbmt.training.known_languages import knows_both
from lexsel_rbmt.training.plan import Kind, Plan
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.vector_store import VectorStore


def load_embedders(plan: Plan) -> list[Embedder]:
    """Before the long work, so that a wrong name fails at once."""
    return [load_embedder(identify(str(name))) for name in listed(plan.corpus.encoder)]


@contextmanager
def with_encoders(
    plan: Plan, data: Labelled, embedders: Sequence[Embedder], raw: Sentences, workers: Workers
) -> Iterator[tuple[Plan, Labelled]]:
    """The plan less what the encoders cannot do, and examples that keep their vectors."""
    if not embedders:
        yield plan, data
        return
    examples, resources = data.examples, data.resources
    resources.listed_only = plan.settings.words is not None or plan.settings.top is not None
    resources.embedders[Encoder.name] = embedders[0]
    if fitting := next((each for each in embedders if knows_both(each, examples)), None):
        resources.embedders[Likeness.name] = fitting
    elif Likeness.name in plan.scorers:
        fault = "no encoder that was named knows both languages"
        if Encoder.name not in plan.scorers or plan.settings.scorers:
            raise UsageError(f"{fault}, which likeness needs. Name a multilingual one.")
        workers.progress.say(f"Likeness is left out: {fault}")
        plan = replace(plan, scorers=[name for name in plan.scorers if name != Likeness.name])
    # A dictionary model is for the stage, which has only lemmas.
    is_for_text = plan.kind is Kind.OPEN_VOCABULARY
    surface = Surface(lambda line: raw[line][0], examples.lines) if is_for_text else None
    with open_value_store(plan.corpus.work, "vectors") as store:
        text = examples.text._replace(surface=surface, embed=VectorStore(store, workers))
        yield plan, data._replace(examples=replace(examples, text=text))
