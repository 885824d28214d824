"""Loads the encoders that a plan names, and gives each scorer the one that suits it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.surface import Surface
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.files.paths import listed
from lexsel_rbmt.jobs.cache import open_value_store
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.stage.encoder.embedding import Embedder, load_embedder
from lexsel_rbmt.stage.encoder.weights import identify
from lexsel_rbmt.stage.scorers.encoder import Encoder, Likeness, alone
from lexsel_rbmt.stream.units import bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of
from lexsel_rbmt.training.plan import Kind, Plan
from lexsel_rbmt.training.reading import Labelled
from lexsel_rbmt.training.vector_store import VectorStore

# An encoder is tested on this many common words and their translations.
TEST_WORDS = 100
# With fewer than this, it is taken on trust.
MIN_TEST_WORDS = 20
# It knows both languages if it pairs off this share of them.
MIN_FOUND = 0.3
# Any encoder pairs off words that are spelt more alike than this.
MAX_RESEMBLANCE = 0.5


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
    if fitting := next((each for each in embedders if _knows_both(each, examples)), None):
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


def _knows_both(embedder: Embedder, examples: Examples) -> bool:
    """Taken on trust if the corpus has too few words to tell."""
    pairs = _common_translations(examples)
    if len(pairs) < MIN_TEST_WORDS:
        return True
    left, right = (embedder(alone(list(side))).astype(float) for side in (pairs, pairs.values()))
    found = ((left - left.mean(0)) @ (right - right.mean(0)).T).argmax(axis=1)
    return bool((found == np.arange(len(pairs))).mean() >= MIN_FOUND)


def _common_translations(examples: Examples) -> dict[str, str]:
    strings, columns = examples.vocabularies, examples.text.types.columns
    sample = slice(0, 1_000_000)
    words, labels = columns.word[examples.text.tokens[sample]], examples.label_sequence()[sample]
    keys = pair_key(words, labels)[(labels != ABSENT) & (np.minimum(words, labels) >= FIRST_ID)]
    keys, counts = np.unique(keys, return_counts=True)
    pairs: dict[str, str] = {}
    for key in keys[np.argsort(-counts, kind="stable")].tolist():
        word = split_word(strings.words.string(key >> 32))
        left, right = bare_lemma(word), bare_lemma(split_word(strings.labels.string(key % 2**32)))
        is_content = class_of(word.tags) != CLOSED and left.isalpha() and right.isalpha()
        is_new = left not in pairs and right not in pairs.values()
        if is_content and is_new and SequenceMatcher(None, left, right).ratio() < MAX_RESEMBLANCE:
            pairs[left] = right
        if len(pairs) == TEST_WORDS:
            break
    return pairs
