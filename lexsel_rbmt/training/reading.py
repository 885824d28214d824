"""Reads what a plan names, and labels it in the plan's way."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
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
from lexsel_rbmt.analysis.sentences import Sentences
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.dictionary.learning import learn_translations
from lexsel_rbmt.dictionary.spellings import find_spellings
from lexsel_rbmt.examples.examples import Examples, Origin
from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.from_links import label_from_links
from lexsel_rbmt.examples.from_reference import label_from_reference
from lexsel_rbmt.examples.linking import link_target
from lexsel_rbmt.fitting.resources import Resources, listed_pairs, read_resources, source_words
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.learned import LearnedWord
from lexsel_rbmt.scorers.graph import BilingualGraph
from lexsel_rbmt.selection.extension import Extension
from lexsel_rbmt.training.asking import AskedPair, ask_pair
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
    pair: AskedPair | None = None
    # With --extend: all the translations that are still to be tried.
    learned: Mapping[str, LearnedWord] | None = None
    # The columns that were used of each table.
    tables: Sequence[str] = ()


def read_examples(plan: Plan, workers: Workers, sentences: Sentences) -> Labelled:
    """`sentences` gets the raw pairs, if the pair or an encoder will read them."""
    workers.progress.say("Reading the corpus")
    if plan.kind is Kind.GOLD_SET:
        return _from_gold_set(plan, workers)
    if plan.kind is Kind.OPEN_VOCABULARY:
        return _from_links(plan, workers, sentences)
    return _from_text(plan, workers, sentences)


def _from_gold_set(plan: Plan, workers: Workers) -> Labelled:
    corpus = plan.corpus
    source, reference = (
        StreamFile.read(path, corpus.encoding) for path in listed(corpus.biltrans, corpus.ref)
    )
    resources = read_resources(corpus, plan.languages, {*source.tokens.units}, workers.progress)
    lines = source.data.rstrip().count(b"\n") + 1
    return Labelled(label_from_reference(source, reference), resources, lines, Counter())


def _from_text(plan: Plan, workers: Workers, sentences: Sentences) -> Labelled:
    corpus, languages = plan.corpus, plan.languages
    if plan.kind is Kind.BITEXT:
        origin, text = Origin.BITEXT, analyse_bitext(corpus, languages, workers, sentences.add)
    else:
        origin = Origin.BACK_TRANSLATION
        text = analyse_target_text(corpus, languages, workers, plan.back_translation)
    resources, source = _checked(text, plan, workers), text.source
    pair = ask_pair(plan, source, sentences, workers)
    spellings = pair and find_spellings(pair.prober, text.target, languages.target_analyser())
    workers.progress.say("Aligning")
    known = listed_pairs(resources) if plan.settings.extend else set()
    target = link_target(source, text.target, spellings, workers, Cache(corpus.work), known)
    learned = None
    if plan.settings.extend and pair:
        workers.progress.say("Shaping the translations that the dictionary lacks")
        learned = learn_translations(source, text.target, target, pair.prober, pair.defaults, known)
        source = source._replace(units=list(map(Extension(learned).unit, source.units)))
    workers.progress.say("Labelling")
    lacks_words = origin is Origin.BACK_TRANSLATION and BilingualGraph.name in plan.scorers
    more = source_words(resources) if lacks_words else ()
    examples = label_from_bitext(source, target, text.paired, text.documents, more, origin)
    examples = replace(examples.balanced(text.corpora), is_extended=bool(learned))
    return Labelled(
        examples, resources, text.read, text.skipped, pair=pair, learned=learned, tables=text.tables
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


def _checked(text: Analysed, plan: Plan, workers: Workers) -> Resources:
    """Warns of faults in the text, and reads the resources for its words."""
    warn_of_bad_text(text, plan.languages)
    resources = read_resources(plan.corpus, plan.languages, text.target.units, workers.progress)
    return resources
