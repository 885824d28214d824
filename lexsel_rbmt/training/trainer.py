"""Training from end to end: read, label, fit, write."""

import os
from collections import Counter
from dataclasses import asdict, fields
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from lexsel_rbmt import __version__
from lexsel_rbmt.corpora.corrections import read_corrections
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files import StrPath, check_writable
from lexsel_rbmt.model.file import Arrays, Model, prefixed, write_model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, UNSEEN
from lexsel_rbmt.training.analysis import Cache
from lexsel_rbmt.training.classifier_words import warn_of_unused_words
from lexsel_rbmt.training.corpus import NO_LINKS, Corpus, analyse_corpus
from lexsel_rbmt.training.corrections import locate, refuse_faults, with_corrections
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.job import Resources
from lexsel_rbmt.training.fitting.model import fit_scorers
from lexsel_rbmt.training.labelling import label_from_bitext, label_from_reference
from lexsel_rbmt.training.languages import Languages
from lexsel_rbmt.training.links import train_links
from lexsel_rbmt.training.open_vocabulary import label_from_links
from lexsel_rbmt.training.progress import Progress
from lexsel_rbmt.training.resources import (
    FROM_BACK_TRANSLATION,
    choose_scorers,
    read_resources,
    source_words,
)
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.supervised import train_supervised
from lexsel_rbmt.training.unsupervised import train_unsupervised
from lexsel_rbmt.training.vocabularies import parse_units
from lexsel_rbmt.training.workers import Workers

Options = TypeVar("Options", Settings, Languages)


class _Data(NamedTuple):
    examples: Examples
    resources: Resources
    read: int
    skipped: Counter[str]
    phrases: Examples | None = None
    aligner: Arrays | None = None


def train(
    output: StrPath, *, jobs: int | None = None, progress: bool = False, **options: Any
) -> dict[str, Any]:
    """Train a model as `lexsel train` does, write it to `output`, and return the summary.

    `options` are the command's long flags, with `_` for `-`.
    """
    settings, languages = _take(Settings, options), _take(Languages, options)
    corpus = Corpus(**options)
    _check_together(corpus, languages, settings)
    workers = Workers(jobs, Progress(progress))
    check_writable(output, corpus.files)
    record = languages.record()
    scorers = choose_scorers(corpus, languages, settings)
    corrections = (
        read_corrections(corpus.corrections, corpus.encoding) if corpus.corrections else []
    )
    refuse_faults(located := locate(corrections, languages.ambiguous_streams))

    workers.progress.say("Reading the corpus")
    if corpus.biltrans:
        data = _read_streams(corpus, languages, workers)
    else:
        data = _read_text(corpus, languages, settings, scorers, workers)
    warn_of_unused_words(data.examples, settings)
    fit = train_supervised if corpus.is_parallel or corpus.biltrans else train_unsupervised
    # Threaded BLAS adds in another order, and the model's bytes would follow the core count.
    with threadpool_limits(1):
        model = fit(data.examples, scorers, settings, data.resources, workers)
        if data.phrases is not None:
            model.arrays |= _fit_phrases(data.phrases, settings, workers)
    model.arrays |= prefixed("aligner", data.aligner or {})
    summary: dict[str, Any] = model.metadata["summary"] | _counts(data, model)
    model.metadata |= {
        "lexsel": __version__,
        "settings": asdict(settings),
        "languages": record,
        "data": [os.path.basename(os.path.normpath(path)) for path in corpus.files],
        "summary": summary,
    }
    write_model(with_corrections(model, located) if located else model, output)
    return summary


def _take(kind: type[Options], options: dict[str, Any]) -> Options:
    return kind(**{f.name: options.pop(f.name) for f in fields(kind) if f.name in options})


def _check_together(corpus: Corpus, languages: Languages, settings: Settings) -> None:
    if settings.open_vocabulary:
        if not corpus.is_parallel:
            raise UsageError("--open-vocabulary needs bitext. Give --source and --target.")
    elif corpus.links or settings.phrases or languages.stem:
        raise UsageError("--links, --phrases and --stem need --open-vocabulary. Add it.")
    elif not (corpus.biltrans or languages.pair or languages.dictionary):
        raise UsageError(
            "no dictionary offers candidates. Add --pair, --dictionary or --open-vocabulary."
        )
    if corpus.wiktionary and not languages.codes():
        raise UsageError("--wiktionary needs the languages. Add --pair or --languages.")


def _read_streams(corpus: Corpus, languages: Languages, workers: Workers) -> _Data:
    assert corpus.biltrans and corpus.ref
    source, reference = (StreamFile.read(p, corpus.encoding) for p in (corpus.biltrans, corpus.ref))
    lemmas = {r.lemma.casefold() for unit in parse_units({*source.tokens.units}) for r in unit[1:]}
    resources = read_resources(corpus, languages, lemmas, workers.progress)
    lines = source.data.rstrip().count(b"\n") + 1
    return _Data(label_from_reference(source, reference), resources, lines, Counter())


def _read_text(
    corpus: Corpus, languages: Languages, settings: Settings, scorers: list[str], workers: Workers
) -> _Data:
    progress = workers.progress
    wanted = corpus.back_translation and bool(set(scorers) & set(FROM_BACK_TRANSLATION))
    text = analyse_corpus(corpus, languages, workers, wanted and bool(languages.round_trip()))
    lemmas = {unit[-1].lemma.casefold() for unit in parse_units(text.target.units)}
    resources = read_resources(corpus, languages, lemmas, progress)
    read = text.kept + text.skipped.total()
    if not settings.open_vocabulary:
        progress.say("Labelling")
        more = source_words(resources) if "graph-bilingual" in scorers else ()
        examples = label_from_bitext(*text[:4], () if corpus.is_parallel else more)
        return _Data(examples, resources, read, text.skipped)
    links, aligner = text.links, None
    if links is None:
        progress.say("Aligning")
        links, aligner = train_links(*text[:2], settings.seed, Cache(corpus.work), progress)
    progress.say("Labelling")
    examples, phrases = label_from_links(*text[:2], links, text.documents, settings.phrases)
    unlinked = Counter({NO_LINKS: int((text.paired & ~examples.paired).sum())})
    return _Data(examples, resources, read, text.skipped + unlinked, phrases, aligner)


def _fit_phrases(phrases: Examples, settings: Settings, workers: Workers) -> Arrays:
    workers.progress.say(f"Fitting classifiers to {len(phrases.answers):,} examples of phrases")
    chosen = Settings(min_count=1, seed=settings.seed)
    model = fit_scorers(phrases, ["maxent"], chosen, Resources(), workers)
    own = ("frequency.", "maxent.classes.", "maxent.weights.")
    return prefixed("phrases", {k: array for k, array in model.arrays.items() if k.startswith(own)})


def _counts(data: _Data, model: Model) -> dict[str, Any]:
    tiers = model.arrays["mix.tiers"]
    return {
        "pairs_read": data.read,
        "pairs_skipped": dict(sorted(data.skipped.items())),
        "ambiguous_units": len(data.examples.answers),
        "examples": int((data.examples.answers != ABSENT).sum()),
        "words": int((tiers != UNSEEN).sum()),
        "classifiers": int((tiers >= CLASSIFIED).sum()),
    }
