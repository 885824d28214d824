"""Training from end to end."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Any

from threadpoolctl import threadpool_limits

from lexsel_rbmt.apertium.pair.model_fit import stored_placement
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.buffers import IS_COMPILED
from lexsel_rbmt.edits.phrases import learn_phrases
from lexsel_rbmt.edits.propose.corrections.check import check_corrections, unapplied
from lexsel_rbmt.edits.propose.corrections.locating import locate, refuse_faults
from lexsel_rbmt.edits.propose.corrections.overlay import check_none_lost, corrected
from lexsel_rbmt.edits.propose.corrections.verdicts import verdicts_among
from lexsel_rbmt.edits.propose.glossary.term_maker import Glossary, make_glossary
from lexsel_rbmt.errors import InputError, LexselWarning, ModelError, warn
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import check_writable, is_same_file
from lexsel_rbmt.jobs.launch import open_workers, scratch_space
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Model, is_model, read_model, write_model
from lexsel_rbmt.model.metadata import Summary
from lexsel_rbmt.readers.corrections.correction_file import ADD, Correction, read_corrections
from lexsel_rbmt.readers.lexicons.word_list import read_word_list
from lexsel_rbmt.stage.encoder.embedding import Embedder
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.properties import ENCODED
from lexsel_rbmt.training.adapting.adapted import train_adapted
from lexsel_rbmt.training.assessment import SPARE_SHARE, assess, lines_to_assess
from lexsel_rbmt.training.empty_model import empty_model
from lexsel_rbmt.training.encoders import load_embedders, with_encoders
from lexsel_rbmt.training.fitting.classifier_words import WordFilter, warn_of_unused_words
from lexsel_rbmt.training.fitting.estimator import Estimator
from lexsel_rbmt.training.fitting.pruning import without_scratch
from lexsel_rbmt.training.folds import spread
from lexsel_rbmt.training.judge_choice import open_judge
from lexsel_rbmt.training.phrase_classifiers import fit_phrase_classifiers
from lexsel_rbmt.training.plan import OPTIONS, Kind, Plan, make_plan
from lexsel_rbmt.training.reading import (
    Labelled,
    ReadText,
    from_lexicons,
    label_text,
    read_examples,
    read_text,
)
from lexsel_rbmt.training.record import check_gain, recorded, without_sentences
from lexsel_rbmt.training.supervised import train_supervised
from lexsel_rbmt.training.unsupervised import train_unsupervised

# An encoder keeps the vectors of this many words, as the stage reads the assessed lines several
# times.
ASSESSED_WORDS = 150_000
# Phrases are learned from about this many tokens at most, which bounds time and memory. An encoder
# reads a few thousand a second, and gets fewer.
PHRASE_TOKENS = 12_000_000
PHRASE_TOKENS_WITH_ENCODER = 100_000
# The types of `train`'s options: a plan's, some of which it takes in more ways, and a few more.
KEYWORDS = OPTIONS | {
    "scheduler": str,
    "quiet": bool,
    "no_back_translation": bool,
    "scorers": str | Iterable[str],
    "words": StrPath | Sequence[str],
}


def train_model(plan: Plan, workers: Workers, sentences: Sentences) -> Model:
    (corrections, glossary), embedders = _read_corrections(plan), load_embedders(plan)
    plan = replace(plan, verdicts=verdicts_among(corrections))

    def fit(data: Labelled) -> Model:
        return _fitted(data, plan, embedders, sentences, workers)

    workers.progress.say("Reading the corpus")
    with ExitStack() as stack:
        # Threaded BLAS adds in another order, and the model's bytes would follow the core count.
        stack.enter_context(threadpool_limits(1))
        for embedder in embedders:
            stack.enter_context(embedder.remembering(ASSESSED_WORDS))
        judge = stack.enter_context(open_judge(plan, workers))
        if plan.kind is Kind.BITEXT:
            model = _assessed(read_text(plan, workers, sentences, judge), fit, plan, workers)
        elif plan.kind is Kind.LEXICONS:
            model = from_lexicons(plan, workers, judge)
        else:
            model = fit(read_examples(plan, workers, sentences, judge))
    summary = model.metadata["summary"]
    if placement := plan.start and plan.start.metadata["summary"].get("placement"):
        # After the rules, it could lose all that the starting model gains in its own place.
        judged = summary.get("translation")
        summary["placement"] = judged["best"] if judged else placement
    check_gain(summary, plan.settings.method, plan.corpus.force)
    return _corrected(model, corrections, glossary, plan) if corrections else model


def _assessed(
    read: ReadText, fit: Callable[[Labelled], Model], plan: Plan, workers: Workers
) -> Model:
    """A model of bitext, with what the pair makes of lines that were set aside from the start.

    If those are too many to do without, the model is then trained again on all lines.
    """
    text, say = read.text, workers.progress.say
    aside = lines_to_assess(text, plan.settings.seed)
    if not (read.runner and aside.any()):
        return fit(label_text(read, plan, workers))
    say(f"Setting {aside.sum():,} lines aside, to test the model on")
    is_final = aside.sum() <= SPARE_SHARE * text.paired.sum()
    model, translation = None, None
    with warnings.catch_warnings():
        if not is_final:
            # The second run gives them again, and about the whole corpus.
            warnings.simplefilter("ignore", LexselWarning)
        rest = read._replace(text=text.only(~aside), resources=read.resources.afresh())
        data = label_text(rest, plan, workers)
        if (data.examples.answers != ABSENT).any():
            model = fit(data)
            translation = assess(model, read, aside, plan.start)
    del rest, data
    if not (model and is_final):
        say("Training again, on all lines")
        model = fit(label_text(read, plan, workers))
    if translation:
        model.metadata["summary"]["translation"] = translation
    return model


def _fitted(
    data: Labelled, plan: Plan, embedders: Sequence[Embedder], raw: Sentences, workers: Workers
) -> Model:
    settings = plan.settings
    word_filter = WordFilter(settings.min_count, settings.top, settings.words)
    warn_of_unused_words(data.examples, word_filter)
    estimator = Estimator(workers, word_filter, data.resources, settings.seed)
    tune = train_unsupervised if plan.kind is Kind.TARGET_TEXT else train_supervised
    tune = train_adapted if plan.start else tune
    with with_encoders(plan, data, embedders, raw, workers) as (plan, data):
        tuned = tune(data, plan, estimator)
    model = recorded(plan, data, tuned)
    if data.phrases is not None:
        model.arrays |= fit_phrase_classifiers(data.phrases, model, estimator)
    model = without_scratch(model)
    model = _with_phrases(model, data, workers)
    return data.add_entries(model) if data.add_entries else model


def _with_phrases(model: Model, data: Labelled, workers: Workers) -> Model:
    """With --extend: the model with the phrases that improve on it."""
    lines = data.examples.paired & data.examples.has_target()
    if not (data.training_text and data.trials and lines.any()):
        return model
    workers.progress.say("Learning phrases")
    weights = model.metadata["methods"][model.metadata["settings"]["method"]]
    has_encoder = any(all_scorers()[name].needs in ENCODED for name in weights)
    most = PHRASE_TOKENS_WITH_ENCODER if has_encoder else PHRASE_TOKENS
    share = most / max(len(data.examples.text.tokens), 1)
    lines = spread(lines, int(min(share, 1) * lines.sum()))
    # An encoder is loaded in this process already, and remembers its vectors.
    workers = Workers(1) if has_encoder else workers
    stage = Stage(model, extend=True)
    phrases = learn_phrases(stage, data.training_text, data.trials, lines, workers)
    model.metadata["summary"]["learned"]["phrases"] = len(phrases)
    # A starting model's phrase gives way to a new translation of the same words.
    replaced = {(Force.SETTLE, Origin.CORPUS, phrase.name) for phrase in phrases}
    kept = (
        edit for edit in EditTable(model) if (edit.force, edit.origin, edit.name) not in replaced
    )
    return with_edits(model, [*kept, *phrases])


def _read_corrections(plan: Plan) -> tuple[list[Correction], Glossary]:
    """A faulty one fails now, and not after the long work, unless it takes the model to tell."""
    corpus, languages = plan.corpus, plan.languages
    columns = _columns_for(corpus, 2, 3)
    corrections = read_corrections(
        corpus.corrections, corpus.encoding, columns, languages.variants()
    )
    glossary = make_glossary(corrections, languages)
    if len(left_out := unapplied(glossary)) == len(corrections) > 0:
        raise InputError(f"{left_out[0]} None of the {len(corrections):,} rows can be applied.")
    refuse_faults(
        [
            each
            for each in locate(
                [c for c in corrections if c.is_about_units], languages.ambiguous_streams
            )
            if not (each.fault and (each.sign or plan.settings.extend))
            or (each.correction.sentence and not each.positions)
        ]
    )
    if additions := [
        each
        for each in corrections
        if each.is_about_units and each.signed[0] == ADD and languages.pair
    ]:
        corrected(plan.start or empty_model(languages), additions, Glossary({}, {}), languages)
    return corrections, glossary


def _columns_for(corpus: Corpus, *counts: int) -> list[str] | None:
    """Return --columns for a table that takes this many, or None if the flag is for another one."""
    names = list(map(str, corpus.columns))
    return None if corpus.bitext or len(names) not in (0, *counts) else names


def _corrected(
    model: Model, corrections: Sequence[Correction], glossary: Glossary, plan: Plan
) -> Model:
    model = corrected(model, corrections, glossary, plan.languages)
    stage = Stage(
        model, stored_placement(model, plan.languages.mode() if plan.languages.pair else None)
    )
    failed, left_out = check_corrections(corrections, glossary, stage, plan.languages)
    for line in left_out:
        warn(f"{line} It is left out.")
    if failed and not plan.corpus.force:
        raise InputError(
            f"{failed[0].expandtabs(1)} The model is not written. Mend that line, or give --force."
        )
    for line in failed:
        warn(line.expandtabs(1))
    return model


def _warn_of_replaced_corrections(plan: Plan, model: Model, output: StrPath) -> None:
    """This is no error, since a script that trains and then corrects must run a second time."""
    if is_model(output) and not (plan.start and is_same_file(plan.start.path, output)):
        with suppress(ModelError):
            check_none_lost(read_model(output), model, output, force=True)


def train(
    output: StrPath, *, jobs: int | None = None, progress: bool = False, **options: Any
) -> Summary:
    """Train a model, write it to `output`, and return the summary. KEYWORDS has the options."""
    options = {name: value for name, value in options.items() if value is not None}
    if options.get("no_back_translation"):
        options["back_translation"] = False
    words = options.pop("words") if isinstance(options.get("words"), str | os.PathLike) else None
    plan = make_plan(options)
    if words:
        language = (plan.languages.codes() or ("", ""))[0]
        listed = read_word_list(words, plan.corpus.encoding, language, _columns_for(plan.corpus, 1))
        plan = replace(plan, settings=replace(plan.settings, words=listed))
    lexicons = [*plan.languages.lexicon, plan.languages.dictionary or ""]
    check_writable(output, [*plan.corpus.files, *lexicons, words or ""])
    if not IS_COMPILED:
        warn(
            "lexsel is not compiled, so training will be slow. Install a C compiler and "
            "Python's headers, and then install lexsel again."
        )
    shown = Progress(not options["quiet"] if "quiet" in options else progress)
    with (
        scratch_space(),
        TemporaryFile() as spool,
        open_workers(jobs, options.get("scheduler"), shown) as workers,
    ):
        model = train_model(plan, workers, Sentences(spool))
    if plan.start:
        check_none_lost(plan.start, model, output, plan.corpus.force)
    _warn_of_replaced_corrections(plan, model, output)
    write_model(without_sentences(model), output)
    return model.metadata["summary"]
