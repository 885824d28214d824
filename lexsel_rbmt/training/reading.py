"""Reads what a plan names, and labels it in the plan's way."""

import os
from collections import Counter
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.lexicons import LemmaPair, cited
from lexsel_rbmt.edits.meaning.fragments import find_fragments
from lexsel_rbmt.edits.offers import UntriedOffers, untried_offers
from lexsel_rbmt.edits.probing.asked_pair import AskedPair, ask_pair
from lexsel_rbmt.edits.probing.spellings import find_spellings
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.edits.trials.judge import Judge
from lexsel_rbmt.edits.trials.runner import TrialRunner
from lexsel_rbmt.edits.witnesses import Witnesses
from lexsel_rbmt.errors import ApertiumError, InputError, warn
from lexsel_rbmt.examples.alignment.links import train_links
from lexsel_rbmt.examples.analysis.checks import check_text
from lexsel_rbmt.examples.analysis.corpus import (
    NO_LINKS,
    Analysed,
    analyse_bitext,
    analyse_source_text,
    analyse_target_text,
)
from lexsel_rbmt.examples.analysis.kinds import kinds_of_text
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.examples import Examples, LabelOrigin
from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.from_links import label_from_links
from lexsel_rbmt.examples.from_reference import label_from_reference
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.files.paths import as_text, listed
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Bans, Force, Origin
from lexsel_rbmt.model.file import Arrays, Model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.stage.scorers.graph import BilingualGraph
from lexsel_rbmt.training.empty_model import empty_model
from lexsel_rbmt.training.fitting.inputs import (
    Resources,
    read_resources,
    source_words,
)
from lexsel_rbmt.training.judge_choice import check_unlisted_judge
from lexsel_rbmt.training.judged_examples import with_judged_answers
from lexsel_rbmt.training.lexicons import WordKnowledge, read_lexicons
from lexsel_rbmt.training.plan import Kind, Plan


@dataclass
class Findings:
    """What takes long to find out, and hardly depends on the lines that are set aside.

    A small corpus is trained on twice, and the second run takes these from the first.
    """

    # By the scorers that are stored: the share to keep of each table.
    shares: dict[tuple[str, ...], dict[str, float]] = field(default_factory=dict)


class Labelled(NamedTuple):
    """A corpus's examples, with all else that was learned in reading it."""

    examples: Examples
    resources: Resources
    # How many lines were read, and how many of them were not used for each reason.
    read: int
    skipped: Counter[str]
    # With an open vocabulary: the examples of two-word phrases, and the aligner's tables.
    phrases: Examples | None = None
    aligner: Arrays | None = None
    pair: AskedPair | None = None
    trials: TrialRunner | None = None
    # With --extend: the text that edits are learned from, and the new candidates that await trial.
    training_text: TrainingText | None = None
    offers: UntriedOffers | None = None
    # The columns that were used of each table.
    tables: Sequence[str] = ()
    findings: Findings | None = None
    # With lexicons: what adds their entries to a model.
    add_entries: Callable[[Model], Model] | None = None
    # The dictionary's candidates that belong to another written standard.
    foreign: Container[LemmaPair] = ()


class ReadText(NamedTuple):
    """A corpus that is analysed, and that nothing has been learned from yet."""

    text: Analysed
    sentences: Sentences
    resources: Resources
    # None if there is no pair that can translate.
    runner: PairRunner | None
    findings: Findings
    words: WordKnowledge
    judge: Judge | None


def read_examples(
    plan: Plan, workers: Workers, sentences: Sentences, judge: Judge | None = None
) -> Labelled:
    """`sentences` gets the raw pairs, if the pair or an encoder will read them."""
    if plan.kind is Kind.GOLD_SET:
        return _from_gold_set(plan, workers)
    if plan.kind is Kind.OPEN_VOCABULARY:
        return _from_links(plan, workers, sentences)
    return label_text(read_text(plan, workers, sentences, judge), plan, workers)


def _from_gold_set(plan: Plan, workers: Workers) -> Labelled:
    corpus = plan.corpus
    source, reference = (
        StreamFile.read(path, corpus.encoding) for path in listed(corpus.biltrans, corpus.ref)
    )
    resources = read_resources(corpus, plan.languages, {*source.tokens.units}, workers.progress)
    lines = source.data.rstrip().count(b"\n") + 1
    return Labelled(label_from_reference(source, reference), resources, lines, Counter())


def read_text(plan: Plan, workers: Workers, sentences: Sentences, judge: Judge | None) -> ReadText:
    """Analyses bitext, or one language's text, for a model that chooses within a dictionary."""
    corpus, languages = plan.corpus, plan.languages
    if plan.kind is Kind.TARGET_TEXT:
        text = analyse_target_text(corpus, languages, workers, plan.back_translation)
    else:
        analyse = analyse_bitext if plan.kind is Kind.BITEXT else analyse_source_text
        text = analyse(corpus, languages, workers, sentences.add)
    resources, runner = _checked(text, plan, workers), _working_runner(plan, workers)
    words = read_lexicons(plan, text.source, resources.senses, runner, judge, workers)
    return ReadText(text, sentences, resources, runner, Findings(), words, judge)


def from_lexicons(plan: Plan, workers: Workers, judge: Judge | None) -> Model:
    """With no text: the starting model, or else an empty one, with the lexicons' entries."""
    corpus = replace(plan.corpus, wiktionary=())
    senses = read_resources(corpus, plan.languages, (), workers.progress).senses
    runner = _working_runner(plan, workers)
    maker = read_lexicons(plan, side_of([]), senses, runner, judge, workers).entry_maker
    start = plan.start or empty_model(plan.languages)
    data = [*start.metadata["data"], *(as_text(os.path.basename(path)) for path in plan.files)]
    start = Model(start.metadata | {"data": data}, start.arrays)
    if maker is None or (model := maker.with_entries(start, None)) is start:
        raise InputError(
            "nothing to learn from: the lexicons clearly translate no word that the pair lacks. "
            "Give a larger one, or some text too."
        )
    return model


def label_text(read: ReadText, plan: Plan, workers: Workers) -> Labelled:
    """Aligns the text, proposes entries if the plan says so, and labels the ambiguous units."""
    text, sentences, resources, runner, findings, (lexicons, standard, maker), judge = read
    source, say = text.source, workers.progress.say
    origin = LabelOrigin.BACK_TRANSLATION if plan.kind is Kind.TARGET_TEXT else LabelOrigin.BITEXT
    pair = ask_pair(runner, source, sentences, workers) if runner else None
    spellings = pair and find_spellings(pair.prober, text.target, plan.languages.target_analyser())
    say("Aligning")
    bitext = link_bitext(source, text.target, spellings, workers, Cache(plan.corpus.work), lexicons)
    linked, training_text, offers, fragments = bitext, None, None, set[tuple[str, str]]()
    trials = TrialRunner(bitext, pair, kinds_of_text(source, text.corpora), judge) if pair else None
    if plan.learns_words and trials and standard:
        say("Shaping the translations that the dictionary lacks")
        witnesses = Witnesses(source, trials.kinds, lexicons)
        target_mode = plan.languages.target_mode() if judge else None
        training_text = TrainingText(
            bitext, trials.pair, lexicons, witnesses, standard, target_mode
        )
        earlier = EditTable(plan.start).select(Force.OFFER, Origin.CORPUS) if plan.start else []
        offers = untried_offers(training_text, bitext, earlier, Bans(plan.verdicts))
        bitext, fragments = offers.bitext, training_text.meaning.fragments.not_as_answers
    elif origin is LabelOrigin.BITEXT:
        fragments = find_fragments(bitext).not_as_answers
    say("Labelling")
    lacks_words = origin is LabelOrigin.BACK_TRANSLATION and BilingualGraph.name in plan.scorers
    more = source_words(resources) if lacks_words else ()
    first = Vocabularies.of(plan.start) if plan.start else None
    is_judged = judge and origin is LabelOrigin.BITEXT
    lines = np.diff(source.lines) > 0 if is_judged else text.paired
    examples = label_from_bitext(bitext, lines, text.documents, more, origin, first)
    examples = examples.without_answers(fragments).balanced(text.corpora)
    if is_judged and judge and trials:
        check_unlisted_judge(judge, examples)
        say("Asking the judge about the words that no bitext translates")
        start = Stage(plan.start, extend=plan.settings.extend) if plan.start else None
        examples = with_judged_answers(examples, trials, start, workers)
        if plan.kind is Kind.SOURCE_TEXT and (examples.answers == ABSENT).all():
            raise InputError(
                f"nothing to learn from: {len(examples.answers):,} units are ambiguous, and the "
                "judge clearly prefers no translation for any. Give more text, or some bitext."
            )
    return Labelled(
        replace(examples, is_extended=bool(offers and offers.edits)),
        resources,
        text.read,
        text.skipped,
        pair=pair,
        trials=trials,
        training_text=training_text,
        offers=offers,
        findings=findings,
        add_entries=partial(maker.with_entries, bitext=linked) if maker else None,
        foreign=standard.foreign_candidates if standard else (),
        tables=text.tables,
    )


def _from_links(plan: Plan, workers: Workers, sentences: Sentences) -> Labelled:
    keep = sentences.add if plan.corpus.encoder else None
    text, settings = analyse_bitext(plan.corpus, plan.languages, workers, keep), plan.settings
    resources, links, aligner = _checked(text, plan, workers), text.links, None
    if links is None:
        workers.progress.say("Aligning")
        links, aligner = train_links(text.source, text.target, workers, Cache(plan.corpus.work))
    examples, phrases = label_from_links(
        text.source, text.target, links, text.documents, settings.phrases
    )
    unlinked = Counter({NO_LINKS: int((text.paired & ~examples.paired).sum())})
    return Labelled(
        examples,
        resources,
        text.read,
        text.skipped + unlinked,
        phrases,
        aligner,
        tables=text.tables,
    )


def _working_runner(plan: Plan, workers: Workers) -> PairRunner | None:
    """Return a runner of the plan's pair, or None if there is no pair that can translate."""
    if not plan.languages.pair:
        return None
    runner = PairRunner(plan.languages.mode(), workers, Cache(plan.corpus.work), tolerant=True)
    try:
        runner.check()
    except ApertiumError as error:
        if plan.settings.extend or plan.judge:
            raise
        warn(f"{runner.mode.name} cannot translate, so the model is judged by labels only: {error}")
        return None
    return runner


def _checked(text: Analysed, plan: Plan, workers: Workers) -> Resources:
    """Refuses text that looks wrong, and reads the resources for its words."""
    check_text(text, plan.languages, plan.corpus.force)
    if plan.kind is not Kind.SOURCE_TEXT:
        return read_resources(plan.corpus, plan.languages, text.target.units, workers.progress)
    # There may be no target text, so the dictionary's candidates stand for its words.
    units, lemmas = text.source.units, {cited(unit[0]) for unit in text.source.readings}
    return read_resources(plan.corpus, plan.languages, units, workers.progress, lemmas)
