"""Training from end to end: read, label, fit, write."""

import errno
import os
import tempfile
from collections import Counter
from dataclasses import asdict, fields
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from lexsel_rbmt import __version__
from lexsel_rbmt.corpora.corrections import read_corrections
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.errors import LexselError, UsageError
from lexsel_rbmt.files import StrPath, as_text, check_writable
from lexsel_rbmt.model.file import Arrays, Model, prefixed, write_model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, UNSEEN
from lexsel_rbmt.training.cache import Cache
from lexsel_rbmt.training.classifier_words import warn_of_unused_words
from lexsel_rbmt.training.corpus import NO_LINKS, Corpus, analyse_corpus
from lexsel_rbmt.training.corpus_checks import warn_if_useless, warn_of_bad_text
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
from lexsel_rbmt.training.workers import Workers, open_workers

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
    scheduler = options.pop("scheduler", None)
    corpus = Corpus(**options)
    _check_together(corpus, languages, settings)
    check_writable(output, corpus.files)
    scorers = choose_scorers(corpus, languages, settings)
    corrections = (
        read_corrections(corpus.corrections, corpus.encoding) if corpus.corrections else []
    )
    try:
        refuse_faults(located := locate(corrections, languages.ambiguous_streams))
        with open_workers(jobs, scheduler, Progress(progress)) as workers:
            model = _trained(corpus, languages, settings, scorers, workers)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise LexselError(
            f"cannot write to {tempfile.gettempdir()}: {error.strerror}. Any earlier model is "
            "unchanged. Free some space, or set TMPDIR to another folder."
        ) from error
    write_model(with_corrections(model, located) if located else model, output)
    summary: dict[str, Any] = model.metadata["summary"]
    return summary


def _trained(
    corpus: Corpus, languages: Languages, settings: Settings, scorers: list[str], workers: Workers
) -> Model:
    record = languages.record()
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
    model.metadata |= {
        "lexsel": __version__,
        "settings": asdict(settings),
        "languages": record,
        "data": [as_text(os.path.basename(os.path.normpath(path))) for path in corpus.files],
        "summary": model.metadata["summary"] | _counts(data, model),
    }
    warn_if_useless(model.metadata["summary"], settings.method)
    return model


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
    resources = read_resources(corpus, languages, {*source.tokens.units}, workers.progress)
    lines = source.data.rstrip().count(b"\n") + 1
    return _Data(label_from_reference(source, reference), resources, lines, Counter())


def _read_text(
    corpus: Corpus, languages: Languages, settings: Settings, scorers: list[str], workers: Workers
) -> _Data:
    progress = workers.progress
    wanted = corpus.back_translation and bool(set(scorers) & set(FROM_BACK_TRANSLATION))
    text = analyse_corpus(corpus, languages, workers, wanted and bool(languages.round_trip()))
    warn_of_bad_text(text, languages, corpus.is_parallel)
    resources = read_resources(corpus, languages, text.target.units, progress)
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
