"""Reads what a plan names, and labels it in the plan's way."""

from collections import Counter
from typing import NamedTuple

from lexsel_rbmt.alignment.links import train_links
from lexsel_rbmt.analysis.checks import warn_of_bad_text
from lexsel_rbmt.analysis.corpus import (
    NO_LINKS,
    Analysed,
    analyse_bitext,
    analyse_target_text,
    listed,
)
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.examples.examples import Examples, Origin
from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.from_links import label_from_links
from lexsel_rbmt.examples.from_reference import label_from_reference
from lexsel_rbmt.fitting.resources import Resources, read_resources, source_words
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.scorers.graph import BilingualGraph
from lexsel_rbmt.training.plan import Kind, Plan


class Labelled(NamedTuple):
    examples: Examples
    resources: Resources
    # How many lines were read, and how many of them were not used for each reason.
    read: int
    skipped: Counter[str]
    # With an open vocabulary: the examples of two-word phrases, and the aligner's tables.
    phrases: Examples | None = None
    aligner: Arrays | None = None


def read_examples(plan: Plan, workers: Workers) -> Labelled:
    workers.progress.say("Reading the corpus")
    return _READERS[plan.kind](plan, workers)


def _from_gold_set(plan: Plan, workers: Workers) -> Labelled:
    corpus = plan.corpus
    source, reference = (
        StreamFile.read(path, corpus.encoding) for path in listed(corpus.biltrans, corpus.ref)
    )
    resources = read_resources(corpus, plan.languages, {*source.tokens.units}, workers.progress)
    lines = source.data.rstrip().count(b"\n") + 1
    return Labelled(label_from_reference(source, reference), resources, lines, Counter())


def _from_bitext(plan: Plan, workers: Workers) -> Labelled:
    text = analyse_bitext(plan.corpus, plan.languages, workers)
    resources = _checked(text, plan, workers)
    examples = label_from_bitext(text.source, text.target, text.paired, text.documents)
    return Labelled(examples, resources, text.read, text.skipped)


def _from_target_text(plan: Plan, workers: Workers) -> Labelled:
    text = analyse_target_text(plan.corpus, plan.languages, workers, plan.back_translation)
    resources = _checked(text, plan, workers)
    more = source_words(resources) if BilingualGraph.name in plan.scorers else ()
    examples = label_from_bitext(
        text.source, text.target, text.paired, text.documents, more, Origin.BACK_TRANSLATION
    )
    return Labelled(examples, resources, text.read, text.skipped)


def _from_links(plan: Plan, workers: Workers) -> Labelled:
    text, settings = analyse_bitext(plan.corpus, plan.languages, workers), plan.settings
    resources, links, aligner = _checked(text, plan, workers), text.links, None
    if links is None:
        workers.progress.say("Aligning")
        links, aligner = train_links(
            text.source, text.target, settings.seed, Cache(plan.corpus.work), workers.progress
        )
    examples, phrases = label_from_links(
        text.source, text.target, links, text.documents, settings.phrases
    )
    unlinked = Counter({NO_LINKS: int((text.paired & ~examples.paired).sum())})
    return Labelled(examples, resources, text.read, text.skipped + unlinked, phrases, aligner)


def _checked(text: Analysed, plan: Plan, workers: Workers) -> Resources:
    """Warns of faults in the text, and reads the resources for its words."""
    warn_of_bad_text(text, plan.languages)
    resources = read_resources(plan.corpus, plan.languages, text.target.units, workers.progress)
    workers.progress.say("Labelling")
    return resources


_READERS = {
    Kind.GOLD_SET: _from_gold_set,
    Kind.BITEXT: _from_bitext,
    Kind.TARGET_TEXT: _from_target_text,
    Kind.OPEN_VOCABULARY: _from_links,
}
